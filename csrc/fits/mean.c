/* The chordal mean: the top eigenvector of the weighted sum of q q^T. */
#include "shared.h"

/* Eigenvalues closer than this share of the largest differ by no more than the sums' rounding. */
#define TIE (32 * HT_EPSILON)
#define EIGENVECTOR_WORK 1024

/* The rows of one mean. */
typedef struct {
    const ht_operand *rows, *weights;
    ptrdiff_t start, count;
    ht_progress progress;
} group;

static int has_block(group *g, ptrdiff_t done)
{
    return done < g->count && ht_goes_on(&g->progress, HT_BLOCK_WORK);
}

typedef struct {
    ht_outer moments;
    ht_vec3 translation;
} sums;

/* The largest weight, NaN for a gap, or zero if they cannot be used. */
static double largest_weight(group *g)
{
    double space[HT_BLOCK], largest = 0;
    int gap = 0;
    if (g->weights == NULL)
        return 1;
    for (ptrdiff_t done = 0; has_block(g, done); done += HT_BLOCK) {
        const int length = ht_block_length(g->count - done);
        const double *w = ht_read_block(g->weights, g->start + done, length, space);
        for (int i = 0; i < length; i++) {
            if (HT_RARELY(ht_outside(w[i], 0, HT_LARGEST))) {
                if (!isnan(w[i]))
                    return 0;
                gap = 1;
            }
            largest = ht_max(w[i], largest);
        }
    }
    return gap ? HT_NAN : largest;
}

HT_INLINE void add_moments(ht_total *totals, const double *rows, ptrdiff_t step,
                           const double *shares, int length)
{
    double parts[10] = {0};
    for (int n = 0; n < length; n++) {
        const double *q = rows + n * step;
        int k = 0;
        HT_UNROLL
        for (int i = 0; i < 4; i++) {
            const double weighted = shares ? shares[n] * q[i] : q[i];
            HT_UNROLL
            for (int j = i; j < 4; j++)
                parts[k++] += weighted * q[j];
        }
    }
    ht_add_to(totals, parts, 10);
}

HT_INLINE void add_translations(ht_total *totals, const double *rows, ptrdiff_t step,
                                const double *shares, int length)
{
    double parts[4] = {0};
    for (int n = 0; n < length; n++) {
        HT_UNROLL
        for (int i = 0; i < 3; i++)
            parts[i] += shares[n] * rows[n * step + 4 + i];
        parts[3] += shares[n];
    }
    ht_add_to(totals, parts, 4);
}

static sums sum_rows(group *g, double gain)
{
    const int step = g->rows->kind->width;
    double row_space[8 * HT_BLOCK], shares[HT_BLOCK], m[14];
    ht_total totals[14] = {{0, 0}};
    for (ptrdiff_t done = 0; has_block(g, done); done += HT_BLOCK) {
        const int length = ht_block_length(g->count - done);
        const double *block = ht_read_block(g->rows, g->start + done, length, row_space);
        const double *w = ht_read_block(g->weights, g->start + done, length, shares);
        if (g->weights == NULL)
            add_moments(totals, block, step, NULL, length);
        else {
            for (int i = 0; i < length; i++)
                shares[i] = w[i] * gain;
            w = shares;
            add_moments(totals, block, step, shares, length);
        }
        if (step == 8)
            add_translations(totals + 10, block, step, w, length);
    }
    for (int i = 0; i < 14; i++)
        m[i] = ht_value_of(totals[i]);
    sums found = {{{{m[0], m[1], m[2]}, m[3]},
                   {{m[1], m[4], m[5]}, m[6]},
                   {{m[2], m[5], m[7]}, m[8]},
                   {{m[3], m[6], m[8]}, m[9]}},
                  ht_over(ht_vec_at(m + 10), ht_one_if_zero(m[13]))};
    return found;
}

/* Where the top eigenvalues tie, every blend of their vectors is a mean. The one with the largest w
 * is the shortest turn. */
static ht_quat best_rotation(ht_outer moments, int *tied)
{
    const ht_eigen eigen = ht_eigen_of(moments);
    ht_quat best = eigen.vectors[eigen.top], shortest = ht_pure(ht_fill(0));
    int equals = 0;
    for (int i = 0; i < 4; i++)
        if (eigen.values[i] >= (1 - TIE) * eigen.values[eigen.top]) {
            ht_quat part = ht_quat_times(eigen.vectors[i], eigen.vectors[i].w);
            shortest = ht_quaternion(ht_add(shortest.v, part.v), shortest.w + part.w);
            equals++;
        }
    if (equals > 1) {
        *tied = 1;
        if (shortest.w > HT_EPSILON * HT_EPSILON)
            return ht_normalize(shortest);
    }
    /* A step of the power method takes off most of the solver's rounding. */
    return ht_normalize(ht_refine(moments, best));
}

int ht_means(const ht_job *job)
{
    const ht_operand *rows = &job->operands[0];
    const ptrdiff_t means = ht_count_rows(&job->operands[2]), width = rows->kind->width;
    const ptrdiff_t count = means > 0 ? ht_count_rows(rows) / means : 0;
    group g = {rows, ht_unless_ones(&job->operands[1]), 0, count, {job, 0, HT_OK}};
    double *result = (double *)(void *)job->operands[2].data;
    int tied = 0;
    if (count == 0)
        return HT_REFUSED;
    for (ptrdiff_t i = 0; i < means; i++, result += width, g.start += count) {
        const double largest = largest_weight(&g);
        if (largest == 0 && g.progress.status == HT_OK)
            return HT_REFUSED;
        const sums found = sum_rows(&g, ht_gain_for(largest));
        if (!ht_goes_on(&g.progress, EIGENVECTOR_WORK))
            return HT_INTERRUPTED;
        ht_context c = ht_new_context(0);
        c.gaps = isnan(found.moments.w.w);
        ht_write_unit(result, c.gaps ? found.moments.w : best_rotation(found.moments, &tied), &c);
        if (width == 8) {
            ht_write_point(result + 4, found.translation, &c);
            result[7] = 0;
        }
    }
    return tied ? HT_FIT_TIED : HT_OK;
}
