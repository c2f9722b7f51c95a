/* Numbers and three-vectors. */
#ifndef HT_FORMULAS_VECTOR_H
#define HT_FORMULAS_VECTOR_H

#include "context.h"

typedef struct {
    ht_num x, y, z;
} ht_vec3;

/* A vector as its length and its direction. The zero vector has the direction (0, 0, 0). */
typedef struct {
    ht_vec3 direction;
    ht_num length;
} ht_polar;

HT_INLINE ht_mask ht_is_zero(ht_num x) { return ht_equal(x, ht_splat(0)); }
HT_INLINE ht_mask ht_is_negative(ht_num x) { return ht_less(x, ht_splat(0)); }
HT_INLINE ht_num ht_minus_one_where(ht_mask where)
{
    return ht_select(where, ht_splat(-1), ht_splat(1));
}
HT_INLINE ht_num ht_one_if_zero(ht_num x) { return ht_select(ht_is_zero(x), ht_splat(1), x); }

/* Adding +0 turns -0 into +0, and changes nothing else. */
HT_INLINE ht_num ht_plain_zero(ht_num x) { return x + ht_splat(0); }

/* The nearest integer, ties to even, for |x| below 2^22. Zero comes out as +0. */
HT_INLINE ht_num ht_round(ht_num x)
{
#if HT_LANES == 1 && defined(FLT_EVAL_METHOD) && FLT_EVAL_METHOD == 2
    /* The x87 keeps extra bits in the sum below. */
    return ht_plain_zero(HT_PICK(rint, rintf)(x));
#else
    /* The sum has no bits left for a fraction. Baseline x86-64 has no rounding instruction. */
    const ht_num shift = ht_splat(1.5 / HT_EPSILON);
    return (x + shift) - shift;
#endif
}

HT_INLINE ht_mask ht_outside(ht_num x, double low, double high)
{
    return ht_not(ht_and(ht_at_most(ht_splat(low), x), ht_at_most(x, ht_splat(high))));
}

/* A power of two near `largest`. Dividing by it is exact, and brings the data near 1. */
HT_INLINE ht_num ht_scale_of(ht_num largest)
{
    return ht_max(ht_binade(largest), ht_splat(HT_SMALLEST));
}

HT_INLINE ht_vec3 ht_vec(ht_num x, ht_num y, ht_num z)
{
    ht_vec3 v = {x, y, z};
    return v;
}

HT_INLINE ht_vec3 ht_fill(double x) { return ht_vec(ht_splat(x), ht_splat(x), ht_splat(x)); }
HT_INLINE ht_vec3 ht_add(ht_vec3 a, ht_vec3 b) { return ht_vec(a.x + b.x, a.y + b.y, a.z + b.z); }
HT_INLINE ht_vec3 ht_sub(ht_vec3 a, ht_vec3 b) { return ht_vec(a.x - b.x, a.y - b.y, a.z - b.z); }
HT_INLINE ht_vec3 ht_negate(ht_vec3 v) { return ht_vec(-v.x, -v.y, -v.z); }
HT_INLINE ht_vec3 ht_times(ht_vec3 v, ht_num k) { return ht_vec(v.x * k, v.y * k, v.z * k); }
HT_INLINE ht_vec3 ht_over(ht_vec3 v, ht_num k) { return ht_vec(v.x / k, v.y / k, v.z / k); }
HT_INLINE ht_vec3 ht_plain_zeros(ht_vec3 v) { return ht_add(v, ht_fill(0)); }
HT_INLINE ht_num ht_dot(ht_vec3 a, ht_vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

HT_INLINE ht_vec3 ht_each_times(ht_vec3 a, ht_vec3 b)
{
    return ht_vec(a.x * b.x, a.y * b.y, a.z * b.z);
}

HT_INLINE ht_vec3 ht_cross(ht_vec3 a, ht_vec3 b)
{
    return ht_vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

HT_INLINE ht_vec3 ht_select_vec(ht_mask where, ht_vec3 yes, ht_vec3 no)
{
    return ht_vec(ht_select(where, yes.x, no.x), ht_select(where, yes.y, no.y),
                  ht_select(where, yes.z, no.z));
}

HT_INLINE ht_vec3 ht_magnitudes(ht_vec3 v) { return ht_vec(ht_abs(v.x), ht_abs(v.y), ht_abs(v.z)); }
HT_INLINE ht_num ht_largest(ht_vec3 v)
{
    return ht_max(ht_max(ht_abs(v.x), ht_abs(v.y)), ht_abs(v.z));
}

HT_INLINE ht_mask ht_has_nan(ht_vec3 v, ht_num x)
{
    return ht_or(ht_either_nan(v.x, v.y), ht_either_nan(v.z, x));
}

/* The component whose magnitude is `largest`, the first one on a tie. */
HT_INLINE ht_num ht_leading(ht_vec3 v, ht_num largest)
{
    return ht_select(ht_equal(ht_abs(v.x), largest), v.x,
                     ht_select(ht_equal(ht_abs(v.y), largest), v.y, v.z));
}

HT_INLINE ht_num ht_component(ht_vec3 v, int axis)
{
    return axis == 0 ? v.x : axis == 1 ? v.y : v.z;
}

/* The components in cyclic order, starting from `axis`. */
HT_INLINE ht_vec3 ht_cycle(ht_vec3 v, int axis)
{
    return axis == 0 ? v : axis == 1 ? ht_vec(v.y, v.z, v.x) : ht_vec(v.z, v.x, v.y);
}

/* Right for any finite vector. True divisions make the direction of (0, 0, k) exact. */
HT_INLINE ht_polar ht_to_polar(ht_vec3 v, ht_context *c)
{
    ht_polar p;
    ht_num square = ht_dot(v, v);
    ht_mask extreme = ht_outside(square, HT_PICK(1e-200, 1e-24), HT_PICK(1e200, 1e24));
    if (HT_RARELY(ht_any(extreme))) {
        ht_num largest = ht_largest(v);
        ht_num scale = ht_select(extreme, ht_scale_of(largest), ht_splat(1));
        ht_require_finite(largest, c);
        v = ht_over(v, scale);
        p.length = ht_sqrt(ht_dot(v, v));
        p.direction = ht_over(v, ht_one_if_zero(p.length));
        p.length = p.length * scale;
        return p;
    }
    p.length = ht_sqrt(square);
    p.direction = ht_over(v, p.length);
    return p;
}

HT_INLINE ht_vec3 ht_direction(ht_vec3 v, ht_context *c)
{
    ht_polar p = ht_to_polar(v, c);
    ht_fail(c, ht_is_zero(p.length), HT_ZERO_VECTOR);
    return p.direction;
}

#endif
