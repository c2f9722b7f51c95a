/* One look-up of the usual kind, with none of the bookkeeping that blocks of rows need. It makes
 * the same products in the same order as they do, and so gives the same bits. */
#define HT_BITS 64
#include "../lanes/scalar.h"
#include "crossing.h"
#include "route.h"

#define MOST_DEPTH 16

/* The frames from one end of the way up to its root, and where each moving one is at the time. */
typedef struct {
    const ht_frame *frames[MOST_DEPTH];
    ht_segment segments[MOST_DEPTH];
    double fractions[MOST_DEPTH];
} ancestry;

/* Returns the count of frames, or 0 if the way is unusual. */
HT_INLINE int list_frames(ancestry *a, const ht_frame *frame)
{
    for (int count = 0; frame && count < MOST_DEPTH && !frame->reparented; frame = frame->parent) {
        a->frames[count++] = frame;
        if (frame->edge == HT_ROOT)
            return count;
    }
    return 0;
}

/* The earliest of `time` and the ends of the edges. */
HT_INLINE int64_t first_end(const ancestry *a, int count, int64_t time)
{
    for (int n = 0; n < count; n++)
        if (a->frames[n]->edge == HT_MOVING && a->frames[n]->track.last < time)
            time = a->frames[n]->track.last;
    return time;
}

/* Returns 0 unless the time is well inside each edge's span or at its end, and within a chunk. */
HT_INLINE int find_steps(ancestry *a, int count, const ht_frame_query *query, int64_t time)
{
    ht_context c = ht_new_context(0);
    for (int n = 0; n < count; n++) {
        const ht_track *const track = &a->frames[n]->track;
        if (a->frames[n]->edge == HT_STATIC)
            continue;
        if (HT_RARELY(!ht_within(ht_clear_of_ends(track, &query->pairs[0].timebase), time)) &&
            time != track->last)
            return 0;
        const ht_chunk *const chunk = ht_chunk_at(track, time);
        const ht_sample *const from = ht_sample_at(chunk, time), *to = from;
        a->fractions[n] = 0;
        if (from->time != time) {
            if (HT_RARELY(to++ == ht_last_of(chunk) ||
                          ht_elapsed(from->time, to->time) > query->max_gap))
                return 0;
            a->fractions[n] = ht_fraction_of(from, to, time);
        }
        a->segments[n] = ht_op_transform_segment(ht_read_transform(from->pose, &c),
                                                 ht_read_transform(to->pose, &c), &c);
    }
    return 1;
}

/* The pose of each moving edge, and of each run of static ones. Returns their count. */
HT_INLINE int find_links(const ancestry *a, int count, ht_pose *links)
{
    ht_context c = ht_new_context(0);
    ht_pose *next = links;
    for (int n = 0; n < count; n++) {
        if (a->frames[n]->edge == HT_MOVING)
            *next++ = ht_along(a->segments[n], a->fractions[n], &c);
        else if (n > 0 && a->frames[n - 1]->edge == HT_STATIC)
            ht_carry(ht_read_transform(a->frames[n]->pose, &c), 0, next - 1);
        else
            *next++ = ht_read_transform(a->frames[n]->pose, &c);
    }
    return (int)(next - links);
}

HT_INLINE int look_up(const ht_frame_query *query, int64_t time, int options, double *result)
{
    ancestry source, target;
    ht_pose links[MOST_DEPTH];
    int up = list_frames(&source, ht_find_frame(query->tree, query->pairs[0].source));
    int down = list_frames(&target, ht_find_frame(query->tree, query->pairs[0].target));
    if (!up || !down || source.frames[up - 1] != target.frames[down - 1])
        return 0;
    for (; up && down && source.frames[up - 1] == target.frames[down - 1]; down--)
        up--;
    if (query->latest)
        time = first_end(&source, up, first_end(&target, down, INT64_MAX));
    if (!find_steps(&source, up, query, time) || !find_steps(&target, down, query, time))
        return 0;
    up = find_links(&source, up, links);
    ht_pose pose = up ? links[0] : ht_identity_pose();
    for (int n = 1; n < up; n++)
        ht_carry(links[n], 0, &pose);
    for (int n = find_links(&target, down, links); n-- > 0;)
        ht_carry(links[n], HT_CARRY_DOWN, &pose);
    ht_write_carried(result, pose, options);
    return 1;
}

int ht_look_up_once(const ht_frame_query *query, const void *given, int options, double *pose)
{
    const int64_t time = ht_time_at(&query->pairs[0].timebase, given, 0);
    if (!ht_is_time(time))
        return 0;
    ht_begin_reading(query->tree->lock);
    const int done = look_up(query, time, options & HT_SCALAR_FIRST, pose);
    ht_end_reading(query->tree->lock);
    return done;
}
