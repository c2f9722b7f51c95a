/* A copy of a tree's contents, which its reader can go through without holding the lock. */
#include "tree.h"

static void copy_summary(ht_copy *copy, const ht_frame *parent, const ht_frame *child,
                         ht_summary summary)
{
    ht_append_name(&copy->names, parent);
    ht_append_name(&copy->names, child);
    ht_append(&copy->summaries, &summary, sizeof summary);
}

HT_INLINE void copy_pose(ht_copy *copy, const double *kept)
{
    const double pose[] = {kept[4], kept[5], kept[6], kept[0], kept[1], kept[2], kept[3]};
    ht_append(&copy->poses, pose, sizeof pose);
}

static void copy_track(ht_copy *copy, const ht_frame *child, int in_full)
{
    const ht_track *const track = &child->track;
    const ht_frame *parent = track->chunks->samples->parent;
    ht_summary run = {0, track->first, 0, track->precision};
    for (const ht_chunk *chunk = track->chunks; chunk < track->chunks + track->count; chunk++) {
        const ptrdiff_t step = chunk->parent && !in_full ? chunk->count : 1;
        for (const ht_sample *next = chunk->samples; next <= ht_last_of(chunk); next += step) {
            if (next->parent != parent) {
                copy_summary(copy, parent, child, run);
                parent = next->parent;
                run = (ht_summary){0, next->time, 0, track->precision};
            }
            run.samples += step;
            run.last = next[step - 1].time;
            if (in_full) {
                ht_append(&copy->times, &next->time, sizeof next->time);
                copy_pose(copy, next->pose);
            }
        }
    }
    copy_summary(copy, parent, child, run);
}

void ht_copy_tree(ht_frames *tree, int in_full, ht_copy *copy)
{
    memset(copy, 0, sizeof *copy);
    ht_begin_reading(tree->lock);
    for (const ht_frame *frame = tree->oldest; frame; frame = frame->newer) {
        if (frame->edge == HT_MOVING)
            copy_track(copy, frame, in_full);
        if (frame->edge == HT_STATIC) {
            copy_summary(copy, frame->parent, frame, (ht_summary){0, 0, 0, 0});
            if (in_full)
                copy_pose(copy, frame->pose);
        }
    }
    ht_end_reading(tree->lock);
}
