/* The tree must hold exactly the model's samples after every change, even one that ran out of
 * memory. A batch must give, on every path, what its rows give alone. Whether those numbers are
 * right is for pytest to say. Link with --wrap for malloc, calloc and realloc. */
#include "frame_trials.h"

#define FRAMES 12
#define MOST_SAMPLES 8192
#define MOST_ADDED 1500
#define MOST_ASKED 300

static const char *const NAMES[FRAMES] = {"a", "b", "c", "d", "e", "f",
                                          "g", "h", "i", "j", "k", "l"};

/* Allocations to go until one fails, or 0. Only single-threaded trials set it. */
static int countdown;

static int fails(void) { return countdown > 0 && --countdown == 0; }

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void *__wrap_malloc(size_t size) { return fails() ? NULL : __real_malloc(size); }
void *__wrap_calloc(size_t n, size_t size) { return fails() ? NULL : __real_calloc(n, size); }
void *__wrap_realloc(void *old, size_t size) { return fails() ? NULL : __real_realloc(old, size); }

typedef struct {
    int64_t time;
    int parent;
    double pose[7];
} sample;

typedef struct {
    int is_static, count;
    sample samples[MOST_SAMPLES];
} edge;

typedef struct {
    ht_frames *tree;
    uint64_t history;
    int64_t epoch, spacing; /* times are the epoch and whole steps */
    int frames, has_floats;
    edge edges[FRAMES];
} model;

static ht_name name_of(int frame) { return (ht_name){NAMES[frame], 1}; }

static int64_t draw_time(sampler *s, const model *m)
{
    return m->epoch + (draw_below(s, 4000) - 2000) * m->spacing;
}

static void draw_pose(sampler *s, double *pose)
{
    double square = 0;
    for (int i = 0; i < 7; i++) {
        pose[i] = draw_below(s, 21) - (i < 6 ? 10 : 10.5);
        square += i < 3 ? 0 : pose[i] * pose[i];
    }
    const int gap = one_in(s, 200);
    for (int i = 0; i < 7; i++)
        pose[i] = gap ? HT_NAN : i < 3 ? pose[i] : pose[i] / sqrt(square);
}

static void insert(edge *e, int64_t time, int parent, const double *pose)
{
    int place = e->count;
    while (place > 0 && e->samples[place - 1].time >= time)
        place--;
    if (place == e->count || e->samples[place].time != time)
        memmove(e->samples + place + 1, e->samples + place,
                (size_t)(e->count++ - place) * sizeof(sample));
    e->samples[place].time = time;
    e->samples[place].parent = parent;
    memcpy(e->samples[place].pose, pose, sizeof e->samples->pose);
}

static void forget(edge *e, uint64_t history)
{
    int old = 0;
    while (old < e->count &&
           ht_elapsed(e->samples[old].time, e->samples[e->count - 1].time) > history)
        old++;
    memmove(e->samples, e->samples + old, (size_t)(e->count -= old) * sizeof(sample));
}

static void draw_times(sampler *s, const model *m, int64_t *times, int count)
{
    const int order = draw_below(s, 3);
    const int64_t start = draw_time(s, m);
    for (int i = 0; i < count; i++)
        times[i] = order == 0 ? draw_time(s, m) : start + (order == 1 ? i : -i) * m->spacing;
}

static void try_adding(sampler *s, model *m, frame_tally *tally)
{
    static int64_t times[3][MOST_ADDED];
    static double poses[3][MOST_ADDED * 7];
    ht_series series[3];
    int parents[3], children[3], kinds[FRAMES], faults[3], expected = HT_OK;
    const int count = 1 + draw_below(s, 3), skips = one_in(s, 4);
    for (int n = 0; n < FRAMES; n++)
        kinds[n] = m->edges[n].count ? m->edges[n].is_static : -1;
    for (int n = 0; n < count; n++) {
        const int child = children[n] = 1 + draw_below(s, m->frames - 1);
        const int parent = parents[n] = one_in(s, 8) ? draw_below(s, m->frames) : child - 1;
        const int is_static = one_in(s, 20) ? one_in(s, 2) : child % 3 == 0;
        const int size = is_static ? 1 : draw_below(s, one_in(s, 4) ? MOST_ADDED : 6);
        series[n] = (ht_series){.parent = name_of(parent),
                                .child = name_of(child),
                                .count = size,
                                .times = is_static ? NULL : times[n],
                                .poses = poses[n],
                                .precision = m->has_floats ? 32 * draw_below(s, 3) : 0};
        draw_times(s, m, times[n], size);
        for (int i = 0; i < size; i++)
            draw_pose(s, poses[n] + 7 * i);
        faults[n] = parent == child              ? HT_OWN_PARENT
                    : kinds[child] != !is_static ? HT_OK
                    : is_static                  ? HT_EDGE_IS_MOVING
                                                 : HT_EDGE_IS_STATIC;
        expected = expected == HT_OK && !skips ? faults[n] : expected;
        kinds[child] = size && faults[n] == HT_OK ? is_static : kinds[child];
    }
    const int starved = countdown = one_in(s, 4) ? 1 + draw_below(s, 8) : 0;
    const int status = ht_add_series(m->tree, series, count, skips, m->history);
    CHECK(status == expected || (status == HT_OUT_OF_MEMORY && starved && countdown == 0));
    tally->failed_allocations += starved && countdown == 0;
    countdown = 0;
    for (int n = 0; n < count && status == HT_OK; n++) {
        edge *const e = m->edges + children[n];
        CHECK(series[n].status == faults[n]);
        for (int i = 0; faults[n] == HT_OK && i < series[n].count; i++) {
            e->is_static = !series[n].times;
            insert(e, e->is_static ? 0 : times[n][i], parents[n], poses[n] + 7 * i);
        }
        tally->samples += (long)series[n].count;
    }
    for (int n = 0; n < count; n++)
        forget(m->edges + children[n], m->history);
}

static int is_known(const model *m, int frame)
{
    int known = m->edges[frame].count > 0;
    for (const edge *e = m->edges; e < m->edges + FRAMES; e++)
        for (int i = 0; i < e->count; i++)
            known |= e->samples[i].parent == frame;
    return known;
}

static void try_removing(sampler *s, model *m)
{
    if (one_in(s, 4)) {
        ht_clear_samples(m->tree);
        for (edge *e = m->edges; e < m->edges + FRAMES; e++)
            e->count = e->is_static ? e->count : 0;
        return;
    }
    const int frame = draw_below(s, m->frames);
    const int expected = m->edges[frame].count ? HT_OK
                         : is_known(m, frame)  ? HT_NO_EDGE
                                               : HT_UNKNOWN_FRAME;
    CHECK(ht_remove_edge(m->tree, name_of(frame)) == expected);
    m->edges[frame].count = 0;
}

void free_copy(const ht_copy *copy)
{
    free(copy->names.bytes);
    free(copy->summaries.bytes);
    free(copy->times.bytes);
    free(copy->poses.bytes);
}

static void check_contents(sampler *s, const model *m, int in_full)
{
    int seen[FRAMES] = {0};
    ht_copy copy;
    const int starved = countdown = one_in(s, 8) ? 1 + draw_below(s, 8) : 0;
    ht_copy_tree(m->tree, in_full, &copy);
    const int has_failed = starved && countdown == 0;
    countdown = 0;
    CHECK(has_failed == (copy.names.has_failed || copy.summaries.has_failed ||
                         copy.times.has_failed || copy.poses.has_failed));
    const int64_t *time = (const int64_t *)copy.times.bytes;
    const double *pose = (const double *)copy.poses.bytes;
    for (size_t n = 0; !has_failed && n < copy.summaries.size / sizeof(ht_summary); n++) {
        const ht_summary summary = ((const ht_summary *)copy.summaries.bytes)[n];
        const int parent = copy.names.bytes[4 * n] - 'a', child = copy.names.bytes[4 * n + 2] - 'a';
        const edge *const e = m->edges + child;
        const sample *const run = e->samples + seen[child];
        const int count = e->is_static ? 1 : (int)summary.samples;
        seen[child] += count;
        CHECK(seen[child] <= e->count && (summary.samples == 0) == e->is_static);
        for (int i = 0; i < count; i++) {
            CHECK(parent == run[i].parent);
            CHECK(!in_full || e->is_static || *time++ == run[i].time);
            CHECK(!in_full || !memcmp((pose += 7) - 7, run[i].pose, sizeof run->pose));
        }
        CHECK(e->is_static || (summary.first == run->time && summary.last == run[count - 1].time));
    }
    for (int n = 0; !has_failed && n < FRAMES; n++)
        CHECK(seen[n] == m->edges[n].count);
    free_copy(&copy);
}

ht_outcome ask_frames(const ht_operation *operation, const ht_frame_query *query, int type,
                      ptrdiff_t count, void **rows)
{
    ht_job job;
    ht_start_job(&job, operation, type, 0, query);
    return ht_run_packed(&job, count, rows);
}

/* Mostly rising, at a pace of its own, and now and then a gap, a vast time, infinity or the end of
 * an edge. */
static void draw_question(sampler *s, const model *m, const ht_timebase *timebase, int count,
                          char *numbers)
{
    const edge *const e = m->edges + draw_below(s, m->frames);
    const int64_t pace = one_in(s, 4) ? 0 : m->spacing >> draw_below(s, 8);
    const int odd = one_in(s, 2) ? 2 + draw_below(s, 60) : 0;
    int64_t time = e->count ? e->samples[draw_below(s, e->count)].time : m->epoch;
    for (int i = 0; i < count; i++, time += pace) {
        const int kind = odd && one_in(s, odd) ? draw_below(s, 32) : -1;
        int64_t asked = kind >= 16 ? draw_time(s, m) : time;
        if (kind >= 8 && kind < 16 && e->count)
            asked = e->samples[kind % 2 ? 0 : e->count - 1].time;
        const int64_t whole = kind == 0              ? (i % 2 ? INT64_MAX : HT_INFINITE_TIME)
                              : kind > 0 && kind < 8 ? HT_GAP_TIME
                                                     : asked / timebase->tick;
        double x = kind == 0              ? (i % 2 ? 1e19 : -HT_INFINITY)
                   : kind > 0 && kind < 8 ? HT_NAN
                                          : ht_float_of_time(timebase->tick, asked);
        x = timebase->precision == 32 ? (double)(float)x : x;
        memcpy(numbers + 8 * i, timebase->precision ? (const void *)&x : (const void *)&whole, 8);
    }
}

static ht_frame_pair draw_pair(sampler *s, const model *m, int target)
{
    static const int64_t ticks[] = {1, 1, 1000, 1000000000};
    static const int precisions[] = {0, 64, 64, 32};
    const int64_t tick = ticks[draw_below(s, 4)];
    const int precision = precisions[draw_below(s, 4)];
    return (ht_frame_pair){name_of(target), name_of(draw_below(s, m->frames)),
                           ht_new_timebase(tick, precision, tick == 1)};
}

static int same_numbers(const char *a, const char *b, int type, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        const double x = type == HT_F64 ? ((const double *)a)[i] : (double)((const float *)a)[i];
        const double y = type == HT_F64 ? ((const double *)b)[i] : (double)((const float *)b)[i];
        if ((x == x || y == y) && memcmp(&x, &y, sizeof x))
            return 0;
    }
    return 1;
}

static void try_asking(sampler *s, const model *m, frame_tally *tally)
{
    const int pairs = 1 + one_in(s, 3), points = one_in(s, 2),
              count = 1 + draw_below(s, MOST_ASKED);
    const int type = points && one_in(s, 2) ? HT_F32 : HT_F64, target = draw_below(s, m->frames);
    const ht_operation *const operation = (points ? ht_frames_apply : ht_frames_lookup) + pairs - 1;
    const ptrdiff_t width = points ? 3 : 7, bytes = width * ht_type_bytes(type);
    ht_frame_fault expected = {0};
    ht_coarseness coarse[2] = {{0, 0}, {0, 0}};
    ht_frame_query query = {.tree = m->tree, .fault = &expected, .coarse = coarse};
    query.outside = draw_below(s, 4);
    query.latest = one_in(s, 16);
    query.max_gap = one_in(s, 4) ? (uint64_t)m->spacing * 2 : HT_FOREVER;
    /* Each has exactly its size, so that the sanitizer sees a step too far. */
    char *given[3], *const alone = malloc((size_t)(count * bytes));
    for (int n = 0; n < pairs; n++) {
        query.pairs[n] = draw_pair(s, m, target);
        given[n] = malloc((size_t)count * 8);
        draw_question(s, m, &query.pairs[n].timebase, count, given[n]);
    }
    given[pairs] = malloc((size_t)(count * bytes));
    for (ptrdiff_t i = 0; i < count * width; i++) {
        if (type == HT_F64)
            ((double *)given[pairs])[i] = (double)(i % 17 - 8);
        else
            ((float *)given[pairs])[i] = (float)(i % 17 - 8);
    }

    ptrdiff_t good = 0;
    ht_choose_path("scalar");
    for (; good < count; good++) {
        void *rows[4];
        for (int n = 0; n <= pairs; n++)
            rows[n] = given[n] + good * (n < pairs ? 8 : bytes);
        rows[operation->inputs] = alone + good * bytes;
        if (ask_frames(operation, &query, type, 1, rows).status != HT_OK)
            break;
    }
    for (int path = 0; ht_available_path(path) != NULL; path++) {
        char *const result =
            memcpy(malloc((size_t)(count * bytes)), given[pairs], (size_t)(count * bytes));
        void *rows[4] = {given[0], given[1]};
        ht_frame_fault fault = {0};
        rows[pairs] = rows[operation->inputs] = result;
        query.fault = &fault;
        ht_choose_path(ht_available_path(path));
        const ht_outcome outcome = ask_frames(operation, &query, type, count, rows);
        CHECK(outcome.status == expected.status && fault.status == expected.status);
        CHECK(same_numbers(result, alone, type, good * width));
        CHECK(!memcmp(result + good * bytes, given[pairs] + good * bytes,
                      (size_t)((count - good) * bytes)));
        CHECK(good == count || (outcome.bad_row == good && fault.row == good));
        CHECK(fault.time == expected.time && fault.knows_target == expected.knows_target);
        CHECK(fault.names.size == expected.names.size);
        CHECK(!fault.names.size ||
              !memcmp(fault.names.bytes, expected.names.bytes, fault.names.size));
        free(fault.names.bytes);
        free(result);
    }
    tally->answers += (long)good;
    tally->refusals += good < count;
    for (int n = 0; n <= pairs; n++)
        free(given[n]);
    free(expected.names.bytes);
    free(alone);
}

static int status_at(const ht_frame_query *query, int64_t time)
{
    double pose[7];
    void *rows[] = {&time, pose};
    return ask_frames(ht_frames_lookup, query, HT_F64, 1, rows).status;
}

/* A check says of each row whether it gives a pose alone. */
static void try_checking(sampler *s, const model *m)
{
    const int count = 1 + draw_below(s, MOST_ASKED);
    ht_frame_query query = {.tree = m->tree, .outside = HT_OUTSIDE_NAN};
    query.pairs[0] = draw_pair(s, m, draw_below(s, m->frames));
    query.max_gap = one_in(s, 4) ? (uint64_t)m->spacing * 2 : HT_FOREVER;
    double *const times = malloc((size_t)count * 8), *const flags = malloc((size_t)count * 8);
    draw_question(s, m, &query.pairs[0].timebase, count, (char *)times);
    void *rows[] = {times, flags};
    const ht_outcome outcome = ask_frames(&ht_frames_can_lookup, &query, HT_F64, count, rows);
    CHECK(outcome.status == HT_OK || outcome.status == HT_BAD_TIME);
    query.outside = HT_OUTSIDE_RAISE;
    for (ptrdiff_t i = 0; i < (outcome.status == HT_OK ? count : outcome.bad_row); i++) {
        double pose[7];
        void *row[] = {times + i, pose};
        const int status = ask_frames(ht_frames_lookup, &query, HT_F64, 1, row).status;
        CHECK(flags[i] == (status == HT_OK && !isnan(pose[6])));
    }
    free(times);
    free(flags);
}

/* The ends of a span can be asked, and with exact stamps no time beyond them. */
static void try_span(sampler *s, const model *m)
{
    const int target = draw_below(s, m->frames), source = draw_below(s, m->frames);
    const ht_frame_query query = {
        .tree = m->tree,
        .pairs = {{name_of(target), name_of(source), ht_new_timebase(1, 0, 1)}},
        .max_gap = HT_FOREVER};
    int64_t first, last;
    const int status = ht_common_span(&query, &first, &last);
    CHECK((status == HT_UNKNOWN_FRAME) == !(is_known(m, target) && is_known(m, source)));
    if (status == HT_OK && last == INT64_MAX)
        return;
    CHECK(status != HT_OK ||
          (status_at(&query, first) == HT_OK && status_at(&query, last) == HT_OK));
    if (m->has_floats)
        return;
    CHECK(status != HT_OK ||
          (status_at(&query, first - 1) != HT_OK && status_at(&query, last + 1) != HT_OK));
    for (int i = 0; i < 20; i++) {
        const int64_t time = draw_time(s, m);
        CHECK(status_at(&query, time) != HT_OK ||
              (status == HT_OK && first <= time && time <= last));
    }
}

void try_frames(sampler *s, int steps, frame_tally *tally)
{
    static const int64_t epochs[] = {0, 0, INT64_C(1760000000123456789),
                                     -INT64_C(4000000000000001)};
    static const int64_t spacings[] = {1, 100, 5000001, INT64_C(1000000000000000)};
    static model m;
    m.frames = 2 + draw_below(s, FRAMES - 1);
    m.has_floats = one_in(s, 3);
    m.epoch = epochs[draw_below(s, 4)];
    m.spacing = spacings[draw_below(s, 4)];
    m.history = one_in(s, 3) ? (uint64_t)(draw_below(s, 3000) * m.spacing) : HT_FOREVER;
    CHECK((m.tree = ht_new_frames()) != NULL);
    for (int n = 0; n < FRAMES; n++)
        m.edges[n].count = 0;
    for (int step = 0; step < steps; step++) {
        const int kind = draw_below(s, 32);
        if (kind < 14)
            try_adding(s, &m, tally);
        else if (kind < 15)
            try_removing(s, &m);
        else if (kind < 19)
            try_span(s, &m);
        else if (kind < 21)
            try_checking(s, &m);
        else
            try_asking(s, &m, tally);
        if (kind < 15)
            check_contents(s, &m, kind % 2 == 0);
    }
    ht_free_frames(m.tree);
}
