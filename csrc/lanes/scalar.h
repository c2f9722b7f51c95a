/* One lane, in plain C. This file is the reference for what each operation means. */
#include "common.h"

#define HT_LANES 1

typedef int ht_mask;

#ifdef __CUDACC__
#include "unfused.h"
#else
typedef HT_REAL ht_num;

HT_INLINE ht_num ht_sqrt(ht_num x) { return HT_PICK(sqrt, sqrtf)(x); }
HT_INLINE ht_mask ht_either_nan(ht_num a, ht_num b) { return isunordered(a, b); }
#endif

HT_INLINE ht_num ht_splat(double x) { return (HT_REAL)x; }

/* Comparisons are false for NaN. */
HT_INLINE ht_mask ht_less(ht_num a, ht_num b) { return a < b; }
HT_INLINE ht_mask ht_at_most(ht_num a, ht_num b) { return a <= b; }
HT_INLINE ht_mask ht_equal(ht_num a, ht_num b) { return a == b; }

HT_INLINE ht_mask ht_no_lanes(void) { return 0; }
HT_INLINE ht_mask ht_and(ht_mask a, ht_mask b) { return a & b; }
HT_INLINE ht_mask ht_or(ht_mask a, ht_mask b) { return a | b; }
HT_INLINE ht_mask ht_not(ht_mask a) { return !a; }
HT_INLINE int ht_any(ht_mask a) { return a; }
HT_INLINE ht_num ht_select(ht_mask where, ht_num yes, ht_num no) { return where ? yes : no; }

HT_INLINE ht_num ht_max(ht_num a, ht_num b) { return a > b ? a : b; }
HT_INLINE ht_num ht_min(ht_num a, ht_num b) { return a < b ? a : b; }
HT_INLINE ht_num ht_abs(ht_num x) { return HT_PICK(fabs, fabsf)(x); }
HT_INLINE ht_num ht_copysign(ht_num x, ht_num sign)
{
    return HT_PICK(copysign, copysignf)(x, sign);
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

/* The same for rows that start `stride` numbers apart, and hold at least four. */
HT_INLINE void ht_load_apart(const HT_REAL *rows, int stride, int width, ht_num *columns)
{
    (void)stride;
    ht_load_columns(rows, width, columns);
}

HT_INLINE void ht_store_apart(HT_REAL *rows, int stride, int width, ht_num *columns)
{
    (void)stride;
    ht_store_columns(rows, width, columns);
}
