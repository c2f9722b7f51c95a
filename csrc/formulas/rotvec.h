/* Axes and angles: rotation vectors, signed angles, powers and interpolation. */
#ifndef HT_FORMULAS_ROTVEC_H
#define HT_FORMULAS_ROTVEC_H

#include "context.h"
#include "gibbs.h"
#include "quaternion.h"
#include "trigonometry.h"
#include "vector.h"

typedef struct {
    ht_vec3 axis;
    ht_num angle;
} ht_axis_angle;

HT_INLINE int ht_degrees(const ht_context *c)
{
    return (c->options & (HT_DEGREES | HT_AS_RADIANS)) == HT_DEGREES;
}

/* Takes a caller's angle to its half, in the unit that ht_degrees tells. */
HT_INLINE ht_num ht_halving(const ht_context *c)
{
    return c->options & HT_AS_RADIANS ? ht_splat(HT_PI / 360) : ht_splat(0.5);
}

HT_INLINE ht_reduced ht_half_reduced(ht_num angle, ht_context *c)
{
    ht_num half = angle * ht_halving(c);
    /* The reduction makes this test anyway. */
    if (HT_RARELY(ht_any(ht_is_vast(half))))
        ht_require_finite(half, c);
    return ht_reduce(half, ht_degrees(c));
}

HT_INLINE ht_quat ht_turn_about(ht_vec3 axis, ht_vec2 half)
{
    return ht_quaternion(ht_times(axis, half.y), half.x);
}

/* Well past a half-turn, the rounding of a vector's length would be most of the error. */
HT_INLINE ht_mask ht_is_long(ht_num half_angle, int degrees)
{
    return ht_less(ht_splat(degrees ? 100 : 1.75), half_angle);
}

/* |v| - length, where `length` is |v| as rounded, and long. Each number is split into a small rest
 * and whole steps. Up to 4,000 of those, their squares add up exactly even in float32. */
HT_INLINE ht_num ht_lost_length(ht_vec3 v, ht_num length, int degrees)
{
    const double step = degrees ? 8 : 0.125;
    /* A sum with this has no bits left for the rest. */
    const ht_vec3 shift = ht_fill(1.5 * step / HT_EPSILON);
    ht_num slope = ht_splat(0.5) / length;
    ht_vec3 whole = ht_sub(ht_add(v, shift), shift);
    ht_num wholes = ht_dot(whole, whole), rests = ht_dot(ht_sub(v, whole), ht_add(v, whole));
    ht_num whole_length = (length + shift.x) - shift.x;
    wholes = wholes - whole_length * whole_length;
    rests = rests - (length - whole_length) * (length + whole_length);
    ht_mask counts = ht_and(ht_is_long(length, degrees), ht_less(length, ht_splat(4000 * step)));
    return ht_select(counts, (wholes + rests) * slope, ht_splat(0));
}

/* The angle |v|, given as rounded. */
HT_INLINE ht_reduced ht_reduced_length(ht_vec3 v, ht_num length, int degrees)
{
    if (!HT_RARELY(ht_any(ht_is_long(length, degrees))))
        return ht_in_quarters(length, degrees);
    ht_reduced a = ht_reduce(length, degrees);
    a.rest = a.rest + ht_lost_length(v, length, degrees);
    return a;
}

/* A rotation vector as its axis and half its angle, with that half's cosine and sine. */
typedef struct {
    ht_vec3 axis;
    ht_num angle;
    ht_vec2 circle;
} ht_half_rotvec;

HT_INLINE ht_half_rotvec ht_half_of(ht_vec3 rotvec, int degrees, ht_context *c)
{
    /* Halving first keeps the length finite. */
    ht_vec3 v = ht_times(rotvec, ht_splat(0.5));
    ht_polar polar = ht_to_polar(v, c);
    ht_vec2 circle = ht_circle(ht_reduced_length(v, polar.length, degrees), degrees);
    ht_half_rotvec half = {polar.direction, polar.length, circle};
    return half;
}

/* exp of the pure quaternion v, in radians. */
HT_INLINE ht_quat ht_exp_of_half(ht_vec3 v, ht_context *c)
{
    ht_num z = ht_dot(v, v);
    ht_mask others = ht_out_of_reach(z);
    if (!ht_any(others))
        return ht_turn_about(v, ht_cos_sinc(z));
    /* The others are reduced, and then share the same series. Unless long, they are beside pi/2. */
    ht_polar polar = ht_to_polar(v, c);
    ht_reduced a = {ht_splat(1), ht_minus_quarter_turns(polar.length, ht_splat(1))};
    if (HT_RARELY(ht_any(ht_is_long(polar.length, 0))))
        a = ht_reduced_length(v, polar.length, 0);
    ht_vec2 half = ht_cos_sinc(ht_select(others, a.rest * a.rest, z));
    ht_vec2 circle = ht_plus_quarters(ht_pair(half.x, half.y * a.rest), a.quarters);
    half = ht_select_pair(others, circle, half);
    return ht_turn_about(ht_select_vec(others, polar.direction, v), half);
}

HT_INLINE ht_quat ht_exp(ht_vec3 rotvec, int degrees, ht_context *c)
{
    if (!degrees)
        return ht_exp_of_half(ht_times(rotvec, ht_halving(c)), c);
    ht_half_rotvec half = ht_half_of(rotvec, 1, c);
    return ht_turn_about(half.axis, half.circle);
}

/* The angle is in [0, pi]. The identity has the axis (0, 0, 0). */
HT_INLINE ht_axis_angle ht_to_axis_angle(ht_quat q, int degrees, ht_context *c)
{
    ht_polar v = ht_to_polar(q.v, c);
    ht_num half = ht_angle_of(ht_acute_slope(v.length, ht_abs(q.w)), degrees);
    ht_axis_angle turn = {ht_times(v.direction, ht_canonical_sign(q)), half + half};
    return turn;
}

/* The turn taken `times` times, in radians. */
HT_INLINE ht_quat ht_turn_times(ht_axis_angle turn, ht_num times, ht_context *c)
{
    ht_num h = turn.angle * (times * ht_splat(0.5));
    ht_vec2 half = ht_cos_sinc(h * h);
    ht_mask others = ht_out_of_reach(h * h);
    half.y = half.y * h;
    if (HT_RARELY(ht_any(others))) {
        ht_require_finite(h, c);
        half = ht_select_pair(others, ht_cos_sin(h, 0), half);
    }
    return ht_turn_about(turn.axis, half);
}

HT_INLINE ht_vec3 ht_log(ht_quat q, int degrees, ht_context *c)
{
    ht_axis_angle turn = ht_to_axis_angle(q, degrees, c);
    return ht_times(turn.axis, turn.angle);
}

/* Moves -pi to pi, for the range (-pi, pi]. */
HT_INLINE ht_num ht_half_open(ht_num angle, int degrees)
{
    ht_num limit = ht_splat(degrees ? 180 : HT_PI);
    return ht_select(ht_at_most(angle, -limit), limit, ht_plain_zero(angle));
}

HT_INLINE ht_num ht_minus_turns(ht_num angle, ht_num turns, int degrees)
{
    return degrees ? angle - turns * ht_splat(360)
                   : ht_minus_quarter_turns(angle, turns * ht_splat(4));
}

/* Into (-pi, pi], by whole turns of the true 2 pi. */
HT_INLINE ht_num ht_op_wrap_angle(ht_num angle, ht_context *c)
{
    const int degrees = c->options & HT_DEGREES;
    const ht_num limit = ht_splat(degrees ? 180 : HT_PI), one = ht_splat(1);
    if (HT_RARELY(ht_any(ht_is_vast(angle)))) {
        /* A copy, so that only this branch needs the angle in memory. */
        ht_num unwound = angle;
        ht_require_finite(angle, c);
        ht_unwind(&unwound, degrees);
        angle = unwound;
    }
    ht_num turns = ht_round(angle * ht_splat(degrees ? 1.0 / 360 : 0.5 / HT_PI));
    ht_num rest = ht_minus_turns(angle, turns, degrees);
    /* Beside an odd multiple of pi, the rounded quotient may count one turn too few or too many. */
    ht_mask beyond = ht_less(limit, ht_abs(rest));
    if (HT_RARELY(ht_any(beyond)))
        rest =
            ht_select(beyond, ht_minus_turns(angle, turns + ht_copysign(one, rest), degrees), rest);
    rest = ht_select(ht_at_most(ht_abs(angle), limit), angle, rest);
    return ht_select(ht_less(ht_abs(rest), limit), rest, limit);
}

/* The same turn with its axis on the side of the unit vector `side`, which the identity takes. */
HT_INLINE ht_axis_angle ht_on_side(ht_axis_angle turn, ht_vec3 side)
{
    ht_num sign = ht_minus_one_where(ht_is_negative(ht_dot(turn.axis, side)));
    turn.axis =
        ht_select_vec(ht_is_zero(turn.angle), side, ht_plain_zeros(ht_times(turn.axis, sign)));
    turn.angle = ht_plain_zero(turn.angle * sign);
    return turn;
}

HT_INLINE ht_quat ht_op_quat_from_rotvec(ht_vec3 v, ht_context *c)
{
    return ht_exp(v, ht_degrees(c), c);
}
HT_INLINE ht_vec3 ht_op_quat_to_rotvec(ht_quat q, ht_context *c)
{
    return ht_log(ht_well_scaled(q, c), ht_degrees(c), c);
}
HT_INLINE ht_vec3 ht_op_gibbs_from_rotvec(ht_vec3 v, ht_context *c)
{
    return ht_project(ht_exp(v, ht_degrees(c), c));
}
HT_INLINE ht_vec3 ht_op_gibbs_to_rotvec(ht_vec3 r, ht_context *c)
{
    return ht_log(ht_lift(r, c), ht_degrees(c), c);
}
HT_INLINE ht_num ht_op_unit_angle(ht_quat q, ht_context *c)
{
    return ht_to_axis_angle(q, ht_degrees(c), c).angle;
}
HT_INLINE ht_num ht_op_gibbs_angle(ht_vec3 r, ht_context *c)
{
    return ht_op_unit_angle(ht_lift(r, c), c);
}

/* The short arc of q, taken n times. In degrees, powers of quarter turns are exact. */
HT_INLINE ht_quat ht_op_unit_power(ht_quat q, ht_num n, ht_context *c)
{
    ht_axis_angle turn = ht_to_axis_angle(q, 1, c);
    ht_num half_angle = turn.angle * ht_splat(0.5) * n;
    ht_require_finite(half_angle, c);
    return ht_turn_about(turn.axis, ht_cos_sin(half_angle, 1));
}

/* The angle of p* q. Taking p off a q that is close to it is exact, and leaves the vector part as
 * it is, but without its cancellation. */
HT_INLINE ht_num ht_op_quat_distance(ht_quat p, ht_quat q, ht_context *c)
{
    p = ht_well_scaled(p, c);
    q = ht_well_scaled(q, c);
    ht_num w = ht_quat_dot(p, q), sign = ht_copysign(ht_splat(1), w);
    ht_quat gap = ht_quaternion(ht_sub(q.v, ht_times(p.v, sign)), q.w - p.w * sign);
    q = ht_select_quat(ht_less(ht_quat_dot(gap, gap), ht_quat_dot(q, q)), gap, q);
    return ht_op_unit_angle(ht_quaternion(ht_multiply(ht_conjugate(p), q).v, w), c);
}

/* 1 or 0. */
HT_INLINE ht_num ht_op_unit_is_close(ht_quat p, ht_quat q, ht_num limit, ht_context *c)
{
    ht_num distance = ht_op_unit_angle(ht_multiply(p, ht_conjugate(q)), c);
    return ht_select(ht_less(distance, limit), ht_splat(1), ht_splat(0));
}

HT_INLINE ht_quat ht_op_quat_slerp(ht_quat p, ht_quat q, ht_num t, ht_context *c)
{
    p = ht_well_scaled(p, c);
    q = ht_well_scaled(q, c);
    ht_axis_angle turn = ht_to_axis_angle(ht_multiply(ht_conjugate(p), q), 0, c);
    return ht_renormalize(ht_multiply(ht_normalize(p), ht_turn_times(turn, t, c)));
}

/* q, then a fraction of a rotation vector in q's own frame. */
HT_INLINE ht_quat ht_op_unit_advance(ht_quat q, ht_vec3 rotvec, ht_num fraction, ht_context *c)
{
    return ht_op_unit_compose(q, ht_exp(ht_times(rotvec, fraction), 0, c), c);
}

HT_INLINE ht_quat ht_op_unit_from_axis_angle(ht_vec3 axis, ht_num angle, ht_context *c)
{
    ht_reduced half = ht_half_reduced(angle, c);
    return ht_turn_about(ht_direction(axis, c), ht_circle(half, ht_degrees(c)));
}

HT_INLINE ht_quat ht_op_quat_from_axis_angle(ht_vec3 axis, ht_num angle, ht_context *c)
{
    return ht_op_unit_from_axis_angle(axis, angle, c);
}

HT_INLINE ht_axis_angle ht_op_unit_to_axis_angle(ht_quat q, ht_context *c)
{
    ht_axis_angle turn = ht_to_axis_angle(q, ht_degrees(c), c);
    turn.axis = ht_plain_zeros(turn.axis);
    turn.axis.x = ht_select(ht_is_zero(turn.angle), ht_splat(1), turn.axis.x);
    return turn;
}

HT_INLINE ht_axis_angle ht_op_unit_to_axis_angle_near(ht_quat q, ht_vec3 side, ht_context *c)
{
    ht_axis_angle turn = ht_on_side(ht_to_axis_angle(q, ht_degrees(c), c), ht_direction(side, c));
    turn.angle = ht_half_open(turn.angle, ht_degrees(c));
    return turn;
}

/* The twist about an axis: 2 atan2(n.v, w). About the rotation's own axis it is the signed angle of
 * Liang, "Efficient conversion from rotating matrix to rotation axis and angle by extending
 * Rodrigues' formula", equations 15 and 19. */
HT_INLINE ht_num ht_op_unit_angle_about(ht_quat q, ht_vec3 axis, ht_context *c)
{
    q = ht_canonical(q);
    ht_num half = ht_atan2(ht_dot(ht_direction(axis, c), q.v), q.w, ht_degrees(c));
    return ht_half_open(half + half, ht_degrees(c));
}

#endif
