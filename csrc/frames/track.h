/* The samples of one moving edge, in the order of time.
 *
 * They lie in chunks of a hundred or two, so that a late sample moves only its own chunk. */
#ifndef HT_FRAMES_TRACK_H
#define HT_FRAMES_TRACK_H

#include "frames.h"
#include "kernels.h"

/* Rates are for guessing where a time is, and count in 2^48 nanoseconds. With floats, a guess would
 * take four times as long. One that overflows is merely poor. */
#define HT_RATE_BITS 48

typedef struct {
    int64_t first; /* the time of its first sample */
    uint64_t rate; /* of its samples, on average */
    ht_sample *samples;
    ptrdiff_t count;
    ptrdiff_t dropped, room; /* the unused places before and after the samples */
    const ht_frame *parent;  /* of all its samples, or null if they may differ */
} ht_chunk;

typedef struct {
    ht_chunk *chunks; /* none is empty, outside a change */
    ptrdiff_t count;
    ptrdiff_t before, after; /* the unused places on either side of the chunks */
    int64_t first, last;
    uint64_t rate; /* of the chunks */
    ptrdiff_t samples;
    int precision; /* the coarsest that any of its stamps came in */
} ht_track;

/* In units of `tick` nanoseconds. */
HT_INLINE ht_span ht_span_of_track(const ht_track *track, int64_t tick)
{
    const ht_span span = {ht_float_of_time(tick, track->first), ht_float_of_time(tick, track->last),
                          track->samples - 1, track->precision};
    return span;
}

/* A sample on its way in. */
typedef struct {
    ht_frame *child, *parent;
    int64_t time;
    const double *pose; /* as in an ht_series */
    ptrdiff_t order;
} ht_arrival;

/* A change takes two steps, so that a lack of memory loses nothing. Both take the same arrivals,
 * whose times rise. The first changes no sample, and returns 0 if there is no memory. The second
 * cannot fail. Each sample holds a reference to its parent. */
int ht_reserve_samples(ht_track *track, const ht_arrival *arrivals, ptrdiff_t count);
void ht_merge_samples(ht_track *track, const ht_arrival *arrivals, ptrdiff_t count,
                      uint64_t history);
void ht_clear_track(ht_track *track);

HT_INLINE void ht_set_pose(double *stored, const double *given)
{
    memcpy(stored, given + 3, 4 * sizeof *stored);
    memcpy(stored + 4, given, 3 * sizeof *stored);
}

HT_INLINE const ht_sample *ht_last_of(const ht_chunk *chunk)
{
    return chunk->samples + chunk->count - 1;
}

/* Null if it is the last. */
HT_INLINE const ht_sample *ht_sample_after(const ht_track *track, const ht_chunk *chunk,
                                           const ht_sample *sample)
{
    if (sample < ht_last_of(chunk))
        return sample + 1;
    return chunk + 1 < track->chunks + track->count ? chunk[1].samples : NULL;
}

/* Of `count` rising times that lie `stride` bytes apart, the last at or before `time`, or else the
 * first. It gallops from the guess, so a steady rate takes one look and any other a logarithm. */
HT_INLINE ptrdiff_t ht_search_from(const int64_t *times, size_t stride, ptrdiff_t count,
                                   int64_t time, uint64_t guess)
{
#define HT_TIME(i) (*(const int64_t *)((const char *)times + (size_t)(i) * stride))
    ptrdiff_t low = guess < (uint64_t)count ? (ptrdiff_t)guess : count - 1, high = low + 1;
    for (ptrdiff_t jump = 1; low > 0 && HT_TIME(low) > time; jump *= 2) {
        high = low;
        low = low > jump ? low - jump : 0;
    }
    for (ptrdiff_t jump = 1; high < count && HT_TIME(high) <= time; jump *= 2) {
        low = high;
        high = count - high > jump ? high + jump : count;
    }
    while (high - low > 1) {
        const ptrdiff_t middle = low + (high - low) / 2;
        if (HT_TIME(middle) <= time)
            low = middle;
        else
            high = middle;
    }
    return low;
#undef HT_TIME
}

/* The chunk that has the last sample at or before `time`, or else the first. */
HT_INLINE ht_chunk *ht_chunk_at(const ht_track *track, int64_t time)
{
    ht_chunk *const chunks = track->chunks, *const newest = chunks + track->count - 1;
    if (track->count == 1 || time >= newest->first)
        return newest;
    if (time <= chunks->first)
        return chunks;
    const uint64_t guess = ht_elapsed(chunks->first, time) * track->rate >> HT_RATE_BITS;
    return chunks + ht_search_from(&chunks->first, sizeof *chunks, track->count, time, guess);
}

HT_INLINE double ht_fraction_of(const ht_sample *from, const ht_sample *to, int64_t time)
{
    return ht_time_between(from->time, time) / (double)ht_elapsed(from->time, to->time);
}

/* The last sample at or before `time`, or else the first. */
HT_INLINE const ht_sample *ht_sample_at(const ht_chunk *chunk, int64_t time)
{
    const ht_sample *const samples = chunk->samples;
    const uint64_t guess = ht_elapsed(chunk->first, time) * chunk->rate >> HT_RATE_BITS;
    return samples + ht_search_from(&samples->time, sizeof *samples, chunk->count, time, guess);
}

#endif
