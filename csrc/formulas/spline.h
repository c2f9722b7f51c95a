/* One piece of a rotation spline: knot (x) exp(v(t)), where v(t) = t (c.x + t (c.y + t c.z)) and
 * t is the time since the knot. Rates are in the body frame. */
#ifndef HT_FORMULAS_SPLINE_H
#define HT_FORMULAS_SPLINE_H

#include "context.h"
#include "jacobian.h"
#include "matrix.h"
#include "pose.h"
#include "quaternion.h"
#include "rotvec.h"
#include "screw.h"
#include "vector.h"

/* v(t) / t, v''(t) / 2 and v'(t). */
HT_INLINE ht_vec3 ht_cubic_slope(ht_mat3 cubic, ht_num t)
{
    return ht_add(cubic.x, ht_times(ht_add(cubic.y, ht_times(cubic.z, t)), t));
}
HT_INLINE ht_vec3 ht_cubic_half_curvature(ht_mat3 cubic, ht_num t)
{
    return ht_add(cubic.y, ht_times(cubic.z, ht_splat(3) * t));
}

HT_INLINE ht_vec3 ht_cubic_velocity(ht_mat3 cubic, ht_num t)
{
    return ht_add(cubic.x, ht_times(ht_add(cubic.y, ht_cubic_half_curvature(cubic, t)), t));
}

HT_INLINE ht_vec3 ht_cubic_value(ht_mat3 cubic, ht_num t)
{
    return ht_times(ht_cubic_slope(cubic, t), t);
}

HT_INLINE ht_vec3 ht_cubic_acceleration(ht_mat3 cubic, ht_num t)
{
    return ht_times(ht_cubic_half_curvature(cubic, t), ht_splat(2));
}

/* The cubic that goes by `step` in dt, with the given derivatives at its two ends. */
HT_INLINE ht_mat3 ht_op_spline_position_piece(ht_vec3 step, ht_vec3 start, ht_vec3 end, ht_num dt,
                                              ht_context *c)
{
    ht_vec3 mean = ht_over(step, dt);
    ht_vec3 early = ht_sub(start, mean);
    ht_vec3 both = ht_add(early, ht_sub(end, mean));
    (void)c;
    return ht_matrix(start, ht_over(ht_add(early, both), -dt), ht_over(ht_over(both, dt), dt));
}

/* The piece that turns by `rotvec` in dt, with the given body rates at its two ends. */
HT_INLINE ht_mat3 ht_op_spline_piece(ht_vec3 rotvec, ht_vec3 start, ht_vec3 end, ht_num dt,
                                     ht_context *c)
{
    end = ht_transform(ht_op_right_jacobian_inverse(rotvec, c), end);
    return ht_op_spline_position_piece(rotvec, start, end, dt, c);
}

HT_INLINE ht_quat ht_op_spline_rotation(ht_quat knot, ht_mat3 cubic, ht_num t, ht_context *c)
{
    return ht_op_unit_advance(knot, ht_cubic_slope(cubic, t), t, c);
}

/* In the next two, `turn` is that of v(t). */

HT_INLINE ht_vec3 ht_rate_in_body(ht_half_angle turn, ht_mat3 cubic, ht_num t)
{
    return ht_transform(ht_transpose(ht_jacobian(turn)), ht_cubic_velocity(cubic, t));
}

HT_INLINE ht_vec3 ht_acceleration_in_body(ht_half_angle turn, ht_mat3 cubic, ht_num t)
{
    return ht_add(ht_transform(ht_transpose(ht_jacobian(turn)), ht_cubic_acceleration(cubic, t)),
                  ht_jacobian_drift(turn, ht_cubic_velocity(cubic, t)));
}

HT_INLINE ht_vec3 ht_op_spline_rate(ht_mat3 cubic, ht_num t, ht_context *c)
{
    return ht_rate_in_body(ht_half_angle_of(ht_cubic_value(cubic, t), c), cubic, t);
}

HT_INLINE ht_vec3 ht_op_spline_acceleration(ht_mat3 cubic, ht_num t, ht_context *c)
{
    return ht_acceleration_in_body(ht_half_angle_of(ht_cubic_value(cubic, t), c), cubic, t);
}

/* A piece of a pose spline. The position is the knot's plus a cubic, along the world's axes. */
typedef struct {
    ht_pose knot;
    ht_mat3 rotvec, position;
} ht_pose_piece;

HT_INLINE ht_pose ht_op_spline_pose(ht_pose_piece piece, ht_num t, ht_context *c)
{
    return ht_placed(ht_op_spline_rotation(piece.knot.q, piece.rotvec, t, c),
                     ht_add(piece.knot.t, ht_cubic_value(piece.position, t)));
}

/* `angular` is along the body's axes, and `linear` along the world's. Gives both along the body's,
 * or along the world's under HT_ALIGNED_FRAME. */
HT_INLINE ht_twist ht_along_same_axes(ht_quat knot, ht_half_angle turn, ht_vec3 angular,
                                      ht_vec3 linear, const ht_context *c)
{
    ht_quat q = ht_multiply(knot, ht_quaternion(ht_times(turn.n, turn.sin_h), turn.cos_h));
    ht_twist both = {angular, linear};
    if (c->options & HT_ALIGNED_FRAME)
        both.angular = ht_rotate_by_unit(q, angular);
    else
        both.linear = ht_rotate_by_unit(ht_conjugate(q), linear);
    return both;
}

HT_INLINE ht_twist ht_op_spline_pose_velocity(ht_pose_piece piece, ht_num t, ht_context *c)
{
    ht_half_angle turn = ht_half_angle_of(ht_cubic_value(piece.rotvec, t), c);
    return ht_along_same_axes(piece.knot.q, turn, ht_rate_in_body(turn, piece.rotvec, t),
                              ht_cubic_velocity(piece.position, t), c);
}

HT_INLINE ht_twist ht_op_spline_pose_acceleration(ht_pose_piece piece, ht_num t, ht_context *c)
{
    ht_half_angle turn = ht_half_angle_of(ht_cubic_value(piece.rotvec, t), c);
    return ht_along_same_axes(piece.knot.q, turn, ht_acceleration_in_body(turn, piece.rotvec, t),
                              ht_cubic_acceleration(piece.position, t), c);
}

#endif
