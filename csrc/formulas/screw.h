/* Exponential coordinates of poses, and the 6x6 matrices over them. */
#ifndef HT_FORMULAS_SCREW_H
#define HT_FORMULAS_SCREW_H

#include "context.h"
#include "jacobian.h"
#include "matrix.h"
#include "pose.h"
#include "quaternion.h"
#include "rates.h"
#include "rotvec.h"
#include "vector.h"

typedef struct {
    ht_vec3 angular, linear;
} ht_twist;

/* With the rotation first, the matrix [[diagonal, 0], [corner, diagonal]]. */
typedef struct {
    ht_mat3 diagonal, corner;
} ht_mat6;

/* A pose's logarithm, with its angle and its axis apart. */
typedef struct {
    ht_axis_angle turn;
    ht_vec3 linear;
} ht_screw;

HT_INLINE ht_pose ht_screwed(ht_half_angle a, ht_vec3 linear)
{
    return ht_placed(ht_quaternion(ht_times(a.n, a.sin_h), a.cos_h),
                     ht_transform(ht_jacobian(a), linear));
}

/* The inverse Jacobian needs only h cot h, and the quaternion has the cotangent: w / |v|. */
HT_INLINE ht_screw ht_unscrew(ht_pose p, ht_context *c)
{
    ht_axis_angle turn = ht_to_axis_angle(p.q, 0, c);
    ht_num h = turn.angle * ht_splat(0.5);
    ht_num cotangent = ht_abs(p.q.w) / ht_sqrt(ht_dot(p.q.v, p.q.v));
    ht_num across = ht_select(ht_less(h * h, ht_splat(HT_EPSILON)), ht_splat(1), h * cotangent);
    ht_screw screw = {
        turn, ht_transform(ht_about_axis(turn.axis, across, ht_splat(1) - across, -h), p.t)};
    return screw;
}

/* The pose `times` times as far along the screw. */
HT_INLINE ht_pose ht_screw_times(ht_screw s, ht_num times, ht_context *c)
{
    return ht_screwed(ht_half_angle_times(s.turn, times, c), ht_times(s.linear, times));
}

HT_INLINE ht_twist ht_pose_log(ht_pose p, ht_context *c)
{
    ht_screw s = ht_unscrew(p, c);
    ht_twist twist = {ht_times(s.turn.axis, s.turn.angle), s.linear};
    return twist;
}

HT_INLINE ht_pose ht_op_pose_from_exp_coords(ht_twist xi, ht_context *c)
{
    return ht_screwed(ht_half_angle_of(xi.angular, c), xi.linear);
}

HT_INLINE ht_twist ht_op_pose_to_exp_coords(ht_pose p, ht_context *c)
{
    return ht_pose_log(ht_checked_pose(p, c), c);
}

HT_INLINE ht_pose ht_op_pose_plus(ht_pose p, ht_twist xi, ht_context *c)
{
    p = ht_checked_pose(p, c);
    if (c->options & HT_ALIGNED_FRAME)
        return ht_unit_pose(
            ht_placed(ht_multiply(ht_exp(xi.angular, 0, c), p.q), ht_add(p.t, xi.linear)));
    ht_pose step = ht_op_pose_from_exp_coords(xi, c);
    return ht_unit_pose(ht_in_world(c) ? ht_chain(step, p) : ht_chain(p, step));
}

HT_INLINE ht_twist ht_op_pose_minus(ht_pose a, ht_pose b, ht_context *c)
{
    a = ht_checked_pose(a, c);
    b = ht_checked_pose(b, c);
    if (c->options & HT_ALIGNED_FRAME) {
        ht_twist step = {ht_log(ht_multiply(a.q, ht_conjugate(b.q)), 0, c), ht_sub(a.t, b.t)};
        return step;
    }
    return ht_pose_log(ht_in_world(c) ? ht_chain(a, ht_undo(b)) : ht_seen_from(b, a), c);
}

/* The constant velocity that takes a to b in dt. */
HT_INLINE ht_twist ht_op_pose_velocity(ht_pose a, ht_pose b, ht_num dt, ht_context *c)
{
    ht_twist step = ht_op_pose_minus(b, a, c);
    ht_twist velocity = {ht_over(step.angular, dt), ht_over(step.linear, dt)};
    return velocity;
}

/* [[R, 0], [[t]x R, R]] */
HT_INLINE ht_mat6 ht_op_pose_adjoint(ht_pose p, ht_context *c)
{
    ht_mat3 turn = ht_to_matrix(ht_well_scaled(p.q, c));
    ht_mat6 m = {turn, ht_cross_columns(p.t, turn)};
    return m;
}

/* The adjoint of p, or of its inverse, times xi. */
HT_INLINE ht_twist ht_op_pose_apply_twist(ht_pose p, ht_twist xi, ht_context *c)
{
    ht_mat3 turn = ht_to_matrix(ht_as_applied(ht_well_scaled(p.q, c), c));
    ht_twist moved;
    ht_require_finite(ht_largest(xi.angular), c);
    moved.angular = ht_transform(turn, xi.angular);
    moved.linear = c->options & HT_INVERSE
                       ? ht_transform(turn, ht_sub(xi.linear, ht_cross(p.t, xi.angular)))
                       : ht_add(ht_transform(turn, xi.linear), ht_cross(p.t, moved.angular));
    return moved;
}

HT_INLINE ht_twist ht_swap_parts(ht_twist xi)
{
    ht_twist swapped = {xi.linear, xi.angular};
    return swapped;
}

/* A force moves as an angular velocity does, and a torque as a linear one. */
HT_INLINE ht_twist ht_op_pose_apply_wrench(ht_pose p, ht_twist w, ht_context *c)
{
    ht_twist moved = ht_swap_parts(ht_op_pose_apply_twist(p, ht_swap_parts(w), c));
    ht_require_finite(ht_largest(w.angular), c);
    return moved;
}

/* The corner of a Jacobian is the derivative of its diagonal block along the linear part v. That
 * block is a I + (1 - a) n n^T + s [n]x, for functions a and s of the angle. The part of v along n
 * changes the angle, and the rest tilts n. Every rate and ratio here is free of cancellation. */
typedef struct {
    ht_num a_rate, s_rate;
    ht_num outer_ratio, s_ratio; /* 1 - a and s, over the angle */
} ht_block_rates;

HT_INLINE ht_mat3 ht_corner(ht_vec3 n, ht_vec3 v, ht_block_rates rates)
{
    ht_num along = ht_dot(n, v), d = rates.a_rate * along;
    ht_vec3 across = ht_sub(v, ht_times(n, along));
    /* d I + w n^T + n w^T + [k]x */
    ht_vec3 w = ht_sub(ht_times(across, rates.outer_ratio), ht_times(n, d * ht_splat(0.5)));
    ht_vec3 k = ht_add(ht_times(n, rates.s_rate * along), ht_times(across, rates.s_ratio));
    ht_vec3 twice = ht_add(w, w);
    ht_num xy = w.x * n.y + w.y * n.x, xz = w.x * n.z + w.z * n.x, yz = w.y * n.z + w.z * n.y;
    return ht_matrix(ht_vec(d + twice.x * n.x, xy - k.z, xz + k.y),
                     ht_vec(xy + k.z, d + twice.y * n.y, yz - k.x),
                     ht_vec(xz - k.y, yz + k.x, d + twice.z * n.z));
}

/* The same diagonal, in a form that does not cancel where n lies near a coordinate axis. */
HT_INLINE ht_vec3 ht_corner_diagonal(ht_vec3 n, ht_vec3 v, ht_block_rates rates)
{
    ht_vec3 tilt = ht_each_times(ht_cross(n, ht_cross(v, n)), ht_add(n, n));
    return ht_plain_zeros(ht_add(ht_times(ht_off_axis(n), rates.a_rate * ht_dot(n, v)),
                                 ht_times(tilt, rates.outer_ratio)));
}

/* Here a = sinc 2h, and s = sinc h sin h. */
HT_INLINE ht_mat6 ht_op_pose_left_jacobian(ht_twist xi, ht_context *c)
{
    ht_half_angle a = ht_half_angle_of(xi.angular, c);
    ht_num bend = ht_bend(a), s_ratio = a.sinc_h * a.sinc_h * ht_splat(0.5);
    ht_block_rates rates = {bend - a.sinc_h * a.sin_h, a.sinc_h * a.cos_h - s_ratio, bend, s_ratio};
    ht_mat6 m = {ht_jacobian(a), ht_corner(a.n, xi.linear, rates)};
    return m;
}

/* Here a = h cot h, and s = -h. */
HT_INLINE ht_mat6 ht_op_pose_left_jacobian_inverse(ht_twist xi, ht_context *c)
{
    ht_half_angle a = ht_half_angle_of(xi.angular, c);
    ht_num outer_ratio = (a.cos_gap - a.sinc_gap) / ht_one_if_zero(a.sin_h + a.sin_h);
    ht_block_rates rates = {-ht_bend(a) / (a.sinc_h * a.sinc_h), ht_splat(-0.5), outer_ratio,
                            ht_splat(-0.5)};
    ht_mat6 m = {ht_jacobian_inverse(a), ht_corner(a.n, xi.linear, rates)};
    if (HT_RARELY(ht_any(ht_is_near_pole(a)))) {
        ht_vec3 diagonal = ht_corner_diagonal(a.n, xi.linear, rates);
        m.corner = ht_mend_diagonal(m.corner, ht_is_near_pole(a), a.n, diagonal);
    }
    return m;
}

/* The right Jacobian at xi is the left one at -xi, which transposes each block. */
HT_INLINE ht_mat6 ht_transpose_blocks(ht_mat6 m)
{
    ht_mat6 transposed = {ht_transpose(m.diagonal), ht_transpose(m.corner)};
    return transposed;
}

HT_INLINE ht_mat6 ht_op_pose_right_jacobian(ht_twist xi, ht_context *c)
{
    return ht_transpose_blocks(ht_op_pose_left_jacobian(xi, c));
}

HT_INLINE ht_mat6 ht_op_pose_right_jacobian_inverse(ht_twist xi, ht_context *c)
{
    return ht_transpose_blocks(ht_op_pose_left_jacobian_inverse(xi, c));
}

#endif
