/* A copy of a tree's contents, which its reader can go through without holding the lock. */
#include "tree.h"

#include <stdlib.h>

/* One pass only counts, and has no arrays. The next fills them. */
typedef struct {
    ht_series *series;
    int64_t *times;
    double *poses;
    char *text;
    size_t series_count, time_count, pose_count, text_count;
    int samples;
} copier;

/* With a slash before it, so that a name's own leading slash is kept when it is added again. */
static ht_name copy_name(copier *c, const ht_frame *frame)
{
    ht_name name = {NULL, frame->length + 1};
    if (c->series) {
        char *const text = c->text + c->text_count;
        text[0] = '/';
        memcpy(text + 1, frame->name, frame->length);
        name.text = text;
    }
    c->text_count += name.length;
    return name;
}

static void begin_series(copier *c, const ht_frame *parent, const ht_frame *child)
{
    const ht_name parent_name = copy_name(c, parent), child_name = copy_name(c, child);
    if (c->series)
        c->series[c->series_count] =
            (ht_series){.parent = parent_name,
                        .child = child_name,
                        .times = child->edge == HT_MOVING ? c->times + c->time_count : NULL,
                        .poses = c->samples ? c->poses + 7 * c->pose_count : NULL,
                        .precision = child->track.precision};
    c->series_count++;
}

static void copy_pose(copier *c, const double *pose)
{
    if (c->series && c->samples)
        ht_get_pose(c->poses + 7 * c->pose_count, pose);
    c->pose_count += (size_t)c->samples;
}

static void copy_time(copier *c, int64_t time)
{
    if (c->series)
        c->times[c->time_count] = time;
    c->time_count++;
}

/* Adds samples of one parent to the present series. */
static void extend_series(copier *c, const ht_sample *samples, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; c->samples && i < count; i++) {
        copy_time(c, samples[i].time);
        copy_pose(c, samples[i].pose);
    }
    if (!c->series)
        return;
    c->series[c->series_count - 1].count += count;
    if (!c->samples)
        c->times[c->time_count - 1] = samples[count - 1].time;
}

static void copy_track(copier *c, const ht_frame *child)
{
    const ht_frame *parent = NULL;
    for (ptrdiff_t n = 0; n < child->track.count; n++) {
        const ht_chunk *const chunk = child->track.chunks + n;
        const ptrdiff_t step = chunk->parent ? chunk->count : 1;
        for (const ht_sample *sample = chunk->samples; sample <= ht_last_of(chunk);
             sample += step) {
            if (sample->parent != parent) {
                parent = sample->parent;
                begin_series(c, parent, child);
                for (int end = 0; !c->samples && end < 2; end++)
                    copy_time(c, sample->time);
            }
            extend_series(c, sample, step);
        }
    }
}

static void copy_edges(copier *c, const ht_frames *tree)
{
    for (const ht_frame *frame = tree->oldest; frame; frame = frame->newer) {
        if (frame->edge == HT_STATIC) {
            begin_series(c, frame->parent, frame);
            copy_pose(c, frame->pose);
            if (c->series)
                c->series[c->series_count - 1].count = 1;
        }
        copy_track(c, frame);
    }
}

ht_series *ht_copy_series(ht_frames *tree, int samples, ptrdiff_t *count)
{
    copier sizes = {.samples = samples != 0}, c = sizes;
    ht_begin_reading(tree->lock);
    copy_edges(&sizes, tree);
    /* Rounded up, so that the numbers after the series are aligned. */
    const size_t head = (sizes.series_count * sizeof *c.series / 8 + 1) * 8;
    c.series = malloc(head + (sizes.time_count + 7 * sizes.pose_count) * 8 + sizes.text_count);
    if (c.series) {
        c.times = (int64_t *)((char *)c.series + head);
        c.poses = (double *)(c.times + sizes.time_count);
        c.text = (char *)(c.poses + 7 * sizes.pose_count);
        copy_edges(&c, tree);
    }
    ht_end_reading(tree->lock);
    *count = (ptrdiff_t)c.series_count;
    return c.series;
}
