/* A tree of frames over time. It knows nothing of Python, and any threads may share one. */
#ifndef HT_FRAMES_H
#define HT_FRAMES_H

#include "../batch/batch.h"
#include "../times/timebase.h"
#include "buffer.h"

enum {
    HT_UNKNOWN_FRAME = HT_REFUSED,
    HT_NOT_CONNECTED,
    HT_FRAME_LOOP,
    HT_NO_COMMON_TIME,
    HT_OUT_OF_SPAN,
    HT_STEP_TOO_LONG,
    HT_BAD_TIME, /* too large, or with a fraction that its timebase refuses */
    HT_BAD_NAME, /* empty, or with a null character */
    HT_OWN_PARENT,
    HT_EDGE_IS_STATIC,
    HT_EDGE_IS_MOVING,
    HT_NO_EDGE
};

#define HT_FOREVER UINT64_MAX

typedef struct ht_frames ht_frames;
typedef struct ht_frame ht_frame;

/* A frame's name in UTF-8. One leading slash does not count. */
typedef struct {
    const char *text;
    size_t length;
} ht_name;

/* Poses of `child` in `parent`, as rows of (x, y, z, qx, qy, qz, qw) with unit quaternions or seven
 * NaN. The times are in any order, and pass ht_is_time. A static edge has one pose and no times. */
typedef struct {
    ht_name parent, child;
    ptrdiff_t count;
    const int64_t *times;
    const double *poses;
    int precision; /* that the times came in, as in times/rules.h */
    /* Set by ht_add_series. Where the history has dropped all that a change brought for an edge,
     * `outdated` is the latest of that, and `newest` the edge's. That is told once, until the edge
     * keeps a sample again. Otherwise the two are equal. */
    int status;
    int64_t outdated, newest;
    ht_frame *parent_frame, *child_frame; /* retained while ht_add_series runs */
} ht_series;

/* Null if there is no memory. */
ht_frames *ht_new_frames(void);
void ht_free_frames(ht_frames *tree);

/* Adds the series in their order. If one is at fault, it has the status that is returned, and
 * nothing changes. With `skips`, those at fault have their statuses, and the others are added.
 * An edge that gets samples drops those that are more than `history` behind its newest. */
int ht_add_series(ht_frames *tree, ht_series *series, ptrdiff_t count, int skips, uint64_t history);
/* Removes the edge to a frame's parent. A frame lasts as long as some edge names it. */
int ht_remove_edge(ht_frames *tree, ht_name child);
/* Removes every edge that has samples. */
void ht_clear_samples(ht_frames *tree);

/* A run of one child's samples in one parent. A static edge has none. */
typedef struct {
    int64_t samples, first, last, precision;
} ht_summary;

/* For each run, in the order of time within an edge: the null-terminated names of the parent and
 * the child, and an ht_summary. A full copy also has the times and poses, as in an ht_series. */
typedef struct {
    ht_buffer names, summaries, times, poses;
} ht_copy;

void ht_copy_tree(ht_frames *tree, int in_full, ht_copy *copy);

/* Why a question failed, noted at that moment, since the tree may change before anyone reads it. */
typedef struct {
    int status;          /* HT_OK at first */
    int pair;            /* which of the query's pairs */
    int knows_target;    /* if not, the unknown frame is that pair's target, and else its source */
    ptrdiff_t row;       /* of several threads' faults, the first row's is kept */
    int64_t time;        /* that was asked, or what its conversion gave */
    int64_t first, last; /* the span of the edge at fault */
    uint64_t step;       /* the step that was too long */
    /* Null-terminated: the two roots, a loop from child to parent, or the edge's parent and child.
     */
    ht_buffer names;
} ht_frame_fault;

/* float32 times that were too coarse for an edge, in nanoseconds. Both are 0 at first. */
typedef struct {
    double spacing, mean_step;
} ht_coarseness;

/* The pose of `source` in `target`, at times that `timebase` reads. */
typedef struct {
    ht_name target, source;
    ht_timebase timebase;
} ht_frame_pair;

/* The tables of the operations below. With a fixed frame there are two pairs, the source and then
 * the target in that frame, each at its own times. */
typedef struct {
    ht_frames *tree;
    ht_frame_pair pairs[2];
    int outside;
    int latest;            /* the first pair takes its latest common time, whatever it is given */
    uint64_t max_gap;      /* or HT_FOREVER */
    ht_frame_fault *fault; /* may be null */
    ht_coarseness *coarse; /* one for each pair, or null */
} ht_frame_query;

/* By the count of pairs, less one. The inputs are each pair's times, and for ht_frames_apply then
 * the points. ht_frames_lookup takes the option HT_SCALAR_FIRST. */
extern const ht_operation ht_frames_lookup[2], ht_frames_apply[2];
/* For one pair, whether ht_frames_lookup gives a pose. It needs HT_OUTSIDE_NAN, and fails only for
 * a finite number that is no time. */
extern const ht_operation ht_frames_can_lookup;

/* The first and last time at which the query's first pair is within all its edges' spans. They are
 * INT64_MIN and INT64_MAX if the edges are static. */
int ht_common_span(const ht_frame_query *query, int64_t *first, int64_t *last);

#endif
