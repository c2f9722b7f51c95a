/* 128-bit lanes: NEON on AArch64. scalar.h says what each operation means. */
#include "common.h"

#include <arm_neon.h>

#define HT_LANES HT_PICK(2, 4)
#define HT_NEON(name) HT_PICK(name##_f64, name##_f32)
#define HT_NEON_BITS(name) HT_PICK(name##_u64, name##_u32)

typedef HT_PICK(float64x2_t, float32x4_t) ht_num;
typedef HT_PICK(uint64x2_t, uint32x4_t) ht_mask;

HT_INLINE ht_num ht_splat(double x) { return HT_NEON(vdupq_n)((HT_REAL)x); }

HT_INLINE ht_mask ht_no_lanes(void) { return HT_NEON_BITS(vdupq_n)(0); }
HT_INLINE ht_mask ht_and(ht_mask a, ht_mask b) { return a & b; }
HT_INLINE ht_mask ht_or(ht_mask a, ht_mask b) { return a | b; }
HT_INLINE ht_mask ht_not(ht_mask a) { return ~a; }
HT_INLINE int ht_any(ht_mask a) { return vmaxvq_u32((uint32x4_t)a) != 0; }
HT_INLINE ht_num ht_select(ht_mask where, ht_num yes, ht_num no)
{
    return HT_NEON(vbslq)(where, yes, no);
}

HT_INLINE ht_mask ht_less(ht_num a, ht_num b) { return HT_NEON(vcltq)(a, b); }
HT_INLINE ht_mask ht_at_most(ht_num a, ht_num b) { return HT_NEON(vcleq)(a, b); }
HT_INLINE ht_mask ht_equal(ht_num a, ht_num b) { return HT_NEON(vceqq)(a, b); }
HT_INLINE ht_mask ht_either_nan(ht_num a, ht_num b) { return ~(ht_equal(a, a) & ht_equal(b, b)); }

/* NEON's own maximum and minimum treat NaN and signed zeros unlike the other paths. */
HT_INLINE ht_num ht_max(ht_num a, ht_num b) { return ht_select(ht_less(b, a), a, b); }
HT_INLINE ht_num ht_min(ht_num a, ht_num b) { return ht_select(ht_less(a, b), a, b); }
HT_INLINE ht_num ht_abs(ht_num x) { return HT_NEON(vabsq)(x); }
HT_INLINE ht_num ht_sqrt(ht_num x) { return HT_NEON(vsqrtq)(x); }
HT_INLINE ht_num ht_copysign(ht_num x, ht_num sign)
{
    return ht_select((ht_mask)ht_splat(-0.0), sign, x);
}
HT_INLINE ht_num ht_binade(ht_num x)
{
    return (ht_num)((ht_mask)x & (ht_mask)ht_splat(HT_INFINITY));
}

HT_INLINE ht_num ht_load_part(const HT_REAL *rows, int width, int part)
{
    (void)width;
    return HT_NEON(vld1q)(rows + part * HT_LANES);
}

HT_INLINE void ht_store_part(HT_REAL *rows, int width, int part, const ht_num *parts)
{
    (void)width;
    HT_NEON(vst1q)(rows + part * HT_LANES, parts[part]);
}

HT_INLINE ht_num ht_load_pieces(const HT_REAL *rows, int width, int k)
{
    return HT_NEON(vld1q)(rows + k * width);
}

HT_INLINE void ht_store_pieces(HT_REAL *rows, int width, int k, ht_num x)
{
    HT_NEON(vst1q)(rows + k * width, x);
}

#if HT_BITS == 64

#define HT_PICKS_PAIRS

/* (a[i], b[j]) */
HT_INLINE ht_num ht_pick_pair(ht_num a, int i, ht_num b, int j)
{
    return i ? (j ? vzip2q_f64(a, b) : vextq_f64(a, b, 1))
             : (j ? vcopyq_laneq_f64(a, 1, b, 1) : vzip1q_f64(a, b));
}

#else

HT_INLINE void ht_unzip2(const ht_num *in, ht_num *out)
{
    out[0] = HT_NEON(vuzp1q)(in[0], in[1]);
    out[1] = HT_NEON(vuzp2q)(in[0], in[1]);
}

HT_INLINE void ht_zip2(const ht_num *in, ht_num *out)
{
    out[0] = HT_NEON(vzip1q)(in[0], in[1]);
    out[1] = HT_NEON(vzip2q)(in[0], in[1]);
}

/* NEON zips by three only on the way to or from memory. */
HT_INLINE void ht_unzip3(const ht_num *in, ht_num *out)
{
    HT_REAL numbers[3 * HT_LANES];
    memcpy(numbers, in, sizeof numbers);
    float32x4x3_t parts = HT_NEON(vld3q)(numbers);
    memcpy(out, parts.val, sizeof numbers);
}

HT_INLINE void ht_zip3(const ht_num *in, ht_num *out)
{
    HT_REAL numbers[3 * HT_LANES];
    float32x4x3_t parts = {{in[0], in[1], in[2]}};
    HT_NEON(vst3q)(numbers, parts);
    memcpy(out, numbers, sizeof numbers);
}

#endif

#include "transpose.h"
