/* Euler angles, and Davenport's generalisation to other axes.
 * They are read straight from the quaternion. For a published method of that kind, see Bernardes
 * and Viollet, "Quaternion to Euler angles conversion: a direct, general and computationally
 * efficient method", PLoS ONE 17(11), 2022. */
#ifndef HT_FORMULAS_EULER_H
#define HT_FORMULAS_EULER_H

#include "context.h"
#include "matrix.h"
#include "quaternion.h"
#include "rotvec.h"
#include "trigonometry.h"
#include "vector.h"

/* q (x) (a turn about a coordinate axis), given the cosine and sine of half its angle. */
HT_INLINE ht_quat ht_then_about(ht_quat q, int axis, ht_vec2 half, const ht_context *c)
{
    ht_vec3 v = ht_cycle(q.v, axis);
    /* On the other side, for fixed axes, only the cross product changes sign. */
    ht_num across = c->options & HT_EXTRINSIC ? -half.y : half.y;
    ht_vec3 turned = ht_vec(half.x * v.x + half.y * q.w, half.x * v.y + across * v.z,
                            half.x * v.z - across * v.y);
    return ht_quaternion(ht_cycle(turned, axis == 0 ? 0 : 3 - axis), half.x * q.w - half.y * v.x);
}

HT_INLINE ht_quat ht_about(int axis, ht_vec2 half)
{
    return ht_quaternion(
        ht_cycle(ht_vec(half.y, ht_splat(0), ht_splat(0)), axis == 0 ? 0 : 3 - axis), half.x);
}

HT_INLINE ht_quat ht_op_quat_from_angle(ht_num angle, ht_context *c)
{
    return ht_about(HT_AXIS(c->options, 0), ht_circle(ht_half_reduced(angle, c), ht_degrees(c)));
}

HT_INLINE ht_quat ht_op_quat_from_euler2(ht_vec2 angles, ht_context *c)
{
    ht_reduced second = ht_half_reduced(angles.y, c);
    ht_quat q = ht_op_quat_from_angle(angles.x, c);
    return ht_then_about(q, HT_AXIS(c->options, 1), ht_circle(second, ht_degrees(c)), c);
}

/* Each stage is done for all the angles before the next, so that the CPU can overlap the three. */
HT_INLINE ht_quat ht_op_quat_from_euler(ht_vec3 angles, ht_context *c)
{
    const int degrees = ht_degrees(c);
    ht_reduced x = ht_half_reduced(angles.x, c), y = ht_half_reduced(angles.y, c);
    ht_reduced z = ht_half_reduced(angles.z, c);
    ht_vec2 first = ht_circle(x, degrees), second = ht_circle(y, degrees);
    ht_vec2 third = ht_circle(z, degrees);
    ht_quat q = ht_about(HT_AXIS(c->options, 0), first);
    q = ht_then_about(q, HT_AXIS(c->options, 1), second, c);
    return ht_renormalize(ht_then_about(q, HT_AXIS(c->options, 2), third, c));
}

/* Turns about the fixed axes i, j and i again. The middle angle is left as a point of the plane. */
typedef struct {
    ht_num first, last;
    ht_vec2 middle;
} ht_proper_angles;

/* An angle of +-limit takes the sign of `side`, or where that is zero, of `otherwise`. */
HT_INLINE ht_num ht_sided(ht_num angle, ht_num limit, ht_num side, ht_num otherwise)
{
    ht_mask at_limit = ht_equal(ht_abs(angle), limit);
    if (!HT_RARELY(ht_any(at_limit)))
        return angle;
    side = ht_select(ht_is_zero(side), otherwise, side);
    return ht_select(at_limit, ht_copysign(limit, side), angle);
}

/* With k = i x j, the complex numbers sum = w + i q_i and difference = q_j + i q_k have the
 * arguments (last + first) / 2 and (last - first) / 2, and their lengths give the middle angle.
 * Taking arguments of their products needs no wrapping, and stays accurate however short one of
 * them is.
 *
 * Gimbal lock is where one is lost in rounding, `tolerance` times the other. Only there is it
 * replaced, by the value that makes the caller's third angle zero. */
HT_INLINE ht_proper_angles ht_to_proper_angles(ht_vec2 sum, ht_vec2 difference, double tolerance,
                                               ht_context *c)
{
    ht_proper_angles angles;
    const int extrinsic = c->options & HT_EXTRINSIC;
    ht_num along = sum.x * sum.x + sum.y * sum.y;
    ht_num across = difference.x * difference.x + difference.y * difference.y;
    angles.middle = ht_pair(along - across, ht_splat(2) * ht_sqrt(along * across));

    ht_mask locked =
        ht_at_most(ht_min(along, across), ht_max(along, across) * ht_splat(tolerance * tolerance));
    if (HT_RARELY(ht_any(locked))) {
        ht_vec2 kept = ht_select_pair(ht_less(across, along), sum, difference);
        ht_vec2 mirrored = ht_pair(kept.x, extrinsic ? -kept.y : kept.y);
        sum = ht_select_pair(ht_and(locked, ht_less(along, across)), mirrored, sum);
        difference = ht_select_pair(ht_and(locked, ht_less(across, along)), mirrored, difference);
        angles.middle.y = ht_select(locked, ht_splat(0), angles.middle.y);
        c->gimbal_lock |= ht_any(ht_and(locked, ht_not(c->gaps)));
    }
    ht_num xx = sum.x * difference.x, yy = sum.y * difference.y;
    ht_num yx = sum.y * difference.x, xy = sum.x * difference.y;
    /* Both divisions start before either series. */
    ht_slope first = ht_slope_of(yx - xy, xx + yy), last = ht_slope_of(yx + xy, xx - yy);
    angles.first = ht_copysign(ht_angle_of(first, ht_degrees(c)), yx - xy);
    angles.last = ht_copysign(ht_angle_of(last, ht_degrees(c)), yx + xy);

    /* At 180 degrees the quaternion's sign, and not the rounding, chooses between pi and -pi, as in
     * SciPy, so that both read back as they were given. */
    ht_num limit = ht_splat(ht_degrees(c) ? 180 : HT_PI);
    angles.first = ht_sided(angles.first, limit, sum.y, -sum.x);
    angles.last = ht_sided(angles.last, limit, sum.y, ht_splat(1));
    /* A caller's fused multiply-add may leave a residue where the products above cancel. */
    if (extrinsic)
        angles.last = ht_select(locked, ht_splat(0), angles.last);
    else
        angles.first = ht_select(locked, ht_splat(0), angles.first);
    return angles;
}

/* Turns about moving axes are turns about fixed axes in the opposite order. */
HT_INLINE ht_vec3 ht_in_order(ht_num first, ht_num middle, ht_num last, const ht_context *c)
{
    return ht_plain_zeros(c->options & HT_EXTRINSIC ? ht_vec(first, middle, last)
                                                    : ht_vec(last, middle, first));
}

HT_INLINE ht_vec3 ht_op_quat_to_euler(ht_quat q, ht_context *c)
{
    const int i = HT_AXIS(c->options, c->options & HT_EXTRINSIC ? 0 : 2),
              j = HT_AXIS(c->options, 1);
    const int proper = HT_AXIS(c->options, 0) == HT_AXIS(c->options, 2);
    const ht_num handedness = ht_splat(j == (i + 1) % 3 ? 1 : -1);
    q = ht_well_scaled(q, c);
    ht_num qi = ht_component(q.v, i), qj = ht_component(q.v, j);
    ht_num qk = ht_component(q.v, 3 - i - j) * handedness;

    /* With three different axes, a quarter turn about j takes the last onto the first. */
    ht_vec2 sum = proper ? ht_pair(q.w, qi) : ht_pair(q.w - qj, qi + qk);
    ht_vec2 difference = proper ? ht_pair(qj, qk) : ht_pair(qj + q.w, qk - qi);
    ht_proper_angles angles = ht_to_proper_angles(sum, difference, 2 * HT_EPSILON, c);
    if (!proper) {
        /* Take that quarter turn off again. This form of the sine keeps small angles accurate. */
        angles.middle = ht_pair(angles.middle.y, ht_splat(4) * (q.w * qj - qi * qk));
        angles.last = angles.last * handedness;
    }
    return ht_in_order(angles.first, ht_atan2(angles.middle.y, angles.middle.x, ht_degrees(c)),
                       angles.last, c);
}

/* With the axes known, the compiler drops the work for the other two angles. */
HT_INLINE ht_num ht_op_quat_yaw(ht_quat q, ht_context *c)
{
    ht_context zyx = *c;
    zyx.options = (c->options & HT_DEGREES) | HT_AXES(2, 1, 0);
    ht_num yaw = ht_op_quat_to_euler(q, &zyx).x;
    c->status = zyx.status;
    return yaw;
}

/* For unit vectors. The tolerance is SciPy's. */
HT_INLINE void ht_require_perpendicular(ht_vec3 a, ht_vec3 b, ht_context *c)
{
    ht_fail(c, ht_at_most(ht_splat(1e-7), ht_abs(ht_dot(a, b))), HT_NOT_PERPENDICULAR);
}

/* q, followed by the next turn of a Davenport sequence. */
HT_INLINE ht_quat ht_op_unit_davenport_turn(ht_quat q, ht_vec3 previous, ht_vec3 axis, ht_num angle,
                                            ht_context *c)
{
    ht_reduced half = ht_half_reduced(angle, c);
    axis = ht_direction(axis, c);
    ht_require_perpendicular(ht_direction(previous, c), axis, c);
    ht_quat turn = ht_turn_about(axis, ht_circle(half, ht_degrees(c)));
    return ht_renormalize(c->options & HT_EXTRINSIC ? ht_multiply(turn, q) : ht_multiply(q, turn));
}

HT_INLINE ht_vec3 ht_op_unit_to_davenport(ht_quat q, ht_mat3 axes, ht_context *c)
{
    const int extrinsic = c->options & HT_EXTRINSIC;
    ht_vec3 i = ht_direction(extrinsic ? axes.x : axes.z, c), j = ht_direction(axes.y, c);
    ht_vec3 last = ht_direction(extrinsic ? axes.z : axes.x, c);
    ht_require_perpendicular(i, j, c);
    ht_require_perpendicular(j, last, c);

    /* A turn about j by an offset in [0, pi] takes the last axis onto the first; reverse j if need
     * be. */
    ht_vec2 offset = ht_pair(ht_dot(last, i), ht_dot(j, ht_cross(last, i)));
    ht_num side = ht_minus_one_where(ht_less(offset.y, ht_splat(-2 * HT_EPSILON)));
    j = ht_times(j, side);
    offset.y = ht_abs(offset.y);
    ht_num longer = ht_splat(1) + ht_abs(offset.x);
    ht_vec2 half = ht_select_pair(ht_is_negative(offset.x), ht_pair(offset.y, longer),
                                  ht_pair(longer, offset.y));
    q = ht_multiply(ht_turn_about(j, half), q);

    /* What the lock drops adds to the rounding of the change of axes, so it is narrower than for
     * Euler angles. */
    ht_proper_angles angles = ht_to_proper_angles(
        ht_pair(q.w, ht_dot(q.v, i)), ht_pair(ht_dot(q.v, j), ht_dot(q.v, ht_cross(i, j))),
        1.75 * HT_EPSILON, c);
    ht_vec2 m = angles.middle;
    ht_num middle =
        ht_atan2(m.y * offset.x - m.x * offset.y, m.x * offset.x + m.y * offset.y, ht_degrees(c));
    return ht_in_order(angles.first, middle * side, angles.last, c);
}

#endif
