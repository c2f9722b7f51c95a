/* Sine, cosine and arctangent from + - * / alone, so that every path gives the same bits. */
#ifndef HT_FORMULAS_TRIGONOMETRY_H
#define HT_FORMULAS_TRIGONOMETRY_H

#include "coefficients.h"
#include "vector.h"

/* A point (x, y) of the plane, or the complex number x + iy. */
typedef struct {
    ht_num x, y;
} ht_vec2;

HT_INLINE ht_vec2 ht_pair(ht_num x, ht_num y)
{
    ht_vec2 p = {x, y};
    return p;
}

HT_INLINE ht_vec2 ht_select_pair(ht_mask where, ht_vec2 yes, ht_vec2 no)
{
    return ht_pair(ht_select(where, yes.x, no.x), ht_select(where, yes.y, no.y));
}

/* Up to here, the count of quarter turns has exact products with the pieces of pi/2. */
#define HT_REDUCIBLE HT_PICK(1e6, 4096)

/* Takes whole turns off the angles beyond HT_REDUCIBLE. remainder() is exact, so only radians past
 * a million depend on the C library. */
HT_OUT_OF_LINE void ht_unwind(ht_num *angle, int degrees)
{
    HT_REAL angles[HT_LANES];
    memcpy(angles, angle, sizeof angles);
    for (int lane = 0; lane < HT_LANES; lane++) {
        double x = (double)angles[lane];
        if (!(fabs(x) > HT_REDUCIBLE) || fabs(x) > DBL_MAX)
            continue;
        if (degrees)
            x = remainder(x, 360.0);
        else
            x = fabs(x) <= 1e6 ? remainder(x, 2 * HT_PI) : atan2(sin(x), cos(x));
        angles[lane] = (HT_REAL)x;
    }
    memcpy(angle, angles, sizeof angles);
}

HT_INLINE ht_mask ht_is_vast(ht_num angle)
{
    return ht_less(ht_splat(HT_REDUCIBLE), ht_abs(angle));
}

/* An angle as a whole number of quarter turns, and the rest. */
typedef struct {
    ht_num quarters, rest;
} ht_reduced;

/* For an angle up to HT_REDUCIBLE. */
HT_INLINE ht_reduced ht_in_quarters(ht_num angle, int degrees)
{
    ht_reduced a;
    a.quarters = ht_round(angle * ht_splat(degrees ? 1.0 / 90 : 2 / HT_PI));
    a.rest =
        degrees ? angle - a.quarters * ht_splat(90) : ht_minus_quarter_turns(angle, a.quarters);
    return a;
}

HT_INLINE ht_reduced ht_reduce(ht_num angle, int degrees)
{
    if (HT_RARELY(ht_any(ht_is_vast(angle)))) {
        /* A copy, so that only this branch needs the angle in memory. */
        ht_num unwound = angle;
        ht_unwind(&unwound, degrees);
        angle = unwound;
    }
    return ht_in_quarters(angle, degrees);
}

/* Turns p without a branch: the quadrant is -2 to 2, and (c, s) is on an axis. */
HT_INLINE ht_vec2 ht_plus_quarters(ht_vec2 p, ht_num quarters)
{
    ht_num quadrant = quarters - ht_splat(4) * ht_round(quarters * ht_splat(0.25));
    ht_num c = ht_splat(1) - ht_abs(quadrant);
    ht_num s = quadrant * (ht_splat(1) + c);
    return ht_pair(c * p.x - s * p.y, c * p.y + s * p.x);
}

/* (cos, sin). In degrees, multiples of 90 are exact, and at 45 the two are equal. */
HT_INLINE ht_vec2 ht_circle(ht_reduced a, int degrees)
{
    ht_num x = degrees ? a.rest * ht_splat(HT_PI / 180) : a.rest;
    ht_num z = x * x;
    ht_num sine = x + x * z * ht_sin_tail(z);
    ht_num cosine = ht_splat(1) - z * (ht_splat(0.5) - z * ht_cos_tail(z));
    if (degrees) {
        ht_mask diagonal = ht_equal(ht_abs(a.rest), ht_splat(45));
        cosine = ht_select(diagonal, ht_splat(0.70710678118654752440), cosine);
        sine = ht_select(diagonal, ht_copysign(cosine, a.rest), sine);
    }
    return ht_plus_quarters(ht_pair(cosine, sine), a.quarters);
}

HT_INLINE ht_vec2 ht_cos_sin(ht_num angle, int degrees)
{
    return ht_circle(ht_reduce(angle, degrees), degrees);
}

/* (cos x, sin x / x) from z = x^2, in radians. It needs no root and no reduction, and so takes less
 * than half as long. Half of a rotation's angle is nearly always within its reach. */
HT_INLINE ht_vec2 ht_cos_sinc(ht_num z)
{
    ht_num root = ht_cos_root(z);
    return ht_pair(root + root * z * ht_wide_cos_tail(z), ht_splat(1) + z * ht_wide_sin_tail(z));
}

/* Beside pi/2, the rounding of z would be much of the cosine. */
HT_INLINE ht_mask ht_out_of_reach(ht_num z)
{
    return ht_or(ht_not(ht_less(z, ht_splat(1.75 * 1.75))),
                 ht_less(ht_abs(z - ht_splat(HT_PI * HT_PI / 4)), ht_splat(1.0 / 128)));
}

/* An angle as a whole number of eighth turns, and the tangent of the rest. */
typedef struct {
    ht_num eighths, tangent;
} ht_slope;

/* For the angle of (x, y), where neither is negative. x + y must not overflow. */
HT_INLINE ht_slope ht_acute_slope(ht_num y, ht_num x)
{
    /* Measure from the nearest of the x axis, the diagonal and the y axis. The limit is tan(pi/8).
     */
    const ht_num limit = ht_splat(0.41421356237309503), zero = ht_splat(0), one = ht_splat(1);
    ht_mask off_x = ht_less(x * limit, y), near_y = ht_less(x, y * limit);
    ht_num above = ht_select(near_y, zero, y) - ht_select(off_x, x, zero);
    ht_num below = ht_select(near_y, zero, x) + ht_select(off_x, y, zero);
    ht_slope slope = {ht_select(off_x, one, zero) + ht_select(near_y, one, zero),
                      above / ht_one_if_zero(below)};
    return slope;
}

/* For the angle of (x, |y|). An x of -0 counts as +0. */
HT_INLINE ht_slope ht_slope_of(ht_num y, ht_num x)
{
    ht_slope slope = ht_acute_slope(ht_abs(y), ht_abs(x));
    ht_num behind = ht_minus_one_where(ht_is_negative(x));
    slope.eighths = ht_splat(2) + behind * (slope.eighths - ht_splat(2));
    slope.tangent = slope.tangent * behind;
    return slope;
}

/* In degrees, multiples of 45 are exact. */
HT_INLINE ht_num ht_angle_of(ht_slope slope, int degrees)
{
    ht_num t = slope.tangent, z = t * t;
    ht_num rest = t + t * z * ht_atan_tail(z);
    return degrees ? rest * ht_splat(180 / HT_PI) + slope.eighths * ht_splat(45)
                   : ht_plus_eighth_turns(rest, slope.eighths);
}

/* The angle of (x, y), in [-pi, pi]. */
HT_INLINE ht_num ht_atan2(ht_num y, ht_num x, int degrees)
{
    return ht_copysign(ht_angle_of(ht_slope_of(y, x), degrees), y);
}

#endif
