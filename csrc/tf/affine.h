/* The 4x4 matrices of tf_transformations, row-major: putting them together and taking them apart.
 * Rotations come from the kernels, as 3x3 blocks. */
#ifndef HT_TF_AFFINE_H
#define HT_TF_AFFINE_H

#include <float.h>
#include <halfturn.h>
#include <math.h>

/* A matrix's block is rotation * diag(scale) * (the unit upper triangle of `shear`). */
typedef struct {
    double rotation[9], scale[3], shear[3];
    double perspective[4]; /* times the affine part of the matrix, this gives its last row */
    int bad_column;        /* after a failure */
} ht_tf_factors;

static inline double ht_tf_dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double ht_tf_length(const double *v) { return hypot(hypot(v[0], v[1]), v[2]); }

static inline int ht_tf_is_affine(const double m[16])
{
    return m[12] == 0 && m[13] == 0 && m[14] == 0 && m[15] == 1;
}

static inline int ht_tf_is_finite(const double m[16])
{
    for (int i = 0; i < 16; i++)
        if (!isfinite(m[i]))
            return 0;
    return 1;
}

static inline void ht_tf_from_block(const double block[9], double m[16])
{
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            m[4 * i + j] = i < 3 && j < 3 ? block[3 * i + j] : i == j;
}

/* `block` may be `m`. */
static inline void ht_tf_to_block(const double m[16], double block[9])
{
    for (int i = 0; i < 9; i++)
        block[i] = m[i + i / 3];
}

static inline void ht_tf_set_translation(double m[16], const double shift[3])
{
    for (int i = 0; i < 3; i++)
        m[4 * i + 3] = shift[i];
}

/* Sets the translation that leaves `pivot` where it is. */
static inline void ht_tf_set_pivot(double m[16], const double pivot[3])
{
    for (int i = 0; i < 3; i++)
        m[4 * i + 3] = pivot[i] - ht_tf_dot(m + 4 * i, pivot);
}

/* Each of the next two multiplies the block from the right, so it acts on a point first. */
static inline void ht_tf_scale(double m[16], const double scale[3])
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            m[4 * i + j] *= scale[j];
}

static inline void ht_tf_shear(double m[16], const double shear[3])
{
    for (double *row = m; row < m + 12; row += 4) {
        row[2] += row[0] * shear[1] + row[1] * shear[2];
        row[1] += row[0] * shear[0];
    }
}

/* Multiplies from the left by the identity with `p` as its last row. */
static inline void ht_tf_project(double m[16], const double p[4])
{
    for (int j = 0; j < 4; j++)
        m[12 + j] = p[0] * m[j] + p[1] * m[4 + j] + p[2] * m[8 + j] + p[3] * m[12 + j];
}

/* One step of Gram-Schmidt: makes axis j a unit vector at right angles to those before it. What it
 * was is the sum over i of upper[i][j] * axis i. */
static inline int ht_tf_orthonormalize(double axes[3][3], int j, double upper[3][3])
{
    const double before = ht_tf_length(axes[j]);
    if (isinf(before))
        return HT_INFINITE;
    /* A second pass removes what rounding left of the first. */
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < j; i++) {
            const double part = ht_tf_dot(axes[i], axes[j]);
            upper[i][j] += part;
            for (int k = 0; k < 3; k++)
                axes[j][k] -= part * axes[i][k];
        }
    upper[j][j] = ht_tf_length(axes[j]);
    if (upper[j][j] <= 4 * DBL_EPSILON * before)
        return HT_SINGULAR;
    for (int k = 0; k < 3; k++)
        axes[j][k] /= upper[j][j];
    return HT_OK;
}

static inline double ht_tf_determinant(double m[3][3])
{
    double total = 0;
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        total += m[0][i] * (m[1][j] * m[2][k] - m[1][k] * m[2][j]);
    }
    return total;
}

/* Returns HT_OK, HT_INFINITE or HT_SINGULAR. A reflection goes into the first scale. */
static inline int ht_tf_decompose(const double m[16], ht_tf_factors *factors)
{
    double axes[3][3], upper[3][3] = {{0}};
    for (int j = 0; j < 3; j++) {
        for (int k = 0; k < 3; k++)
            axes[j][k] = m[4 * k + j];
        const int status = ht_tf_orthonormalize(axes, j, upper);
        if (status != HT_OK) {
            factors->bad_column = j;
            return status;
        }
    }
    if (ht_tf_determinant(axes) < 0)
        for (int k = 0; k < 3; k++) {
            axes[0][k] = -axes[0][k];
            upper[0][k] = -upper[0][k];
        }

    /* The perspective along the three axes, by forward substitution. */
    const double a = m[12] / upper[0][0];
    const double b = (m[13] - a * upper[0][1]) / upper[1][1];
    const double c = (m[14] - a * upper[0][2] - b * upper[1][2]) / upper[2][2];
    const double shift[3] = {m[3], m[7], m[11]};
    for (int k = 0; k < 3; k++) {
        factors->scale[k] = upper[k][k];
        factors->perspective[k] = a * axes[0][k] + b * axes[1][k] + c * axes[2][k];
        for (int j = 0; j < 3; j++)
            factors->rotation[3 * k + j] = axes[j][k];
    }
    factors->perspective[3] = m[15] - ht_tf_dot(factors->perspective, shift);
    factors->shear[0] = upper[0][1] / upper[0][0];
    factors->shear[1] = upper[0][2] / upper[0][0];
    factors->shear[2] = upper[1][2] / upper[1][1];
    return HT_OK;
}

#endif
