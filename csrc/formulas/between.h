/* Turning directions onto directions.
 * The equations named are those of Peterson, "A Vector Representation of 3D Rotations" (2001). */
#ifndef HT_FORMULAS_BETWEEN_H
#define HT_FORMULAS_BETWEEN_H

#include "context.h"
#include "gibbs.h"
#include "matrix.h"
#include "quaternion.h"
#include "vector.h"

/* p x q for unit vectors. Taking the nearer of p and -p off q first is exact when they are nearly
 * in line, and leaves a product that does not cancel. */
HT_INLINE ht_vec3 ht_careful_cross(ht_vec3 p, ht_vec3 q)
{
    return ht_cross(p, ht_sub(q, ht_times(p, ht_copysign(ht_splat(1), ht_dot(p, q)))));
}

/* Whether unit vectors with this cross product are in line, within the rounding of their
 * directions. */
HT_INLINE ht_mask ht_in_line(ht_vec3 cross)
{
    return ht_at_most(ht_dot(cross, cross), ht_splat(2.25 * HT_EPSILON * HT_EPSILON));
}

/* e x v, where e is the coordinate axis that v has least of. */
HT_INLINE ht_vec3 ht_perpendicular(ht_vec3 v)
{
    ht_vec3 size = ht_magnitudes(v);
    ht_num zero = ht_splat(0);
    ht_vec3 y_or_z =
        ht_select_vec(ht_at_most(size.y, size.z), ht_vec(v.z, zero, -v.x), ht_vec(-v.y, v.x, zero));
    return ht_select_vec(ht_at_most(size.x, ht_min(size.y, size.z)), ht_vec(zero, -v.z, v.y),
                         y_or_z);
}

/* The shortest turn from unit p to unit q: (p x q, 1 + p.q), not normalised. */
HT_INLINE ht_quat ht_shortest_turn(ht_vec3 p, ht_vec3 q)
{
    ht_vec3 cross = ht_careful_cross(p, q);
    ht_num cosine = ht_dot(p, q), longer = ht_splat(1) + ht_abs(cosine);
    ht_mask obtuse = ht_is_negative(cosine), opposite = ht_and(obtuse, ht_in_line(cross));
    /* 1 + cos cancels near pi, and sin^2 / (1 - cos) does not. */
    ht_quat turn = ht_quaternion(cross, ht_select(obtuse, ht_dot(cross, cross) / longer, longer));
    if (HT_RARELY(ht_any(opposite)))
        turn = ht_select_quat(opposite, ht_pure(ht_perpendicular(q)), turn);
    return turn;
}

HT_INLINE ht_quat ht_op_quat_between(ht_vec3 p, ht_vec3 q, ht_context *c)
{
    p = ht_direction(p, c);
    return ht_normalize(ht_shortest_turn(p, ht_direction(q, c)));
}

/* Equation 17, (p x q + gamma (p + q)) / (p.(p + q)): a twist with Gibbs vector gamma p, and then
 * the shortest turn. Their axes are perpendicular, so the product's w has no dot product to round.
 */
HT_INLINE ht_vec3 ht_op_gibbs_between(ht_vec3 p, ht_vec3 q, ht_num gamma, ht_context *c)
{
    p = ht_direction(p, c);
    ht_quat turn = ht_shortest_turn(p, ht_direction(q, c));
    ht_require_finite(gamma, c);
    ht_quat twist = ht_lift(ht_times(p, gamma), c);
    return ht_project(ht_quaternion(ht_multiply(turn, twist).v, turn.w * twist.w));
}

/* Three orthonormal rows: along `first`, normal to both, and the third. */
HT_INLINE ht_mat3 ht_triad(ht_vec3 first, ht_vec3 second, ht_context *c)
{
    first = ht_direction(first, c);
    ht_vec3 normal = ht_careful_cross(first, ht_direction(second, c));
    ht_fail(c, ht_in_line(normal), HT_PARALLEL);
    normal = ht_times(normal, ht_splat(1) / ht_sqrt(ht_dot(normal, normal)));
    return ht_matrix(first, normal, ht_cross(first, normal));
}

/* The 6D form: the first two columns or rows of the matrix. */
typedef struct {
    ht_vec3 first, second;
} ht_directions;

HT_INLINE ht_directions ht_op_quat_to_6d(ht_quat q, ht_context *c)
{
    ht_mat3 m = ht_to_matrix(ht_well_scaled(c->options & HT_ROWS ? q : ht_conjugate(q), c));
    ht_directions x = {m.x, m.y};
    return x;
}

HT_INLINE ht_quat ht_op_quat_from_6d(ht_directions x, ht_context *c)
{
    ht_mat3 triad = ht_triad(x.first, x.second, c);
    ht_mat3 m = ht_matrix(triad.x, ht_negate(triad.z), triad.y);
    ht_outer k = ht_outer_of(c->options & HT_ROWS ? m : ht_transpose(m));
    return ht_normalize(ht_refine(k, ht_best_row(k)));
}

/* The rotation from one pair's triad to the other's (Wikipedia, "Triad method"). Unlike equation
 * 18, which solves for gamma, it has no 0/0. */
HT_INLINE ht_vec3 ht_op_gibbs_between_pairs(ht_vec3 p1, ht_vec3 p2, ht_vec3 q1, ht_vec3 q2,
                                            ht_context *c)
{
    ht_mat3 from = ht_triad(p1, p2, c), to = ht_triad(q1, q2, c);
    ht_outer k = ht_outer_of(ht_mat_multiply(ht_transpose(to), from));
    return ht_project(ht_refine(k, ht_best_row(k)));
}

#endif
