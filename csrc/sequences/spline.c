/* The rates at the knots of a spline.
 *
 * Piece i turns by v_i in time d_i, and J_i is the right Jacobian at v_i. Equal accelerations on
 * the two sides of knot i ask of the rates w that
 *
 *   2 J_(i-1) w_(i-1) / d_(i-1) + 4 (1 / d_(i-1) + 1 / d_i) w_i + 2 J_i^-1 w_(i+1) / d_i
 *       = 6 (v_(i-1) / d_(i-1)^2 + v_i / d_i^2) - drift(v_(i-1), J_(i-1)^-1 w_i).
 *
 * The left side is block tridiagonal, and is factored once. The drift is quadratic in w, and is
 * taken from the round before. The rate at each end is its piece's mean rate, or zero.
 *
 * Positions do not turn, so for them J is the identity and there is no drift. These are then the
 * equations of an ordinary cubic spline, which the first round solves.
 *
 * Where a fast turn lies beside a long piece, the rounds would diverge. So the drift's share of a
 * rate is capped, which keeps the curve finite and lets only that knot's acceleration jump. */
#include <stdlib.h>

#define HT_BITS 64
#include "../lanes/scalar.h"
#include "../formulas/all.h"
#include "sequences.h"

/* What can be worked out again from a piece. Only the first few keep it, which saves a long fit
 * two fifths of its memory, and costs a short one no time. */
typedef struct {
    ht_mat3 jacobian_inverse, upper;
} matrices;

enum { PIECES_WITH_MATRICES = 16384 };
/* The time that a pass takes over a piece, in rows of the cheapest kernel. */
enum { PIECE_WORK = 64 };

/* Piece i, and the knot at its start. */
typedef struct {
    ht_half_angle turn;
    ht_vec3 mean_rate;
    double pace;           /* 1 / duration */
    ht_mat3 pivot_inverse; /* the factors give w_i = partial - upper w_(i+1) */
    ht_vec3 partial;
    double cap; /* the size of the rates here after the first round, and zero before it */
} piece;

static ht_mat3 inverted(ht_mat3 m)
{
    ht_mat3 cofactors = ht_cofactors(m);
    return ht_mat_times(ht_transpose(cofactors), 1 / ht_dot(m.x, cofactors.x));
}

/* Each equation is divided by its diagonal, so that the unit of time cannot overflow anything. */
static double weight(const piece *knot) { return 0.25 / (knot[-1].pace + knot->pace); }

static inline ht_mat3 jacobian_inverse(const piece *knot)
{
    return ht_transpose(ht_jacobian_inverse(knot->turn));
}

static inline ht_mat3 lower(const piece *knot)
{
    return ht_mat_times(ht_transpose(ht_jacobian(knot[-1].turn)), 2 * knot[-1].pace * weight(knot));
}

static inline ht_mat3 upper(const piece *knot)
{
    return ht_mat_times(ht_mat_multiply(knot->pivot_inverse, jacobian_inverse(knot)),
                        2 * knot->pace * weight(knot));
}

static void factor(piece *pieces, ptrdiff_t count, matrices *kept, ht_progress *progress)
{
    const ht_mat3 identity = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    ht_mat3 above = ht_mat_times(identity, 0);
    kept[0].jacobian_inverse = jacobian_inverse(pieces);
    for (ptrdiff_t i = 1; i < count && ht_goes_on(progress, PIECE_WORK); i++) {
        piece *knot = pieces + i;
        ht_mat3 eliminated = ht_mat_multiply(lower(knot), above);
        knot->pivot_inverse = inverted(ht_mat_add(identity, ht_mat_times(eliminated, -1)));
        above = upper(knot);
        if (i < PIECES_WITH_MATRICES) {
            kept[i].jacobian_inverse = jacobian_inverse(knot);
            kept[i].upper = above;
        }
    }
}

/* One round. Returns how far the rates moved, as a fraction of the rates beside each knot. */
static double improve(piece *pieces, ptrdiff_t count, const matrices *kept, double *rates,
                      ht_progress *progress)
{
    ht_context c = ht_new_context(0);
    double change = 0;
    for (ptrdiff_t i = 1; i < count && ht_goes_on(progress, PIECE_WORK); i++) {
        piece *knot = pieces + i, *before = knot - 1;
        ht_mat3 to_velocity =
            i < PIECES_WITH_MATRICES ? kept[i - 1].jacobian_inverse : jacobian_inverse(before);
        ht_vec3 velocity = ht_transform(to_velocity, ht_read_point(rates + 3 * i, &c));
        ht_vec3 means = ht_add(ht_times(before->mean_rate, before->pace),
                               ht_times(knot->mean_rate, knot->pace));
        ht_vec3 drift = ht_jacobian_drift(before->turn, velocity);
        double share = ht_largest(drift) * weight(knot);
        if (knot->cap > 0 && share > knot->cap)
            drift = ht_times(drift, knot->cap / share);
        ht_vec3 known = ht_times(ht_sub(ht_times(means, 6), drift), weight(knot));
        knot->partial = ht_transform(knot->pivot_inverse,
                                     ht_sub(known, ht_transform(lower(knot), before->partial)));
    }
    for (ptrdiff_t i = count - 1; i > 0 && ht_goes_on(progress, PIECE_WORK); i--) {
        ht_mat3 above = i < PIECES_WITH_MATRICES ? kept[i].upper : upper(pieces + i);
        ht_vec3 rate =
            ht_sub(pieces[i].partial, ht_transform(above, ht_read_point(rates + 3 * (i + 1), &c)));
        double size = ht_largest(rate) + ht_largest(pieces[i].mean_rate) +
                      ht_largest(pieces[i - 1].mean_rate);
        if (pieces[i].cap == 0)
            pieces[i].cap = size;
        double moved =
            ht_largest(ht_sub(rate, ht_read_point(rates + 3 * i, &c))) / (size + DBL_MIN);
        if (moved > change || isnan(moved))
            change = moved;
        ht_write_point(rates + 3 * i, rate, &c);
    }
    return change;
}

int ht_spline_rates(const ht_job *job)
{
    const ptrdiff_t count = ht_count_rows(job->operands);
    if (count == 0 || ht_count_rows(&job->operands[4]) != count + 1)
        return HT_REFUSED;
    const double rounds = ht_setting(job, 2), tolerance = ht_setting(job, 3);
    double *rates = (double *)(void *)job->operands[4].data;
    ht_progress progress = {job, 0, HT_OK};
    ht_context c = ht_new_context(0);
    const ht_vec3 none = ht_fill(0);
    const int at_rest = job->options & HT_SPLINE_AT_REST;
    piece *pieces = calloc((size_t)count, sizeof *pieces);
    matrices *kept = malloc((size_t)(count < PIECES_WITH_MATRICES ? count : PIECES_WITH_MATRICES) *
                            sizeof *kept);
    if (pieces == NULL || kept == NULL) {
        free(pieces);
        free(kept);
        return HT_OUT_OF_MEMORY;
    }
    for (ptrdiff_t i = 0; i < count && ht_goes_on(&progress, PIECE_WORK); i++) {
        double space[3];
        const ht_vec3 rotvec = ht_read_point(ht_read_rows(job->operands, HT_F64, i, 1, space), &c);
        const double duration =
            *(const double *)ht_read_rows(job->operands + 1, HT_F64, i, 1, space);
        pieces[i].turn = ht_half_angle_of(job->options & HT_SPLINE_POSITIONS ? none : rotvec, &c);
        pieces[i].mean_rate = ht_over(rotvec, duration);
        pieces[i].pace = 1 / duration;
        ht_write_point(rates + 3 * i, pieces[i].mean_rate, &c);
    }
    pieces[0].partial = at_rest ? none : pieces[0].mean_rate;
    ht_write_point(rates, pieces[0].partial, &c);
    ht_write_point(rates + 3 * count, at_rest ? none : pieces[count - 1].mean_rate, &c);
    factor(pieces, count, kept, &progress);
    for (ptrdiff_t round = 0; (double)round < rounds; round++)
        if (!(improve(pieces, count, kept, rates, &progress) > tolerance))
            break;
    free(pieces);
    free(kept);
    return progress.status;
}
