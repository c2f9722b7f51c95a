/* Between a caller's numbers and the floats in which a curve keeps its knots. */
#ifndef HT_TIMES_CLOCK_H
#define HT_TIMES_CLOCK_H

#include <stdint.h>

#include "rules.h"

/* Counts the times that are asked from an origin, as the knots are counted. It subtracts before it
 * rounds, so that large stamps keep every digit. */
typedef struct {
    /* An integer t counts as ((t - origin) * scale - remainder) / rate. */
    int64_t origin, scale, remainder;
    double rate;
    int has_gaps; /* whether INT64_MIN marks a gap */
    /* A float t counts as (t - float_origin) - float_remainder. */
    double float_origin, float_remainder;
    double ends[2]; /* the floats that are nearest to the first and last knot, and stand for them */
    int precision;  /* of the knots */
    /* Whether the times that are asked were float32 at first, or have had a change of unit. */
    int was_float32, converted;
    /* How many of the two, the knots and the times that are asked, are exact and have a unit, as
     * ROS's stamps do. Programs rely on each being let pass an end as a converted float is. */
    int exact_quantities;
} ht_clock;

HT_INLINE ht_span ht_span_of_clock(const ht_clock *clock, ptrdiff_t steps)
{
    const ht_span span = {clock->ends[0], clock->ends[1], steps, clock->precision};
    return span;
}

HT_INLINE double ht_count_stamp(const ht_clock *clock, int64_t stamp, int64_t reach)
{
    /* Without signs, neither difference can wrap round. */
    const int later = stamp >= clock->origin;
    const uint64_t distance = later ? (uint64_t)stamp - (uint64_t)clock->origin
                                    : (uint64_t)clock->origin - (uint64_t)stamp;
    if (HT_RARELY(stamp == INT64_MIN && clock->has_gaps))
        return HT_NAN;
    if (HT_RARELY(distance > (uint64_t)reach))
        return (later ? 1 : -1) * (double)distance * (double)clock->scale -
               (double)clock->remainder;
    return (double)((stamp - clock->origin) * clock->scale - clock->remainder);
}

HT_INLINE void ht_count_stamps(ht_clock clock, const int64_t *stamps, ptrdiff_t count,
                               double *counted)
{
    const int64_t reach = clock.scale == 1 ? INT64_MAX / 2 : INT64_MAX / 2 / clock.scale;
    for (ptrdiff_t i = 0; i < count; i++)
        counted[i] = ht_count_stamp(&clock, stamps[i], reach);
    for (ptrdiff_t i = 0; clock.rate != 1 && i < count; i++)
        counted[i] /= clock.rate;
}

#endif
