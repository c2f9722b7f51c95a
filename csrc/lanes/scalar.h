/* One lane, in plain C. This file is the reference for what each operation means. */
#include "common.h"

#define HT_LANES 1

typedef HT_REAL ht_num;
typedef int ht_mask;

HT_INLINE ht_num ht_splat(double x) { return (ht_num)x; }

/* Comparisons are false for NaN. */
HT_INLINE ht_mask ht_less(ht_num a, ht_num b) { return a < b; }
HT_INLINE ht_mask ht_at_most(ht_num a, ht_num b) { return a <= b; }
HT_INLINE ht_mask ht_equal(ht_num a, ht_num b) { return a == b; }
HT_INLINE ht_mask ht_either_nan(ht_num a, ht_num b) { return isunordered(a, b); }

HT_INLINE ht_mask ht_no_lanes(void) { return 0; }
HT_INLINE ht_mask ht_and(ht_mask a, ht_mask b) { return a & b; }
HT_INLINE ht_mask ht_or(ht_mask a, ht_mask b) { return a | b; }
HT_INLINE ht_mask ht_not(ht_mask a) { return !a; }
HT_INLINE int ht_any(ht_mask a) { return a; }
HT_INLINE ht_num ht_select(ht_mask where, ht_num yes, ht_num no) { return where ? yes : no; }

HT_INLINE ht_num ht_max(ht_num a, ht_num b) { return a > b ? a : b; }
HT_INLINE ht_num ht_min(ht_num a, ht_num b) { return a < b ? a : b; }
HT_INLINE ht_num ht_abs(ht_num x) { return HT_PICK(fabs, fabsf)(x); }
HT_INLINE ht_num ht_sqrt(ht_num x) { return HT_PICK(sqrt, sqrtf)(x); }
HT_INLINE ht_num ht_copysign(ht_num x, ht_num sign)
{
    return HT_PICK(copysign, copysignf)(x, sign);
}

/* The nearest integer, ties to even, for |x| below 2^22. Zero comes out as +0. */
HT_INLINE ht_num ht_round(ht_num x)
{
#if defined(__FAST_MATH__) || defined(_M_FP_FAST) ||                                               \
    (defined(FLT_EVAL_METHOD) && FLT_EVAL_METHOD == 2)
    return HT_PICK(rint, rintf)(x);
#else
    /* The sum has no bits left for a fraction. Baseline x86-64 has no rounding instruction. */
    const ht_num shift = ht_splat(1.5 / HT_EPSILON);
    return (x + shift) - shift;
#endif
}

/* The power of two at or below |x|; zero for a subnormal x. */
HT_INLINE ht_num ht_binade(ht_num x)
{
    HT_PICK(uint64_t, uint32_t) bits;
    memcpy(&bits, &x, sizeof x);
    bits &= HT_PICK(UINT64_C(0x7ff0000000000000), UINT32_C(0x7f800000));
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* HT_LANES packed rows of `width` numbers, to and from one ht_num per column. */
HT_INLINE void ht_load_columns(const HT_REAL *rows, int width, ht_num *columns)
{
    HT_UNROLL
    for (int i = 0; i < width; i++)
        columns[i] = rows[i];
}

HT_INLINE void ht_store_columns(HT_REAL *rows, int width, ht_num *columns)
{
    HT_UNROLL
    for (int i = 0; i < width; i++)
        rows[i] = columns[i];
}
