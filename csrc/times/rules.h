/* The rules for times that the curves, resampling and the frame tree share. docs/times.md states
 * them for users.
 *
 * A precision is 64 or 32 for times that came as such floats, and 0 for exact ones. */
#ifndef HT_TIMES_RULES_H
#define HT_TIMES_RULES_H

#include "../codes.h"
#include "../lanes/common.h"

/* How far two float64 for one time may lie apart, as a share of their size. Each may be rounded
 * twice, as start + n * step is. */
#define HT_FLOAT64_ROUNDING (2 * DBL_EPSILON)
/* How far float32 moves one time. */
#define HT_FLOAT32_ROUNDING ((double)FLT_EPSILON / 2)

/* What the rules need to know of a run of samples, in the unit of the times that are asked. */
typedef struct {
    double first, last;
    ptrdiff_t steps;
    int precision; /* of the stamps */
} ht_span;

/* From one float32 to the next. It is 0 for a gap or infinity. */
HT_INLINE double ht_float32_spacing(double time)
{
    int exponent;
    return isfinite(time) && frexp(time, &exponent) != 0 ? ldexp(1, exponent - FLT_MANT_DIG) : 0;
}

/* The same among samples, or at the end that the time lies beyond. */
HT_INLINE double ht_float32_spacing_in(ht_span span, double time)
{
    return ht_float32_spacing(time < span.first ? span.first : time > span.last ? span.last : time);
}

/* Whether float32 steps over samples there. */
HT_INLINE int ht_is_too_coarse(ht_span span, double time)
{
    return ht_float32_spacing_in(span, time) * (double)span.steps > span.last - span.first;
}

HT_INLINE int ht_can_be_too_coarse(ht_span span)
{
    return ht_is_too_coarse(span, span.first) || ht_is_too_coarse(span, span.last);
}

/* A time that passes `end` by less than this does so only by rounding. `precision` is the time's,
 * and `converted` counts the changes of unit that may have rounded it. */
HT_INLINE double ht_end_allowance(ht_span span, double end, int precision, int converted)
{
    const int narrow = (span.precision == 32) + (precision == 32 && !ht_is_too_coarse(span, end));
    const double size = span.precision ? fmax(fabs(span.first), fabs(span.last)) : 0;
    return HT_FLOAT64_ROUNDING * (size + converted * fabs(end)) +
           HT_FLOAT32_ROUNDING * narrow * fabs(end);
}

/* By how much a step may pass max_gap. `size` is the larger of its two stamps. */
HT_INLINE double ht_step_allowance(int precision, double size)
{
    return precision == 0
               ? 0
               : size * (precision == 32 ? 2 * HT_FLOAT32_ROUNDING : HT_FLOAT64_ROUNDING);
}

/* What a time with no samples around it gets. */
enum ht_verdict { HT_REFUSE, HT_GIVE_GAP, HT_TAKE_END, HT_GO_ON };

/* For a time that lies `distance` beyond an end, which may be infinite. */
HT_INLINE enum ht_verdict ht_beyond_end(int outside, double distance, double allowance,
                                        ptrdiff_t steps)
{
    if (outside == HT_OUTSIDE_HOLD || distance < allowance)
        return HT_TAKE_END;
    if (outside == HT_OUTSIDE_EXTRAPOLATE)
        return steps > 0 && isfinite(distance) ? HT_GO_ON : HT_REFUSE;
    return outside == HT_OUTSIDE_NAN ? HT_GIVE_GAP : HT_REFUSE;
}

/* For a time inside a step that is longer than max_gap. */
HT_INLINE enum ht_verdict ht_in_long_step(int outside)
{
    return outside == HT_OUTSIDE_RAISE ? HT_REFUSE : HT_GIVE_GAP;
}

#endif
