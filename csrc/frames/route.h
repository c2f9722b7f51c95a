/* The walk: which edges lie between two frames at a time. */
#ifndef HT_FRAMES_ROUTE_H
#define HT_FRAMES_ROUTE_H

#include "tree.h"

#define HT_FEW_HOPS 8

/* Both ends are included. */
typedef struct {
    int64_t first, last;
} ht_interval;

static const ht_interval HT_ALWAYS = {INT64_MIN, INT64_MAX}, HT_NEVER = {INT64_MAX, INT64_MIN};

HT_INLINE int ht_within(ht_interval interval, int64_t time)
{
    return interval.first <= time && time <= interval.last;
}

HT_INLINE void ht_narrow_to(ht_interval *interval, int64_t first, int64_t last)
{
    interval->first = first > interval->first ? first : interval->first;
    interval->last = last < interval->last ? last : interval->last;
}

/* The times that are far enough inside an edge for no float to be taken as one of its ends. */
HT_INLINE ht_interval ht_clear_of_ends(const ht_track *track, const ht_timebase *timebase)
{
    ht_interval clear = {track->first, track->last};
    if (timebase->precision) {
        const int shift = timebase->precision == 32 ? 23 : 52;
        clear.first += (llabs(clear.first) >> shift) + 2;
        clear.last -= (llabs(clear.last) >> shift) + 2;
    }
    return clear;
}

/* A moving edge, or the product of a run of static ones. */
typedef struct {
    const ht_frame *child; /* null if static */
    int how;               /* HT_CARRY_DOWN or 0 */
    double pose[7];        /* if static */
    /* What the last search in a moving edge found, for the next to start from. */
    const ht_chunk *chunk;
    ht_interval in_chunk; /* times that are in that chunk, and need no more care */
    const ht_sample *from, *to;
    ht_interval in_step;       /* times that lie between those two samples, and need no more care */
    const ht_sample *prepared; /* the `from` for which step.segment was worked out */
    ht_step step;
} ht_hop;

/* The hops from the source up to the nearest common ancestor, and then down to the target. */
typedef struct {
    const ht_frame_query *query;
    ht_frame_fault *fault; /* gets the names and the edge, where a status is not HT_OK */
    const ht_frame *target, *source;
    const ht_timebase *timebase;
    ht_interval valid; /* the times at which the frames have these parents */
    ptrdiff_t count, capacity;
    ht_hop *hops, few[HT_FEW_HOPS];
} ht_route;

/* Finds the frames of one of the query's pairs. The route must be closed in any case. */
int ht_open_route(ht_route *route, const ht_frame_query *query, int pair, ht_frame_fault *fault);
void ht_close_route(ht_route *route);
/* Chooses the hops for a time. `scalar` multiplies the static ones, and may be null. */
int ht_plan_route(ht_route *route, int64_t time, const struct ht_frame_kernels *scalar);
/* The last or first time that is within the spans of all the edges that the route then has. */
int ht_common_end(ht_route *route, int last, int64_t *end);
/* The float nearest to an end stands for it. Narrows `alike` to times that are taken as this is. */
int64_t ht_snap(const ht_track *track, const ht_timebase *timebase, int64_t time,
                ht_interval *alike);

/* The names replace any earlier ones, since a later row may have failed at another edge. */
int ht_blame(const ht_route *route, int status, const ht_frame *one, const ht_frame *other);
/* Gives any fault to the query, unless that has one of an earlier row. Frees the other's names. */
void ht_report_fault(const ht_frame_query *query, ht_frame_fault *fault);

#endif
