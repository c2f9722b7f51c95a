/* Usage: frames [TRIALS]
 *
 * Runs seeded trials of a tree of frames, and then one thread that adds beside several that ask. */
#include <pthread.h>

#include "frame_trials.h"

#define READERS 3
#define ADDED 5000
#define ASKED 200
#define NAME(text) ((ht_name){text, sizeof text - 1})

typedef struct {
    ht_frames *tree;
    int finished;
    long answers;
} shared;

/* The base is at x = t in the map, and the tag at x = -t in the base, whichever way it is reached.
 * One change moves both, so a reader who saw half of it would find the tag away from the origin. */
static void add_at(ht_frames *tree, int64_t time, int lifted, uint64_t history)
{
    const double x = (double)time, z = lifted;
    const double poses[][7] = {{x, 0, 0, 0, 0, 0, 1},
                               {-x, 0, 0, 0, 0, 0, 1},
                               {0, 0, z, 0, 0, 0, 1},
                               {0, 0, -z, 0, 0, 0, 1}};
    ht_series series[] = {
        {NAME("map"), NAME("base"), 1, &time, poses[0], 0, HT_OK, 0, 0, NULL, NULL},
        {NAME("base"), NAME("arm"), 1, &time, poses[1], 0, HT_OK, 0, 0, NULL, NULL},
        {NAME("arm"), NAME("hand"), 1, NULL, poses[2], 0, HT_OK, 0, 0, NULL, NULL},
        {NAME("hand"), NAME("tag"), 1, NULL, poses[3], 0, HT_OK, 0, 0, NULL, NULL}};
    CHECK(ht_add_series(tree, series, 4, 0, history) == HT_OK);
}

static void *keep_asking(void *argument)
{
    shared *const all = argument;
    while (!__atomic_load_n(&all->finished, __ATOMIC_RELAXED)) {
        ht_frame_fault fault = {0};
        const ht_frame_query query = {
            .tree = all->tree,
            .pairs = {{NAME("map"), NAME("tag"), ht_new_timebase(1, 0, 1)}},
            .max_gap = HT_FOREVER,
            .fault = &fault};
        int64_t first, last, times[ASKED];
        double poses[ASKED][7];
        void *rows[] = {times, poses};
        ht_copy copy;
        if (ht_common_span(&query, &first, &last) == HT_OK) {
            for (int i = 0; i < ASKED; i++)
                times[i] = last - (last - first) * i / ASKED;
            const ht_outcome outcome = ask_frames(ht_frames_lookup, &query, HT_F64, ASKED, rows);
            const ptrdiff_t count = outcome.status == HT_OK ? ASKED : outcome.bad_row;
            for (ptrdiff_t i = 0; i < count; i++)
                CHECK(poses[i][0] == 0 && poses[i][2] == 0 && poses[i][6] == 1);
            __atomic_fetch_add(&all->answers, (long)count, __ATOMIC_RELAXED);
        }
        free(fault.names.bytes);
        ht_copy_tree(all->tree, 0, &copy);
        free_copy(&copy);
    }
    return NULL;
}

static long try_threads(uint64_t history)
{
    shared all = {ht_new_frames(), 0, 0};
    pthread_t readers[READERS];
    ht_choose_path(NULL);
    for (int n = 0; n < READERS; n++)
        CHECK(pthread_create(readers + n, NULL, keep_asking, &all) == 0);
    /* Every third sample is late. */
    for (int i = 0; i < ADDED || __atomic_load_n(&all.answers, __ATOMIC_RELAXED) < ADDED; i++) {
        add_at(all.tree, 10 * (int64_t)i - (i % 3 ? 0 : 4005), i % 5, history);
        if (i % 1000 == 999)
            CHECK(ht_remove_edge(all.tree, NAME("tag")) == HT_OK);
    }
    __atomic_store_n(&all.finished, 1, __ATOMIC_RELAXED);
    for (int n = 0; n < READERS; n++)
        CHECK(pthread_join(readers[n], NULL) == 0);
    ht_free_frames(all.tree);
    return all.answers;
}

int main(int argc, char **argv)
{
    const int trials = argc > 1 ? atoi(argv[1]) : 30;
    sampler s = new_sampler(1, NULL, 0);
    frame_tally tally = {0, 0, 0, 0};
    for (int i = 0; i < trials; i++)
        try_frames(&s, 100, &tally);
    printf("%ld samples, %ld answers, %ld refusals, %ld failed allocations\n", tally.samples,
           tally.answers, tally.refusals, tally.failed_allocations);
    CHECK(trials < 10 || (tally.answers && tally.refusals && tally.failed_allocations));
    const long kept = try_threads(HT_FOREVER);
    printf("%ld answers beside a writer\n", kept + try_threads(20000));
    return 0;
}
