/* Quaternion algebra. Operations named quat_* take any length; unit_* take what a Rotation holds.
 */
#ifndef HT_FORMULAS_QUATERNION_H
#define HT_FORMULAS_QUATERNION_H

#include "context.h"
#include "vector.h"

typedef struct {
    ht_vec3 v;
    ht_num w;
} ht_quat;

HT_INLINE ht_quat ht_quaternion(ht_vec3 v, ht_num w)
{
    ht_quat q = {v, w};
    return q;
}

HT_INLINE ht_quat ht_pure(ht_vec3 v) { return ht_quaternion(v, ht_splat(0)); }
HT_INLINE ht_quat ht_conjugate(ht_quat q) { return ht_quaternion(ht_negate(q.v), q.w); }
HT_INLINE ht_quat ht_quat_times(ht_quat q, ht_num k)
{
    return ht_quaternion(ht_times(q.v, k), q.w * k);
}
HT_INLINE ht_quat ht_quat_over(ht_quat q, ht_num k)
{
    return ht_quaternion(ht_over(q.v, k), q.w / k);
}
HT_INLINE ht_num ht_quat_largest(ht_quat q) { return ht_max(ht_largest(q.v), ht_abs(q.w)); }

HT_INLINE ht_num ht_quat_dot(ht_quat p, ht_quat q)
{
    return (p.v.x * q.v.x + p.v.y * q.v.y) + (p.v.z * q.v.z + p.w * q.w);
}

HT_INLINE ht_quat ht_select_quat(ht_mask where, ht_quat yes, ht_quat no)
{
    return ht_quaternion(ht_select_vec(where, yes.v, no.v), ht_select(where, yes.w, no.w));
}

/* Hamilton's product: "q, then p". Sums go in pairs, so that equal terms cancel exactly and
 * products of quarter turns stay exact. */
HT_INLINE ht_quat ht_multiply(ht_quat p, ht_quat q)
{
    return ht_quaternion(ht_add(ht_add(ht_times(q.v, p.w), ht_times(p.v, q.w)), ht_cross(p.v, q.v)),
                         (p.w * q.w - p.v.z * q.v.z) - (p.v.x * q.v.x + p.v.y * q.v.y));
}

/* For one point, this takes fewer operations than the matrix. */
HT_INLINE ht_vec3 ht_rotate_by_unit(ht_quat q, ht_vec3 p)
{
    ht_vec3 across = ht_cross(q.v, p);
    across = ht_add(across, across);
    return ht_add(ht_add(p, ht_times(across, q.w)), ht_cross(q.v, across));
}

/* Inside this range of squared lengths, products of four components are safe in either type. */
HT_INLINE ht_mask ht_badly_scaled(ht_quat q) { return ht_outside(ht_quat_dot(q, q), 1e-9, 1e9); }

HT_INLINE void ht_require_rotation(ht_num largest, ht_context *c)
{
    ht_fail(c, ht_not_finite(largest), HT_INFINITE);
    ht_fail(c, ht_is_zero(largest), HT_ZERO_QUAT);
}

/* The same rotation with a length near 1, exactly. This is where a quaternion is checked. */
HT_INLINE ht_quat ht_well_scaled(ht_quat q, ht_context *c)
{
    ht_mask extreme = ht_badly_scaled(q);
    if (HT_RARELY(ht_any(extreme))) {
        ht_num largest = ht_quat_largest(q);
        ht_require_rotation(largest, c);
        q = ht_quat_over(q, ht_select(extreme, ht_scale_of(largest), ht_splat(1)));
    }
    return q;
}

HT_INLINE ht_quat ht_normalize(ht_quat q)
{
    return ht_quat_times(q, ht_splat(1) / ht_sqrt(ht_quat_dot(q, q)));
}

/* For a length within rounding of 1, one Newton step does the work of a root and a division. */
HT_INLINE ht_quat ht_renormalize(ht_quat q)
{
    ht_num excess = (ht_quat_dot(q, q) - ht_splat(1)) * ht_splat(0.5);
    return ht_quaternion(ht_sub(q.v, ht_times(q.v, excess)), q.w - q.w * excess);
}

/* The sign of the first nonzero component, in the order w, x, y, z. */
HT_INLINE ht_num ht_canonical_sign(ht_quat q)
{
    ht_num first = q.w;
    if (HT_RARELY(ht_any(ht_is_zero(first)))) {
        first = ht_select(ht_is_zero(first), q.v.x, first);
        first = ht_select(ht_is_zero(first), q.v.y, first);
        first = ht_select(ht_is_zero(first), q.v.z, first);
    }
    return ht_copysign(ht_splat(1), first);
}

HT_INLINE ht_quat ht_canonical(ht_quat q) { return ht_quat_times(q, ht_canonical_sign(q)); }

HT_INLINE ht_quat ht_op_quat_normalize(ht_quat q, ht_context *c)
{
    return ht_normalize(ht_well_scaled(q, c));
}
HT_INLINE ht_quat ht_op_quat_inverse(ht_quat q, ht_context *c)
{
    return ht_assumes_valid(c) ? ht_conjugate(q) : ht_op_quat_normalize(ht_conjugate(q), c);
}

HT_INLINE ht_quat ht_op_quat_compose(ht_quat p, ht_quat q, ht_context *c)
{
    ht_quat product = ht_multiply(p, q);
    if (ht_assumes_valid(c))
        return product;
    /* Lengths multiply, so one look at the product checks both factors. */
    ht_mask extreme = ht_badly_scaled(product);
    if (HT_RARELY(ht_any(extreme))) {
        p = ht_well_scaled(p, c);
        q = ht_well_scaled(q, c);
        product = ht_select_quat(extreme, ht_multiply(p, q), product);
    }
    return ht_normalize(product);
}

HT_INLINE ht_quat ht_op_quat_relative(ht_quat p, ht_quat q, ht_context *c)
{
    return ht_op_quat_compose(ht_conjugate(p), q, c);
}

/* Plain algebra, for callers to whom a quaternion's length matters. */
HT_INLINE ht_quat ht_op_quat_product(ht_quat p, ht_quat q, ht_context *c)
{
    ht_require_finite(ht_max(ht_quat_largest(p), ht_quat_largest(q)), c);
    return ht_multiply(p, q);
}

HT_INLINE ht_quat ht_op_quat_reciprocal(ht_quat q, ht_context *c)
{
    ht_num largest = ht_quat_largest(q), scale = ht_scale_of(largest);
    ht_require_rotation(largest, c);
    q = ht_quat_over(q, scale);
    return ht_quat_over(ht_quat_over(ht_conjugate(q), ht_quat_dot(q, q)), scale);
}

HT_INLINE ht_quat ht_op_unit_from_quat(ht_quat q, ht_context *c)
{
    return ht_op_quat_normalize(q, c);
}

/* Like unit_from_quat, but a quaternion that is already a unit keeps its bits. */
HT_INLINE ht_quat ht_op_unit_restore(ht_quat q, ht_context *c)
{
    ht_mask changed = ht_outside(ht_quat_dot(q, q), 1 - 8 * HT_EPSILON, 1 + 8 * HT_EPSILON);
    return ht_any(changed) ? ht_select_quat(changed, ht_op_quat_normalize(q, c), q) : q;
}

HT_INLINE ht_quat ht_op_unit_to_quat(ht_quat q, ht_context *c)
{
    return c->options & HT_CANONICAL ? ht_canonical(q) : q;
}

HT_INLINE ht_quat ht_op_unit_inverse(ht_quat q, ht_context *c)
{
    (void)c;
    return ht_conjugate(q);
}

HT_INLINE ht_quat ht_op_unit_compose(ht_quat p, ht_quat q, ht_context *c)
{
    (void)c;
    return ht_renormalize(ht_multiply(p, q));
}

#endif
