/* Matrices to and from quaternions of any length, and moving points.
 * The equations named are those of Peterson, "A Vector Representation of 3D Rotations" (2001),
 * whose matrices are the transposes of ours. */
#ifndef HT_FORMULAS_MATRIX_H
#define HT_FORMULAS_MATRIX_H

#include "context.h"
#include "quaternion.h"
#include "vector.h"

/* By rows. */
typedef struct {
    ht_vec3 x, y, z;
} ht_mat3;

/* The map p -> turn p + shift. */
typedef struct {
    ht_mat3 turn;
    ht_vec3 shift;
} ht_motion;

/* The symmetric matrix K, by rows. For a rotation it is 4 q q^T. */
typedef struct {
    ht_quat x, y, z, w;
} ht_outer;

HT_INLINE ht_mat3 ht_matrix(ht_vec3 x, ht_vec3 y, ht_vec3 z)
{
    ht_mat3 m = {x, y, z};
    return m;
}

HT_INLINE ht_mat3 ht_transpose(ht_mat3 m)
{
    return ht_matrix(ht_vec(m.x.x, m.y.x, m.z.x), ht_vec(m.x.y, m.y.y, m.z.y),
                     ht_vec(m.x.z, m.y.z, m.z.z));
}

HT_INLINE ht_vec3 ht_transform(ht_mat3 m, ht_vec3 p)
{
    return ht_vec(ht_dot(m.x, p), ht_dot(m.y, p), ht_dot(m.z, p));
}
HT_INLINE ht_mat3 ht_mat_times(ht_mat3 m, ht_num k)
{
    return ht_matrix(ht_times(m.x, k), ht_times(m.y, k), ht_times(m.z, k));
}
HT_INLINE ht_mat3 ht_mat_add(ht_mat3 a, ht_mat3 b)
{
    return ht_matrix(ht_add(a.x, b.x), ht_add(a.y, b.y), ht_add(a.z, b.z));
}

HT_INLINE ht_mat3 ht_mat_multiply(ht_mat3 a, ht_mat3 b)
{
    ht_mat3 columns = ht_transpose(b);
    return ht_matrix(ht_transform(columns, a.x), ht_transform(columns, a.y),
                     ht_transform(columns, a.z));
}

/* [v]x m */
HT_INLINE ht_mat3 ht_cross_columns(ht_vec3 v, ht_mat3 m)
{
    m = ht_transpose(m);
    return ht_transpose(ht_matrix(ht_cross(v, m.x), ht_cross(v, m.y), ht_cross(v, m.z)));
}

HT_INLINE ht_mat3 ht_select_mat(ht_mask where, ht_mat3 yes, ht_mat3 no)
{
    return ht_matrix(ht_select_vec(where, yes.x, no.x), ht_select_vec(where, yes.y, no.y),
                     ht_select_vec(where, yes.z, no.z));
}

HT_INLINE ht_mat3 ht_cofactors(ht_mat3 m)
{
    return ht_matrix(ht_cross(m.y, m.z), ht_cross(m.z, m.x), ht_cross(m.x, m.y));
}

/* (w^2 - v.v) I + 2 v v^T + 2 w [v]x, times `once`. */
HT_INLINE ht_mat3 ht_scaled_matrix(ht_quat q, ht_num once)
{
    ht_num x = q.v.x, y = q.v.y, z = q.v.z, w = q.w;
    ht_num xx = x * x, yy = y * y, zz = z * z, ww = w * w;
    ht_num twice = once + once;
    return ht_matrix(
        ht_vec(((ww - zz) + (xx - yy)) * once, (x * y - w * z) * twice, (x * z + w * y) * twice),
        ht_vec((x * y + w * z) * twice, ((ww - zz) - (xx - yy)) * once, (y * z - w * x) * twice),
        ht_vec((x * z - w * y) * twice, (y * z + w * x) * twice, ((zz + ww) - (xx + yy)) * once));
}

/* For w = 1 this is equation 10. Dividing even a unit quaternion by its squared length cancels the
 * rounding in that length, and makes quarter turns exact. */
HT_INLINE ht_mat3 ht_to_matrix(ht_quat q)
{
    return ht_scaled_matrix(q, ht_splat(1) / ht_quat_dot(q, q));
}

HT_INLINE ht_mat3 ht_unit_to_matrix(ht_quat q) { return ht_scaled_matrix(q, ht_splat(1)); }

HT_INLINE ht_outer ht_outer_of(ht_mat3 m)
{
    ht_num xy = m.x.y + m.y.x, xz = m.x.z + m.z.x, yz = m.y.z + m.z.y;
    ht_num xw = m.z.y - m.y.z, yw = m.x.z - m.z.x, zw = m.y.x - m.x.y;
    ht_num above = ht_splat(1) + m.z.z, below = ht_splat(1) - m.z.z;
    ht_num sum = m.x.x + m.y.y, difference = m.x.x - m.y.y;
    ht_outer k = {{{below + difference, xy, xz}, xw},
                  {{xy, below - difference, yz}, yw},
                  {{xz, yz, above - sum}, zw},
                  {{xw, yw, zw}, above + sum}};
    return k;
}

/* The row with the largest diagonal entry, the first one on a tie. That entry is at least 1, so the
 * row is accurate at every angle. As Gibbs vectors, the last row is equation 12, and at a half-turn
 * the others are equation 13. */
HT_INLINE ht_quat ht_best_row(ht_outer k)
{
    ht_quat first = ht_select_quat(ht_less(k.x.v.x, k.y.v.y), k.y, k.x);
    ht_quat second = ht_select_quat(ht_less(k.z.v.z, k.w.w), k.w, k.z);
    return ht_select_quat(ht_less(ht_max(k.y.v.y, k.x.v.x), ht_max(k.w.w, k.z.v.z)), second, first);
}

/* One step of the power method towards K's top eigenvector, which is the nearest rotation. */
HT_INLINE ht_quat ht_refine(ht_outer k, ht_quat q)
{
    return ht_quaternion(ht_vec(ht_quat_dot(k.x, q), ht_quat_dot(k.y, q), ht_quat_dot(k.z, q)),
                         ht_quat_dot(k.w, q));
}

/* The square of a distance from the rotations: zero for them alone, and 4 for a reflection. */
HT_INLINE ht_num ht_squared_defect(ht_mat3 m)
{
    ht_vec3 first_two =
        ht_vec(ht_dot(m.x, m.x) - ht_splat(1), ht_dot(m.y, m.y) - ht_splat(1), ht_dot(m.x, m.y));
    ht_vec3 third = ht_sub(ht_cross(m.x, m.y), m.z);
    return ht_dot(first_two, first_two) + ht_dot(third, third);
}

/* From a defect of 1/16 down, the power method gains five bits or more with each step. */
HT_INLINE ht_mask ht_is_far(ht_num squared_defect)
{
    return ht_not(ht_at_most(squared_defect, ht_splat(1.0 / 256)));
}

/* m over a power of two, so that its entries are near 1. Checks that it has a nearest rotation. */
HT_INLINE ht_mat3 ht_checked_matrix(ht_mat3 m, ht_context *c)
{
    ht_num largest = ht_max(ht_max(ht_largest(m.x), ht_largest(m.y)), ht_largest(m.z));
    ht_num scale = ht_scale_of(largest);
    m = ht_matrix(ht_over(m.x, scale), ht_over(m.y, scale), ht_over(m.z, scale));

    /* A determinant within the rounding of its own six terms has no sign to trust. */
    ht_vec3 y = ht_magnitudes(m.y), z = ht_magnitudes(m.z);
    ht_vec3 minors = ht_vec(y.y * z.z + y.z * z.y, y.z * z.x + y.x * z.z, y.x * z.y + y.y * z.x);
    ht_num noise = ht_dot(ht_magnitudes(m.x), minors) * ht_splat(2 * HT_EPSILON) +
                   ht_splat(HT_SMALLEST / HT_EPSILON);
    ht_num determinant = ht_dot(m.x, ht_cross(m.y, m.z));
    ht_fail(c, ht_not_finite(largest), HT_INFINITE);
    ht_fail(c, ht_at_most(ht_abs(determinant), noise), HT_SINGULAR);
    ht_fail(c, ht_is_negative(determinant), HT_REFLECTION);
    return m;
}

/* m with the Frobenius norm of a rotation. */
HT_INLINE ht_mat3 ht_rotation_sized(ht_mat3 m)
{
    return ht_mat_times(
        m, ht_sqrt(ht_splat(3) / (ht_dot(m.x, m.x) + ht_dot(m.y, m.y) + ht_dot(m.z, m.z))));
}

/* Replaces each far matrix with a near one that has the same nearest rotation. The cofactor matrix
 * has the same singular vectors, and is large where m is small, so their sum evens out the singular
 * values (Newton's polar iteration, scaled). Four rounds do for any matrix that passes the check.
 */
HT_OUT_OF_LINE void ht_bring_near(ht_mat3 *matrix, ht_context *c)
{
    ht_mask far_lanes = ht_and(ht_is_far(ht_squared_defect(*matrix)), ht_not(c->gaps));
    ht_mat3 m = ht_select_mat(far_lanes, ht_rotation_sized(ht_checked_matrix(*matrix, c)), *matrix);
    for (int round = 0; round < 8; round++) {
        far_lanes = ht_and(far_lanes, ht_is_far(ht_squared_defect(m)));
        if (!ht_any(far_lanes))
            break;
        ht_mat3 evened = ht_mat_add(m, ht_rotation_sized(ht_cofactors(m)));
        m = ht_select_mat(far_lanes, ht_rotation_sized(evened), m);
    }
    *matrix = m;
}

/* The rotation nearest to m in the Frobenius norm, as a quaternion of length between 1 and 4^12. */
HT_INLINE ht_quat ht_from_matrix(ht_mat3 m, ht_context *c)
{
    if (ht_assumes_valid(c)) {
        /* Every entry of m has a part in every row of K, so infinity shows in this sum. */
        ht_quat row = ht_best_row(ht_outer_of(m));
        ht_fail(c, ht_not_finite(ht_quat_dot(row, row)), HT_INFINITE);
        return row;
    }
    ht_num defect = ht_squared_defect(m);
    if (HT_RARELY(ht_any(ht_and(ht_is_far(defect), ht_not(c->gaps))))) {
        /* Copies, so that the usual path can keep the originals in registers. */
        ht_mat3 nearer = m;
        ht_context report = *c;
        ht_bring_near(&nearer, &report);
        c->status = report.status;
        m = nearer;
        defect = ht_squared_defect(m);
        defect = ht_select(ht_is_far(defect), ht_splat(0), defect);
    }
    ht_outer k = ht_outer_of(m);
    ht_quat q = ht_refine(k, ht_best_row(k));
    /* Each step multiplies the error by half the defect at most. Both are squared here. */
    ht_num gain = defect * ht_splat(0.25), error = defect * gain;
    for (int step = 1; step < 11; step++) {
        ht_mask rough = ht_less(ht_splat(HT_EPSILON * HT_EPSILON / 16), error);
        if (!ht_any(rough))
            break;
        q = ht_select_quat(rough, ht_refine(k, q), q);
        error = error * gain;
    }
    return q;
}

HT_INLINE ht_quat ht_as_applied(ht_quat q, const ht_context *c)
{
    return c->options & HT_INVERSE ? ht_conjugate(q) : q;
}

/* Points always go through the matrix, so one rotation on many points gives the same bits as the
 * same rotation repeated. A shift of -0 changes no number, and compiles to nothing. */
HT_INLINE ht_motion ht_turning(ht_quat q, ht_context *c)
{
    ht_motion motion = {ht_to_matrix(ht_as_applied(q, c)), ht_fill(-0.0)};
    return motion;
}

HT_INLINE ht_vec3 ht_move(ht_motion motion, ht_vec3 p)
{
    return ht_add(ht_transform(motion.turn, p), motion.shift);
}

HT_INLINE ht_quat ht_op_quat_from_matrix(ht_mat3 m, ht_context *c)
{
    return ht_normalize(ht_from_matrix(m, c));
}
HT_INLINE ht_mat3 ht_op_quat_to_matrix(ht_quat q, ht_context *c)
{
    return ht_assumes_valid(c) ? ht_unit_to_matrix(q) : ht_to_matrix(ht_well_scaled(q, c));
}
HT_INLINE ht_motion ht_op_quat_apply(ht_quat q, ht_context *c)
{
    if (!ht_assumes_valid(c))
        return ht_turning(ht_well_scaled(q, c), c);
    ht_motion motion = {ht_unit_to_matrix(ht_as_applied(q, c)), ht_fill(-0.0)};
    return motion;
}

#endif
