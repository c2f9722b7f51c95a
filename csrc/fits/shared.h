/* What the fits share: reading a batch in blocks, sums that do not drift, and eigenvectors. */
#ifndef HT_FITS_SHARED_H
#define HT_FITS_SHARED_H

#define HT_BITS 64
#include "../lanes/scalar.h"
#include "../formulas/all.h"
#include "fits.h"

/* The rows that are summed plainly. Their count bounds the rounding of a sum of any length. */
enum { HT_BLOCK = 32 };

HT_INLINE int ht_block_length(ptrdiff_t left) { return left < HT_BLOCK ? (int)left : HT_BLOCK; }

/* The time that a pass takes over a block, in rows of the cheapest kernel. */
enum { HT_BLOCK_WORK = 4 * HT_BLOCK };

/* Null for weights that are all 1, which need no reading. */
HT_INLINE const ht_operand *ht_unless_ones(const ht_operand *weights)
{
    double space;
    for (int d = 0; d < weights->dimensions; d++)
        if (weights->shape[d] == 0 || weights->strides[d] != 0)
            return weights;
    return *(const double *)ht_read_rows(weights, HT_F64, 0, 1, &space) == 1 ? NULL : weights;
}

HT_INLINE const double *ht_read_block(const ht_operand *rows, ptrdiff_t start, int count,
                                      double *space)
{
#define HT_EIGHT_ONES 1, 1, 1, 1, 1, 1, 1, 1
    static const double ones[HT_BLOCK] = {HT_EIGHT_ONES, HT_EIGHT_ONES, HT_EIGHT_ONES,
                                          HT_EIGHT_ONES};
    return rows == NULL ? ones : ht_read_rows(rows, HT_F64, start, count, space);
}

HT_INLINE ht_vec3 ht_vec_at(const double *row) { return ht_vec(row[0], row[1], row[2]); }

/* A sum over blocks, and what its additions have rounded away (Knuth's two-sum). */
typedef struct {
    double sum, lost;
} ht_total;

HT_INLINE void ht_add_to(ht_total *totals, const double *parts, int count)
{
    HT_UNROLL
    for (int i = 0; i < count; i++) {
        double before = totals[i].sum, sum = before + parts[i], added = sum - before;
        totals[i].lost += (before - (sum - added)) + (parts[i] - added);
        totals[i].sum = sum;
    }
}

HT_INLINE double ht_value_of(ht_total total)
{
    return isnan(total.lost) ? total.sum : total.sum + total.lost;
}

/* A power of two that brings `largest` near 1. It is never subnormal. */
HT_INLINE double ht_gain_for(double largest)
{
    return 1 / ht_min(ht_scale_of(largest), 1 / HT_SMALLEST);
}

typedef struct {
    double values[4];
    ht_quat vectors[4];
    int top; /* the place of the largest value */
} ht_eigen;

/* Of a finite symmetric matrix with no negative eigenvalue, whose squares are in range. */
ht_eigen ht_eigen_of(ht_outer matrix);

#endif
