/* Jacobians of the exponential map, in terms of the axis n and the half angle h. */
#ifndef HT_FORMULAS_JACOBIAN_H
#define HT_FORMULAS_JACOBIAN_H

#include "coefficients.h"
#include "context.h"
#include "matrix.h"
#include "rotvec.h"
#include "trigonometry.h"
#include "vector.h"

typedef struct {
    ht_vec3 n;
    ht_num h, sin_h, cos_h, sinc_h;
    ht_num sinc_gap, cos_gap; /* 1 - sinc h and 1 - cos h, without cancellation */
} ht_half_angle;

HT_INLINE ht_half_angle ht_with_series(ht_half_rotvec half)
{
    ht_half_angle a;
    a.n = half.axis;
    a.h = half.angle;
    a.cos_h = half.circle.x;
    a.sin_h = half.circle.y;
    /* The series are the ones behind the sine and the cosine, less their first term. */
    ht_mask in_reach = ht_less(a.h, ht_splat(HT_PI / 4));
    ht_num x = ht_min(a.h, ht_splat(1)), z = x * x;
    ht_num sinc = a.sin_h / ht_one_if_zero(a.h);
    a.sinc_gap = ht_select(in_reach, -z * ht_sin_tail(z), ht_splat(1) - sinc);
    a.cos_gap =
        ht_select(in_reach, z * (ht_splat(0.5) - z * ht_cos_tail(z)), ht_splat(1) - a.cos_h);
    a.sinc_h = ht_select(in_reach, ht_splat(1) - a.sinc_gap, sinc);
    return a;
}

HT_INLINE ht_half_angle ht_half_angle_of(ht_vec3 rotvec, ht_context *c)
{
    return ht_with_series(ht_half_of(rotvec, 0, c));
}

/* Of a turn taken `times` times. Going through its rotation vector would round the angle twice. */
HT_INLINE ht_half_angle ht_half_angle_times(ht_axis_angle turn, ht_num times, ht_context *c)
{
    ht_num h = turn.angle * ht_splat(0.5) * ht_abs(times);
    ht_require_finite(h, c);
    ht_half_rotvec half = {ht_times(turn.axis, ht_copysign(ht_splat(1), times)), h,
                           ht_cos_sin(h, 0)};
    return ht_with_series(half);
}

/* 1 - sinc(2 h) */
HT_INLINE ht_num ht_whole_sinc_gap(ht_half_angle a) { return a.sinc_gap + a.sinc_h * a.cos_gap; }

/* The same over the angle 2 h. */
HT_INLINE ht_num ht_bend(ht_half_angle a)
{
    return ht_whole_sinc_gap(a) / ht_one_if_zero(a.h + a.h);
}

/* identity I + outer n n^T + skew [n]x */
HT_INLINE ht_mat3 ht_about_axis(ht_vec3 n, ht_num identity, ht_num outer, ht_num skew)
{
    ht_vec3 o = ht_times(n, outer), s = ht_times(n, skew);
    return ht_matrix(ht_vec(identity + o.x * n.x, o.x * n.y - s.z, o.x * n.z + s.y),
                     ht_vec(o.x * n.y + s.z, identity + o.y * n.y, o.y * n.z - s.x),
                     ht_vec(o.x * n.z - s.y, o.y * n.z + s.x, identity + o.z * n.z));
}

HT_INLINE ht_mat3 ht_jacobian(ht_half_angle a)
{
    return ht_about_axis(a.n, a.sinc_h * a.cos_h, ht_whole_sinc_gap(a), a.sinc_h * a.sin_h);
}

/* Near a whole turn, the inverse's factor h cot h is huge across the axis, and 1 along it. */
HT_INLINE ht_mask ht_is_near_pole(ht_half_angle a)
{
    return ht_less(ht_abs(a.sinc_h) * ht_splat(4), ht_abs(a.cos_h));
}

/* 1 - n^2 for each component of a unit vector, without cancellation. */
HT_INLINE ht_vec3 ht_off_axis(ht_vec3 n)
{
    ht_vec3 squares = ht_each_times(n, n);
    return ht_add(ht_cycle(squares, 1), ht_cycle(squares, 2));
}

/* There, a diagonal entry cancels if its coordinate axis lies near n. This replaces those. */
HT_INLINE ht_mat3 ht_mend_diagonal(ht_mat3 m, ht_mask near_pole, ht_vec3 n, ht_vec3 diagonal)
{
    const ht_num close = ht_splat(0.875);
    m.x.x = ht_select(ht_and(near_pole, ht_less(close, n.x * n.x)), diagonal.x, m.x.x);
    m.y.y = ht_select(ht_and(near_pole, ht_less(close, n.y * n.y)), diagonal.y, m.y.y);
    m.z.z = ht_select(ht_and(near_pole, ht_less(close, n.z * n.z)), diagonal.z, m.z.z);
    return m;
}

HT_INLINE ht_mat3 ht_jacobian_inverse(ht_half_angle a)
{
    ht_num across = a.cos_h / a.sinc_h;
    ht_mat3 m = ht_about_axis(a.n, across, (a.cos_gap - a.sinc_gap) / a.sinc_h, -a.h);
    if (HT_RARELY(ht_any(ht_is_near_pole(a)))) {
        ht_vec3 diagonal = ht_add(ht_each_times(a.n, a.n), ht_times(ht_off_axis(a.n), across));
        m = ht_mend_diagonal(m, ht_is_near_pole(a), a.n, diagonal);
    }
    return m;
}

/* The left Jacobian: exp(v + d) = exp(J d) exp(v), to first order. The right one is its transpose.
 */
HT_INLINE ht_mat3 ht_op_left_jacobian(ht_vec3 v, ht_context *c)
{
    return ht_jacobian(ht_half_angle_of(v, c));
}

HT_INLINE ht_mat3 ht_op_left_jacobian_inverse(ht_vec3 v, ht_context *c)
{
    return ht_jacobian_inverse(ht_half_angle_of(v, c));
}

HT_INLINE ht_mat3 ht_op_right_jacobian(ht_vec3 v, ht_context *c)
{
    return ht_transpose(ht_op_left_jacobian(v, c));
}
HT_INLINE ht_mat3 ht_op_right_jacobian_inverse(ht_vec3 v, ht_context *c)
{
    return ht_transpose(ht_op_left_jacobian_inverse(v, c));
}

/* (d/dt J_r(v)) v', the part of the body's angular acceleration that v'' does not give. */
HT_INLINE ht_vec3 ht_jacobian_drift(ht_half_angle a, ht_vec3 velocity)
{
    ht_vec3 across = ht_cross(a.n, velocity);
    ht_num bend = ht_bend(a);
    ht_vec3 from_growth =
        ht_add(ht_times(across, a.sinc_h * (a.cos_gap - a.sinc_gap)),
               ht_times(ht_cross(a.n, across), a.sinc_h * a.sin_h - ht_splat(3) * bend));
    return ht_add(ht_times(from_growth, ht_dot(a.n, velocity)),
                  ht_times(ht_cross(velocity, across), bend));
}

#endif
