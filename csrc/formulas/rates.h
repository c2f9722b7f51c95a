/* Changes in the body's frame or the world's: steps, rates, and gyroscope samples.
 * The world-frame rates of a quaternion and of a matrix are as in Wikipedia, "Rotation formalisms
 * in three dimensions". */
#ifndef HT_FORMULAS_RATES_H
#define HT_FORMULAS_RATES_H

#include "context.h"
#include "gibbs.h"
#include "matrix.h"
#include "quaternion.h"
#include "rotvec.h"
#include "vector.h"

HT_INLINE int ht_in_world(const ht_context *c) { return c->options & HT_WORLD_FRAME; }

/* q followed by `change`, which is given in the frame that the options name. */
HT_INLINE ht_quat ht_in_frame(ht_quat q, ht_quat change, const ht_context *c)
{
    return ht_in_world(c) ? ht_multiply(change, q) : ht_multiply(q, change);
}

HT_INLINE ht_quat ht_op_quat_plus(ht_quat q, ht_vec3 v, ht_context *c)
{
    q = ht_well_scaled(q, c);
    return ht_normalize(ht_in_frame(q, ht_exp(v, ht_degrees(c), c), c));
}

HT_INLINE ht_vec3 ht_op_quat_minus(ht_quat p, ht_quat q, ht_context *c)
{
    p = ht_well_scaled(p, c);
    return ht_log(ht_in_frame(ht_conjugate(ht_well_scaled(q, c)), p, c), ht_degrees(c), c);
}

/* (omega +- r x omega + r (r.omega)) / 2 */
HT_INLINE ht_vec3 ht_op_gibbs_rate(ht_vec3 r, ht_vec3 omega, ht_context *c)
{
    ht_fail(c, ht_is_zero(ht_lift(r, c).w), HT_HALF_TURN);
    ht_require_finite(ht_largest(omega), c);
    ht_vec3 half = ht_times(omega, ht_splat(0.5));
    ht_vec3 cross = ht_in_world(c) ? ht_cross(half, r) : ht_cross(r, half);
    return ht_add(ht_add(half, cross), ht_times(r, ht_dot(r, half)));
}

HT_INLINE ht_quat ht_op_quat_rate(ht_quat q, ht_vec3 omega, ht_context *c)
{
    ht_require_rotation(ht_quat_largest(q), c);
    ht_require_finite(ht_largest(omega), c);
    return ht_in_frame(q, ht_pure(ht_times(omega, ht_splat(0.5))), c);
}

HT_INLINE ht_mat3 ht_op_skew(ht_vec3 v, ht_context *c)
{
    const ht_num zero = ht_splat(0);
    const ht_vec3 minus = ht_sub(ht_fill(0), v);
    ht_require_finite(ht_largest(v), c);
    return ht_matrix(ht_vec(zero, minus.z, v.y), ht_vec(v.z, zero, minus.x),
                     ht_vec(minus.y, v.x, zero));
}

/* M [omega]x or [omega]x M, for M as it is: an integrator's drifted state is not projected. */
HT_INLINE ht_mat3 ht_op_matrix_rate(ht_mat3 m, ht_vec3 omega, ht_context *c)
{
    if (HT_RARELY(ht_any(ht_is_far(ht_squared_defect(m)))))
        ht_checked_matrix(m, c);
    ht_require_finite(ht_largest(omega), c);
    if (!ht_in_world(c))
        return ht_matrix(ht_cross(m.x, omega), ht_cross(m.y, omega), ht_cross(m.z, omega));
    return ht_cross_columns(omega, m);
}

/* Constant rates about three axes at once are one turn by the rotation vector omega dt: Tomazic and
 * Stancin, "Simultaneous Orthogonal Rotations Angle" (2011), equations 16 to 18. */
HT_INLINE ht_quat ht_op_gyro_step(ht_vec3 omega, ht_num dt, ht_context *c)
{
    return ht_exp(ht_times(omega, dt), ht_degrees(c), c);
}

/* The step, corrected for the change of direction since the one before. A rate that changes
 * linearly, with these two means, adds (previous x omega) dt^3 / (6 (previous_dt + dt)). */
HT_INLINE ht_quat ht_op_gyro_coning_step(ht_vec3 previous, ht_vec3 omega, ht_num previous_dt,
                                         ht_num dt, ht_context *c)
{
    ht_vec3 step = ht_times(omega, dt);
    ht_vec3 coning = ht_cross(ht_times(previous, dt), step);
    double sixth = (ht_in_world(c) ? -1.0 : 1.0) / 6 * (ht_degrees(c) ? HT_PI / 180 : 1);
    ht_num factor = ht_splat(sixth) / (previous_dt / dt + ht_splat(1));
    return ht_exp(ht_add(step, ht_times(coning, factor)), ht_degrees(c), c);
}

/* The constant rate that takes p to q in dt, along the short arc. */
HT_INLINE ht_vec3 ht_op_gyro_rate(ht_quat p, ht_quat q, ht_num dt, ht_context *c)
{
    return ht_over(ht_log(ht_in_frame(ht_conjugate(p), q, c), ht_degrees(c), c), dt);
}

HT_INLINE ht_vec3 ht_op_quat_gyro_rate(ht_quat p, ht_quat q, ht_num dt, ht_context *c)
{
    p = ht_op_quat_normalize(p, c);
    return ht_op_gyro_rate(p, ht_op_quat_normalize(q, c), dt, c);
}

#endif
