/* Between a caller's numbers and the whole nanoseconds that a frame tree keeps. */
#ifndef HT_TIMES_TIMEBASE_H
#define HT_TIMES_TIMEBASE_H

#include <stdlib.h>

#include "rules.h"

/* About 291 years either way, which leaves room to add a few weeks without overflow. */
#define HT_LATEST_TIME INT64_C(9200000000000000000)

/* Beyond the end of every edge, by more than any rounding. It stands for infinity, with its sign.
 */
#define HT_INFINITE_TIME INT64_C(9210000000000000000)

/* What a conversion gives in place of a time. */
#define HT_GAP_TIME INT64_MIN
#define HT_VAST_TIME (INT64_MIN + 1)
#define HT_FRACTIONAL_TIME (INT64_MIN + 2)

/* How the caller's numbers stand for times. */
typedef struct {
    int64_t tick;  /* the nanoseconds in a 1 */
    int64_t limit; /* HT_LATEST_TIME / tick */
    int precision; /* 0 for int64. Floats come as float64, and this is 64 or 32, as they were */
    int whole;     /* whether a float with a fraction is an error */
    int converted; /* whether floats have had a change of unit */
} ht_timebase;

HT_INLINE ht_timebase ht_new_timebase(int64_t tick, int precision, int whole)
{
    const ht_timebase timebase = {tick, HT_LATEST_TIME / tick, precision, whole, 0};
    return timebase;
}

HT_INLINE int ht_is_time(int64_t time) { return time >= -HT_LATEST_TIME; }

/* The time from `early` to `late`, which may be too long for int64. */
HT_INLINE uint64_t ht_elapsed(int64_t early, int64_t late)
{
    return (uint64_t)late - (uint64_t)early;
}

HT_INLINE double ht_time_between(int64_t from, int64_t to)
{
    return from <= to ? (double)ht_elapsed(from, to) : -(double)ht_elapsed(to, from);
}

HT_INLINE int64_t ht_time_of_integer(const ht_timebase *timebase, int64_t x)
{
    if (HT_RARELY(x < -timebase->limit || x > timebase->limit))
        return x == HT_GAP_TIME ? HT_GAP_TIME : HT_VAST_TIME;
    return x * timebase->tick;
}

/* The whole part is scaled as an integer, since a float product would lose a stamp's last digits.
 */
HT_INLINE int64_t ht_time_of_float(const ht_timebase *timebase, double x)
{
    if (HT_RARELY(!(fabs(x) <= (double)timebase->limit)))
        return x != x ? HT_GAP_TIME : HT_VAST_TIME;
    const int64_t whole = (int64_t)llrint(x);
    const double fraction = x - (double)whole;
    if (HT_RARELY(timebase->whole && fraction != 0))
        return HT_FRACTIONAL_TIME;
    return whole * timebase->tick + (int64_t)llrint(fraction * (double)timebase->tick);
}

/* One of a packed row of the caller's numbers. */
HT_INLINE int64_t ht_time_at(const ht_timebase *timebase, const void *numbers, ptrdiff_t i)
{
    return timebase->precision ? ht_time_of_float(timebase, ((const double *)numbers)[i])
                               : ht_time_of_integer(timebase, ((const int64_t *)numbers)[i]);
}

/* For a number that is no time: HT_INFINITE_TIME with its sign if it is infinite, and else 0. */
HT_INLINE int64_t ht_infinity_at(const ht_timebase *timebase, const void *number)
{
    if (timebase->precision) {
        const double x = *(const double *)number;
        return !isinf(x) ? 0 : x > 0 ? HT_INFINITE_TIME : -HT_INFINITE_TIME;
    }
    const int64_t x = *(const int64_t *)number;
    return x == HT_INFINITE_TIME || x == -HT_INFINITE_TIME ? x : 0;
}

/* The nearest float64. */
HT_INLINE double ht_float_of_time(int64_t tick, int64_t time)
{
    const int64_t exact = INT64_C(1) << 53;
    if (-exact <= time && time <= exact)
        return (double)time / (double)tick;
    return (double)(time / tick) + (double)(time % tick) / (double)tick;
}

/* The time that is read from the timebase's nearest number to `time`. */
HT_INLINE int64_t ht_rounded_time(const ht_timebase *timebase, int64_t time)
{
    const double x = ht_float_of_time(timebase->tick, time);
    const int64_t back =
        ht_time_of_float(timebase, timebase->precision == 32 ? (double)(float)x : x);
    return ht_is_time(back) ? back : time;
}

#endif
