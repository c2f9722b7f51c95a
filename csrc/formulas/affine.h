/* 4x4 matrices as they are. The 3x3 block may be scaled, rounded or mirrored. */
#ifndef HT_FORMULAS_AFFINE_H
#define HT_FORMULAS_AFFINE_H

#include "anchor.h"
#include "context.h"
#include "matrix.h"
#include "pose.h"
#include "vector.h"

HT_INLINE void ht_require_finite_block(ht_mat3 m, ht_context *c)
{
    /* A sum is quicker than the largest magnitude, but may overflow. */
    ht_vec3 sums = ht_add(ht_add(m.x, m.y), m.z);
    if (HT_RARELY(ht_any(ht_not_finite(ht_abs(sums.x + sums.y + sums.z)))))
        ht_require_finite(ht_max(ht_max(ht_largest(m.x), ht_largest(m.y)), ht_largest(m.z)), c);
}

/* This is where a matrix is checked. */
HT_INLINE ht_motion ht_checked_affine(ht_mat4 m, ht_context *c)
{
    ht_require_finite_block(m.top.turn, c);
    ht_require_rigid(m, c);
    return m.top;
}

typedef struct {
    ht_mat3 inverse;
    ht_mask is_singular;
} ht_inversion;

/* For rows whose squared lengths, given in `squares`, are near enough to 1 to be multiplied. */
HT_INLINE ht_inversion ht_invert_scaled(ht_mat3 m, ht_vec3 squares)
{
    ht_inversion result;
    ht_mat3 cofactors = ht_cofactors(m);
    ht_num determinant = ht_dot(m.x, cofactors.x);
    ht_num most = squares.x * squares.y * squares.z; /* the determinant's square is at most this */
    ht_mask skewed = ht_at_most(determinant * determinant, most * ht_splat(1.0 / 16));
    result.is_singular = ht_no_lanes();
    if (HT_RARELY(ht_any(skewed))) {
        /* The cofactors of the cofactors are m times its determinant. Read from those, its error
         * grows with the condition number, and not with the square of that. */
        ht_num better = ht_dot(ht_cross(cofactors.y, cofactors.z), m.x) / ht_one_if_zero(squares.x);
        ht_num noise = ht_sqrt(most) * ht_splat(4 * HT_EPSILON);
        determinant = ht_select(skewed, better, determinant);
        result.is_singular = ht_and(skewed, ht_at_most(ht_abs(determinant), noise));
    }
    result.inverse = ht_transpose(ht_mat_times(cofactors, ht_splat(1) / determinant));
    return result;
}

HT_INLINE ht_vec3 ht_row_squares(ht_mat3 m)
{
    return ht_vec(ht_dot(m.x, m.x), ht_dot(m.y, m.y), ht_dot(m.z, m.z));
}

HT_INLINE ht_mat3 ht_rows_over(ht_mat3 m, ht_vec3 k)
{
    return ht_matrix(ht_over(m.x, k.x), ht_over(m.y, k.y), ht_over(m.z, k.z));
}

HT_INLINE ht_inversion ht_invert(ht_mat3 m)
{
    ht_vec3 squares = ht_row_squares(m);
    ht_num least = ht_min(ht_min(squares.x, squares.y), squares.z);
    ht_mask extreme = ht_or(ht_less(least, ht_splat(HT_PICK(1e-60, 1e-5))),
                            ht_less(ht_splat(HT_PICK(1e60, 1e9)), ht_largest(squares)));
    if (!HT_RARELY(ht_any(extreme)))
        return ht_invert_scaled(m, squares);
    /* Dividing a row by a power of two multiplies that column of the inverse by it, exactly. */
    ht_vec3 scales = ht_vec(ht_scale_of(ht_largest(m.x)), ht_scale_of(ht_largest(m.y)),
                            ht_scale_of(ht_largest(m.z)));
    scales = ht_select_vec(extreme, scales, ht_fill(1));
    m = ht_rows_over(m, scales);
    ht_inversion result = ht_invert_scaled(m, ht_row_squares(m));
    result.inverse = ht_transpose(ht_rows_over(ht_transpose(result.inverse), scales));
    return result;
}

HT_INLINE ht_mat3 ht_checked_inverse(ht_mat3 m, ht_context *c)
{
    ht_inversion result = ht_invert(m);
    ht_fail(c, result.is_singular, HT_SINGULAR);
    return result.inverse;
}

/* The motion that undoes one with this shift, given the inverse of its block. */
HT_INLINE ht_motion ht_motion_back(ht_mat3 inverse, ht_vec3 shift)
{
    ht_motion back = {inverse, ht_sub(ht_fill(0), ht_transform(inverse, shift))};
    return back;
}

HT_INLINE ht_mat4 ht_op_mat4_from_components(ht_vec3 position, ht_mat3 block, ht_context *c)
{
    ht_motion m = {block, position};
    ht_require_finite_block(block, c);
    return ht_with_last_row(m);
}

HT_INLINE ht_mat4 ht_op_mat4_compose(ht_mat4 a, ht_mat4 b, ht_context *c)
{
    ht_motion left = ht_checked_affine(a, c), right = ht_checked_affine(b, c);
    ht_motion both = {ht_mat_multiply(left.turn, right.turn), ht_move(left, right.shift)};
    return ht_with_last_row(both);
}

HT_INLINE ht_mat4 ht_op_mat4_inverse(ht_mat4 m, ht_context *c)
{
    ht_motion top = ht_checked_affine(m, c);
    return ht_with_last_row(ht_motion_back(ht_checked_inverse(top.turn, c), top.shift));
}

/* The positions are subtracted first, so that large ones keep their digits. */
HT_INLINE ht_mat4 ht_op_mat4_relative(ht_mat4 a, ht_mat4 b, ht_context *c)
{
    ht_motion from = ht_checked_affine(a, c), to = ht_checked_affine(b, c);
    ht_mat3 back = ht_checked_inverse(from.turn, c);
    ht_motion step = {ht_mat_multiply(back, to.turn),
                      ht_transform(back, ht_sub(to.shift, from.shift))};
    return ht_with_last_row(step);
}

HT_INLINE ht_anchored ht_op_mat4_apply(ht_mat4 m, ht_context *c)
{
    ht_motion motion = ht_checked_affine(m, c);
    if (c->options & HT_INVERSE)
        motion = ht_motion_back(ht_checked_inverse(motion.turn, c), motion.shift);
    return ht_anchored_at(motion, m.top.shift, c->options & HT_INVERSE);
}

/* What float32 points need of a float64 matrix. A singular one still moves them forward. */
HT_INLINE ht_anchored ht_op_mat4_split(ht_mat4 m, ht_context *c)
{
    ht_anchored result = ht_op_mat4_apply(m, c);
    ht_vec3 point = m.top.shift;
    if (!(c->options & HT_INVERSE)) {
        ht_inversion back = ht_invert(m.top.turn);
        ht_mask has_anchor = ht_and(ht_is_far_shift(point), ht_not(back.is_singular));
        point = ht_select_vec(has_anchor, ht_motion_back(back.inverse, point).shift, ht_fill(0));
    }
    result.anchor = ht_split(point);
    return result;
}

HT_INLINE ht_anchored ht_op_split_motion_apply(ht_anchored m, ht_context *c)
{
    (void)c;
    return m;
}

#endif
