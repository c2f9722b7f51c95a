/* Where a moving edge is at a time: between which two samples, and how far along. */
#ifndef HT_FRAMES_BRACKET_H
#define HT_FRAMES_BRACKET_H

#include "route.h"

HT_INLINE int ht_stay_at(ht_hop *hop, const ht_sample *sample, double *fraction)
{
    hop->from = hop->to = sample;
    *fraction = 0;
    return HT_OK;
}

HT_INLINE int ht_go_between(ht_hop *hop, const ht_sample *from, const ht_sample *to, int64_t time,
                            double *fraction)
{
    hop->from = from;
    hop->to = to;
    *fraction = ht_fraction_of(from, to, time);
    return HT_OK;
}

HT_OUT_OF_LINE int ht_go_beyond(const ht_route *route, ht_hop *hop, int64_t time, double *fraction)
{
    const ht_timebase *const timebase = route->timebase;
    const ht_track *const track = &hop->child->track;
    const int early = time < track->first;
    const ht_chunk *chunk = track->chunks + (early ? 0 : track->count - 1);
    const ht_sample *const end = early ? chunk->samples : ht_last_of(chunk);
    const ht_span span = ht_span_of_track(track, timebase->tick);
    const double allowance = ht_end_allowance(span, early ? span.first : span.last,
                                              timebase->precision, timebase->converted);
    const enum ht_verdict verdict =
        ht_beyond_end(route->query->outside, fabs(ht_time_between(end->time, time)),
                      allowance * (double)timebase->tick, span.steps);
    if (verdict == HT_REFUSE)
        return ht_blame(route, HT_OUT_OF_SPAN, end->parent, hop->child);
    if (verdict != HT_GO_ON)
        return ht_stay_at(hop, verdict == HT_TAKE_END ? end : &hop->child->tree->gap, fraction);
    const ht_sample *const inner = early              ? ht_sample_after(track, chunk, end)
                                   : chunk->count > 1 ? end - 1
                                                      : ht_last_of(chunk - 1);
    if (inner->parent != end->parent)
        return ht_stay_at(hop, end, fraction);
    return ht_go_between(hop, early ? end : inner, early ? inner : end, time, fraction);
}

/* Floats are rounded again on their way to whole nanoseconds, which may add one to a step. */
HT_OUT_OF_LINE int ht_is_dropout(const ht_track *track, int64_t start, int64_t end,
                                 uint64_t max_gap)
{
    const double size = fmax(fabs((double)start), fabs((double)end));
    return (double)(ht_elapsed(start, end) - max_gap) >
           ht_step_allowance(track->precision, size) + (track->precision != 0);
}

/* Sets the hop's samples for any time, and gives the fraction of the way between them. */
HT_INLINE int ht_find_bracket(const ht_route *route, ht_hop *hop, int64_t time, double *fraction)
{
    const ht_frame_query *const query = route->query;
    const ht_track *const track = &hop->child->track;
    hop->in_step = HT_NEVER;
    if (!ht_within(hop->in_chunk, time)) {
        const ht_interval clear = ht_clear_of_ends(track, route->timebase);
        if (HT_RARELY(!ht_within(clear, time))) {
            ht_interval unused = HT_ALWAYS;
            time = ht_snap(track, route->timebase, time, &unused);
            if (time < track->first || time > track->last)
                return ht_go_beyond(route, hop, time, fraction);
        }
        hop->chunk = ht_chunk_at(track, time);
        hop->in_chunk = clear;
        ht_narrow_to(&hop->in_chunk, hop->chunk->first, ht_last_of(hop->chunk)->time);
    }
    const ht_sample *const from = ht_sample_at(hop->chunk, time);
    if (from->time == time)
        return ht_stay_at(hop, from, fraction);
    const ht_sample *const to = ht_sample_after(track, hop->chunk, from);
    if (HT_RARELY(ht_elapsed(from->time, to->time) > query->max_gap) &&
        ht_is_dropout(track, from->time, to->time, query->max_gap)) {
        if (ht_in_long_step(query->outside) == HT_GIVE_GAP)
            return ht_stay_at(hop, &hop->child->tree->gap, fraction);
        route->fault->step = ht_elapsed(from->time, to->time);
        return ht_blame(route, HT_STEP_TOO_LONG, from->parent, hop->child);
    }
    if (HT_RARELY(to->parent != from->parent))
        return ht_stay_at(hop, from, fraction);
    hop->in_step = ht_clear_of_ends(track, route->timebase);
    ht_narrow_to(&hop->in_step, from->time + 1, to->time - 1);
    return ht_go_between(hop, from, to, time, fraction);
}

#endif
