/* 512-bit lanes: AVX-512 F and DQ. scalar.h says what each operation means. */
#include "common.h"

#define HT_LANES HT_PICK(8, 16)
#define HT_AVX(name) HT_PICK(_mm512_##name##_pd, _mm512_##name##_ps)
#define HT_COMPARE HT_PICK(_mm512_cmp_pd_mask, _mm512_cmp_ps_mask)

typedef HT_REAL ht_num __attribute__((vector_size(64)));
typedef HT_PICK(__mmask8, __mmask16) ht_mask;

HT_INLINE ht_num ht_splat(double x) { return HT_AVX(set1)((HT_REAL)x); }

HT_INLINE ht_mask ht_less(ht_num a, ht_num b) { return HT_COMPARE(a, b, _CMP_LT_OQ); }
HT_INLINE ht_mask ht_at_most(ht_num a, ht_num b) { return HT_COMPARE(a, b, _CMP_LE_OQ); }
HT_INLINE ht_mask ht_equal(ht_num a, ht_num b) { return HT_COMPARE(a, b, _CMP_EQ_OQ); }
HT_INLINE ht_mask ht_either_nan(ht_num a, ht_num b) { return HT_COMPARE(a, b, _CMP_UNORD_Q); }

HT_INLINE ht_mask ht_no_lanes(void) { return 0; }
HT_INLINE ht_mask ht_and(ht_mask a, ht_mask b) { return a & b; }
HT_INLINE ht_mask ht_or(ht_mask a, ht_mask b) { return a | b; }
HT_INLINE ht_mask ht_not(ht_mask a) { return (ht_mask)~a; }
HT_INLINE int ht_any(ht_mask a) { return a != 0; }
HT_INLINE ht_num ht_select(ht_mask where, ht_num yes, ht_num no)
{
    return HT_AVX(mask_blend)(where, no, yes);
}

HT_INLINE ht_num ht_max(ht_num a, ht_num b) { return HT_AVX(max)(a, b); }
HT_INLINE ht_num ht_min(ht_num a, ht_num b) { return HT_AVX(min)(a, b); }
HT_INLINE ht_num ht_abs(ht_num x) { return HT_AVX(andnot)(ht_splat(-0.0), x); }
HT_INLINE ht_num ht_sqrt(ht_num x) { return HT_AVX(sqrt)(x); }
HT_INLINE ht_num ht_copysign(ht_num x, ht_num sign)
{
    return HT_AVX(or)(ht_abs(x), HT_AVX (and)(ht_splat(-0.0), sign));
}
HT_INLINE ht_num ht_binade(ht_num x) { return HT_AVX (and)(x, ht_splat(HT_INFINITY)); }

HT_INLINE ht_num ht_load_part(const HT_REAL *rows, int width, int part)
{
    (void)width;
    return HT_AVX(loadu)(rows + part * HT_LANES);
}

HT_INLINE void ht_store_part(HT_REAL *rows, int width, int part, const ht_num *parts)
{
    (void)width;
    HT_AVX(storeu)(rows + part * HT_LANES, parts[part]);
}

/* Vector k holds a piece of each of four rows in turn. */
HT_INLINE ht_num ht_load_pieces(const HT_REAL *rows, int width, int k)
{
    __m128 pieces[4];
    HT_UNROLL
    for (int i = 0; i < 4; i++)
        memcpy(&pieces[i], rows + (4 * k + i) * width, sizeof *pieces);
    __m512 x = _mm512_insertf32x4(_mm512_castps128_ps512(pieces[0]), pieces[1], 1);
    return (ht_num)_mm512_insertf32x4(_mm512_insertf32x4(x, pieces[2], 2), pieces[3], 3);
}

HT_INLINE void ht_store_pieces(HT_REAL *rows, int width, int k, ht_num x)
{
    const __m512 all = (__m512)x;
    const __m128 pieces[4] = {_mm512_castps512_ps128(all), _mm512_extractf32x4_ps(all, 1),
                              _mm512_extractf32x4_ps(all, 2), _mm512_extractf32x4_ps(all, 3)};
    HT_UNROLL
    for (int i = 0; i < 4; i++)
        memcpy(rows + (4 * k + i) * width, &pieces[i], sizeof *pieces);
}

/* Lane i of the result is lane index(i, k) of a and b laid end to end. */
#define HT_PERMUTE(a, b, index, k) HT_AVX(permutex2var)(a, HT_INDICES(index, k), b)
#if HT_BITS == 64
#define HT_INDICES(f, k)                                                                           \
    _mm512_set_epi64(f(7, k), f(6, k), f(5, k), f(4, k), f(3, k), f(2, k), f(1, k), f(0, k))
#else
#define HT_INDICES(f, k)                                                                           \
    _mm512_set_epi32(f(15, k), f(14, k), f(13, k), f(12, k), f(11, k), f(10, k), f(9, k), f(8, k), \
                     f(7, k), f(6, k), f(5, k), f(4, k), f(3, k), f(2, k), f(1, k), f(0, k))
#endif

HT_INLINE int ht_unzip2_index(int i, int k) { return 2 * i + k; }
HT_INLINE int ht_zip2_index(int i, int k) { return (k * HT_LANES + i) / 2 + i % 2 * HT_LANES; }

/* Three sources take two permutes: the first two sources, and then the third. */
HT_INLINE int ht_unzip3_first(int i, int k) { return (3 * i + k) % (2 * HT_LANES); }
HT_INLINE int ht_unzip3_then(int i, int k)
{
    return 3 * i + k < 2 * HT_LANES ? i : 3 * i + k - HT_LANES;
}
HT_INLINE int ht_zip3_first(int i, int k)
{
    return (k * HT_LANES + i) / 3 + (k * HT_LANES + i) % 3 % 2 * HT_LANES;
}
HT_INLINE int ht_zip3_then(int i, int k)
{
    return (k * HT_LANES + i) % 3 < 2 ? i : (k * HT_LANES + i) / 3 + HT_LANES;
}

HT_INLINE void ht_unzip2(const ht_num *in, ht_num *out)
{
    HT_UNROLL
    for (int k = 0; k < 2; k++)
        out[k] = HT_PERMUTE(in[0], in[1], ht_unzip2_index, k);
}

HT_INLINE void ht_zip2(const ht_num *in, ht_num *out)
{
    HT_UNROLL
    for (int k = 0; k < 2; k++)
        out[k] = HT_PERMUTE(in[0], in[1], ht_zip2_index, k);
}

HT_INLINE void ht_unzip3(const ht_num *in, ht_num *out)
{
    ht_num a = in[0], b = in[1], c = in[2];
#if defined(__AVX512F__) && !defined(__clang__)
    /* GCC would load each of them three times, mostly across two cache lines. */
    __asm__("" : "+v"(a), "+v"(b), "+v"(c));
#endif
    HT_UNROLL
    for (int k = 0; k < 3; k++)
        out[k] = HT_PERMUTE(HT_PERMUTE(a, b, ht_unzip3_first, k), c, ht_unzip3_then, k);
}

HT_INLINE void ht_zip3(const ht_num *in, ht_num *out)
{
    HT_UNROLL
    for (int k = 0; k < 3; k++)
        out[k] = HT_PERMUTE(HT_PERMUTE(in[0], in[1], ht_zip3_first, k), in[2], ht_zip3_then, k);
}

/* Rows of seven, as poses are. Seven and the count of lanes have no common factor, so each lane of
 * the seven parts holds every column once. Blends sort those, and one permute orders the rows. */
#define HT_BLENDS_SEVENS

HT_INLINE int ht_lane_of_row(int i, int column) { return (7 * i + column) % HT_LANES; }
/* 7 is its own inverse, modulo 16. */
HT_INLINE int ht_row_of_lane(int i, int column) { return 7 * (i + HT_LANES - column) % HT_LANES; }

/* Lane i of vector k becomes that of vector k + i * step, modulo 7. */
HT_INLINE void ht_skew_sevens(ht_num *block, int step)
{
    const int with_bit[] = {0xaaaa, 0xcccc, 0xf0f0, 0xff00};
    HT_UNROLL
    for (int bit = 0; bit < HT_PICK(3, 4); bit++) {
        const ht_num was[] = {block[0], block[1], block[2], block[3], block[4], block[5], block[6]};
        HT_UNROLL
        for (int k = 0; k < 7; k++)
            block[k] = ht_select((ht_mask)with_bit[bit], was[(k + (step << bit)) % 7], was[k]);
    }
}

HT_INLINE void ht_load_sevens(const HT_REAL *rows, ht_num *columns)
{
    HT_UNROLL
    for (int k = 0; k < 7; k++)
        columns[k * HT_LANES % 7] = ht_load_part(rows, 7, k);
    ht_skew_sevens(columns, 6);
    HT_UNROLL
    for (int k = 0; k < 7; k++)
        columns[k] = HT_AVX(permutexvar)(HT_INDICES(ht_lane_of_row, k), columns[k]);
}

HT_INLINE void ht_store_sevens(HT_REAL *rows, ht_num *columns)
{
    HT_UNROLL
    for (int k = 0; k < 7; k++)
        columns[k] = HT_AVX(permutexvar)(HT_INDICES(ht_row_of_lane, k), columns[k]);
    ht_skew_sevens(columns, 1);
    HT_UNROLL
    for (int k = 0; k < 7; k++)
        HT_AVX(storeu)(rows + k * HT_LANES, columns[k * HT_LANES % 7]);
}

#include "transpose.h"
