/* A tree of frames over time. It knows nothing of Python, and any threads may share one. */
#ifndef HT_FRAMES_H
#define HT_FRAMES_H

#include "../batch/batch.h"
#include "timebase.h"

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
} ht_series;

/* Null if there is no memory. */
ht_frames *ht_new_frames(void);
void ht_free_frames(ht_frames *tree);
/* From now on, an edge that gets samples drops those more than `history` behind its newest. */
void ht_set_history(ht_frames *tree, uint64_t history);

/* Adds all the series in their order, or else changes nothing and sets `bad` to the one at fault.
 */
int ht_add_series(ht_frames *tree, const ht_series *series, ptrdiff_t count, ptrdiff_t *bad);
/* Removes the edge to a frame's parent. A frame lasts as long as some edge names it. */
int ht_remove_edge(ht_frames *tree, ht_name child);

/* A copy of the tree's contents, as series that would make it again, in one block to free(). A
 * child has a series for each run of one parent, in the order of time. Without `samples`, there are
 * no poses, and the times of a series are only its first and last. Null if there is no memory. */
ht_series *ht_copy_series(ht_frames *tree, int samples, ptrdiff_t *count);

/* Why a question failed, noted at that moment, since the tree may change before anyone reads it. */
typedef struct {
    int status;          /* HT_OK at first */
    int pair;            /* which of the query's pairs */
    ptrdiff_t row;       /* of several threads' faults, the first row's is kept */
    int64_t time;        /* that was asked, or what its conversion gave */
    int64_t first, last; /* the span of the edge at fault */
    uint64_t step;       /* the step that was too long */
    /* Null-terminated names, end to end, in a block to free(): the unknown frame, the two roots,
     * the frames of the loop from child to parent, or the edge's parent and child. */
    char *names;
    size_t names_size;
} ht_frame_fault;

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
} ht_frame_query;

/* By the count of pairs, less one. The inputs are each pair's times, and for ht_frames_apply then
 * the points. ht_frames_lookup takes the option HT_SCALAR_FIRST. */
extern const ht_operation ht_frames_lookup[2], ht_frames_apply[2];

/* What ht_frames_lookup[0] gives for one time, by a shorter way. It gives up on anything unusual,
 * errors included, and then returns 0. */
int ht_look_up_once(const ht_frame_query *query, const void *given, int options, double *pose);

/* The first and last time at which the query's first pair is within all its edges' spans. They are
 * INT64_MIN and INT64_MAX if the edges are static. */
int ht_common_span(const ht_frame_query *query, int64_t *first, int64_t *last);

#endif
