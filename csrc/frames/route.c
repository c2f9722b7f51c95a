#include "route.h"

int ht_blame(const ht_route *route, int status, const ht_frame *one, const ht_frame *other)
{
    route->fault->names.size = 0;
    ht_append_name(&route->fault->names, one);
    ht_append_name(&route->fault->names, other);
    route->fault->first = other->track.first;
    route->fault->last = other->track.last;
    return status;
}

void ht_report_fault(const ht_frame_query *query, ht_frame_fault *fault)
{
    if (query->fault && fault->status != HT_OK) {
        ht_begin_aside(query->tree->lock);
        const ht_frame_fault earlier = *query->fault;
        if (earlier.status == HT_OK || fault->row < earlier.row) {
            *query->fault = *fault;
            fault->names = earlier.names;
        }
        ht_end_aside(query->tree->lock);
    }
    free(fault->names.bytes);
}

int64_t ht_snap(const ht_track *track, const ht_timebase *timebase, int64_t time,
                ht_interval *alike)
{
    if (!timebase->precision)
        return time;
    const ht_interval clear = ht_clear_of_ends(track, timebase);
    if (ht_within(clear, time)) {
        ht_narrow_to(alike, clear.first, clear.last);
        return time;
    }
    const int64_t ends[] = {track->last, track->first};
    const ht_span span = ht_span_of_track(track, timebase->tick);
    int64_t snapped = time;
    for (int n = 0; n < 2; n++) {
        if (timebase->precision == 32 && ht_is_too_coarse(span, n == 0 ? span.last : span.first))
            continue;
        const int64_t rounded = ht_rounded_time(timebase, ends[n]);
        if (rounded == time && snapped == time && time != track->first && time != track->last)
            snapped = ends[n];
        ht_narrow_to(alike, rounded > time ? INT64_MIN : rounded + (rounded < time),
                     rounded < time ? INT64_MAX : rounded - (rounded > time));
    }
    return snapped;
}

static const ht_frame *changing_parent(ht_route *route, const ht_track *track, int64_t time)
{
    const int64_t snapped = ht_snap(track, route->timebase, time, &route->valid);
    const ht_chunk *const chunk = ht_chunk_at(track, snapped);
    const ht_sample *first = chunk->samples, *last = ht_last_of(chunk);
    if (!chunk->parent)
        first = last = ht_sample_at(chunk, snapped);
    const ht_sample *const next = ht_sample_after(track, chunk, last);
    if (snapped == time)
        ht_narrow_to(&route->valid, first->time == track->first ? INT64_MIN : first->time,
                     next ? next->time - 1 : INT64_MAX);
    return first->parent;
}

/* Beyond its samples, an edge has the parent of its nearest end. */
HT_INLINE const ht_frame *parent_at(ht_route *route, const ht_frame *frame, int64_t time)
{
    return frame->reparented ? changing_parent(route, &frame->track, time) : frame->parent;
}

/* Where the way up from a frame ends: at a root, or at the first frame that is in a loop. */
typedef struct {
    const ht_frame *frame;
    ptrdiff_t depth;
    int in_loop;
} ancestor;

/* A walker who is one lap ahead meets the other where the loop begins. */
static ancestor enter_loop(ht_route *route, const ht_frame *start, const ht_frame *inside,
                           int64_t time)
{
    ancestor top = {start, 0, 1};
    const ht_frame *ahead = start, *lap = inside;
    do {
        ahead = parent_at(route, ahead, time);
        lap = parent_at(route, lap, time);
    } while (lap != inside);
    for (; top.frame != ahead; top.depth++) {
        top.frame = parent_at(route, top.frame, time);
        ahead = parent_at(route, ahead, time);
    }
    return top;
}

HT_INLINE ancestor climb(ht_route *route, const ht_frame *start, int64_t time)
{
    const ptrdiff_t frames = (ptrdiff_t)start->tree->count;
    ancestor top = {start, 0, 0};
    while (top.frame->edge != HT_ROOT) {
        top.frame = parent_at(route, top.frame, time);
        if (HT_RARELY(++top.depth > frames))
            return enter_loop(route, start, top.frame, time);
    }
    return top;
}

static int blame_ancestors(ht_route *route, ancestor target, ancestor source, int64_t time)
{
    if (!target.in_loop && !source.in_loop)
        return ht_blame(route, HT_NOT_CONNECTED, target.frame, source.frame);
    const ht_frame *const start = source.in_loop ? source.frame : target.frame, *frame = start;
    route->fault->names.size = 0;
    do {
        ht_append_name(&route->fault->names, frame);
        frame = parent_at(route, frame, time);
    } while (frame != start);
    return HT_FRAME_LOOP;
}

int ht_open_route(ht_route *route, const ht_frame_query *query, int pair, ht_frame_fault *fault)
{
    route->query = query;
    route->fault = fault;
    route->hops = route->few;
    route->capacity = HT_FEW_HOPS;
    route->valid = HT_NEVER;
    route->timebase = &query->pairs[pair].timebase;
    route->target = ht_find_frame(query->tree, query->pairs[pair].target);
    route->source = ht_find_frame(query->tree, query->pairs[pair].source);
    fault->knows_target = route->target != NULL;
    return route->target && route->source ? HT_OK : HT_UNKNOWN_FRAME;
}

void ht_close_route(ht_route *route)
{
    if (route->hops != route->few)
        free(route->hops);
}

/* Adds the edge above `child` to the hops on one side, which grow from `side` by `step`. */
HT_INLINE void add_hop(ht_hop *side, ptrdiff_t step, ptrdiff_t *count, const ht_frame *child,
                       const struct ht_frame_kernels *scalar)
{
    ht_hop *const hop = side + step * *count;
    if (child->edge == HT_MOVING) {
        hop->child = child;
        hop->in_chunk = HT_NEVER;
        hop->in_step = HT_NEVER;
        hop->prepared = NULL;
    } else if (!scalar) {
        return;
    } else if (*count > 0 && !hop[-step].child) {
        scalar->by_pose(1, child->pose, 0, hop[-step].pose);
        return;
    } else {
        hop->child = NULL;
        memcpy(hop->pose, child->pose, sizeof hop->pose);
    }
    hop->how = step < 0 ? HT_CARRY_DOWN : 0;
    ++*count;
}

int ht_plan_route(ht_route *route, int64_t time, const struct ht_frame_kernels *scalar)
{
    const ht_frame *target = route->target, *source = route->source;
    route->valid = HT_ALWAYS;
    ancestor above_target = climb(route, target, time), above_source = climb(route, source, time);
    if (above_target.frame != above_source.frame)
        return blame_ancestors(route, above_target, above_source, time);
    const ptrdiff_t most = above_target.depth + above_source.depth;
    if (most > route->capacity) {
        ht_hop *const hops = calloc((size_t)most, sizeof *hops);
        if (!hops)
            return HT_OUT_OF_MEMORY;
        ht_close_route(route);
        route->hops = hops;
        route->capacity = most;
    }
    /* The way down is found from its end, so its hops are written backwards. */
    ht_hop *const end = route->hops + route->capacity;
    ptrdiff_t up = 0, down = 0;
    while (source != target) {
        if (above_source.depth >= above_target.depth) {
            add_hop(route->hops, 1, &up, source, scalar);
            source = parent_at(route, source, time);
            above_source.depth--;
        } else {
            add_hop(end - 1, -1, &down, target, scalar);
            target = parent_at(route, target, time);
            above_target.depth--;
        }
    }
    if (down)
        memmove(route->hops + up, end - down, (size_t)down * sizeof *end);
    route->count = up + down;
    return HT_OK;
}

/* Of the route's edges, the one whose samples end first. */
static const ht_frame *stalest(const ht_route *route, ht_interval *common)
{
    const ht_frame *found = NULL;
    for (const ht_hop *hop = route->hops; hop < route->hops + route->count; hop++) {
        const ht_track *const track = &hop->child->track;
        ht_narrow_to(common, track->first, track->last);
        if (!found || track->last < found->track.last)
            found = hop->child;
    }
    return found;
}

/* A float stands for the end of an edge, but not for a change of parent. There the end moves in,
 * if its float would fall on the other side. */
static int64_t askable_end(const ht_timebase *timebase, ht_interval common, ht_interval valid,
                           int last)
{
    const int64_t end = last ? common.last : common.first;
    if (!timebase->precision || !ht_is_time(end) || end > HT_LATEST_TIME ||
        ht_within(valid, ht_rounded_time(timebase, end)))
        return end;
    const int64_t margin = (llabs(end) >> 52) + 1, moved = last ? end - margin : end + margin;
    return ht_within(common, moved) ? moved : end;
}

/* Goes in from one end of time, through each stretch in which no frame changes its parent. */
int ht_common_end(ht_route *route, int last, int64_t *end)
{
    static const ht_timebase exact = {1, HT_LATEST_TIME, 0, 0, 0};
    const ht_timebase *const timebase = route->timebase;
    const int64_t start = last ? INT64_MAX : INT64_MIN, finish = last ? INT64_MIN : INT64_MAX;
    const ht_frame *stale = NULL;
    int status = HT_NO_COMMON_TIME;
    route->timebase = &exact;
    for (int64_t time = start; status == HT_NO_COMMON_TIME;) {
        const int planned = ht_plan_route(route, time, NULL);
        if (planned == HT_OK) {
            ht_interval common = route->count ? route->valid : HT_ALWAYS;
            const ht_frame *const child = stalest(route, &common);
            stale = stale ? stale : child;
            *end = askable_end(timebase, common, route->valid, last);
            status = common.first <= common.last ? HT_OK : status;
        } else if (planned == HT_OUT_OF_MEMORY) {
            status = planned;
        }
        if (ht_within(route->valid, finish))
            break;
        time = last ? route->valid.first - 1 : route->valid.last + 1;
    }
    if (status == HT_NO_COMMON_TIME)
        status = stale ? ht_blame(route, status, stale->parent, stale)
                       : ht_plan_route(route, start, NULL);
    route->timebase = timebase;
    route->valid = HT_NEVER;
    return status;
}

int ht_common_span(const ht_frame_query *query, int64_t *first, int64_t *last)
{
    ht_frame_fault fault = {0};
    ht_route route;
    ht_begin_reading(query->tree->lock);
    fault.status = ht_open_route(&route, query, 0, &fault);
    if (fault.status == HT_OK)
        fault.status = ht_common_end(&route, 1, last);
    if (fault.status == HT_OK)
        fault.status = ht_common_end(&route, 0, first);
    ht_close_route(&route);
    ht_end_reading(query->tree->lock);
    ht_report_fault(query, &fault);
    return fault.status;
}
