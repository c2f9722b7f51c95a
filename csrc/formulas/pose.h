/* Rigid motions, as a quaternion and a translation. Translations are never checked. */
#ifndef HT_FORMULAS_POSE_H
#define HT_FORMULAS_POSE_H

#include "anchor.h"
#include "context.h"
#include "matrix.h"
#include "quaternion.h"
#include "vector.h"

typedef struct {
    ht_quat q;
    ht_vec3 t;
} ht_pose;

/* A 4x4 matrix. Its last row is read as a quaternion, which must be the identity. */
typedef struct {
    ht_motion top;
    ht_quat bottom;
} ht_mat4;

HT_INLINE ht_pose ht_placed(ht_quat q, ht_vec3 t)
{
    ht_pose pose = {q, t};
    return pose;
}

HT_INLINE ht_pose ht_identity_pose(void)
{
    return ht_placed(ht_quaternion(ht_fill(0), ht_splat(1)), ht_fill(0));
}

/* This is where a pose is checked. The formulas without a context take what it gives. */
HT_INLINE ht_pose ht_checked_pose(ht_pose p, ht_context *c)
{
    return ht_placed(ht_well_scaled(p.q, c), p.t);
}

HT_INLINE ht_pose ht_unit_pose(ht_pose p) { return ht_placed(ht_normalize(p.q), p.t); }

HT_INLINE ht_motion ht_motion_of(ht_pose p)
{
    ht_motion motion = {ht_to_matrix(p.q), p.t};
    return motion;
}

HT_INLINE ht_mat4 ht_with_last_row(ht_motion top)
{
    ht_mat4 m = {top, {ht_fill(0), ht_splat(1)}};
    return m;
}

HT_INLINE ht_mat4 ht_homogeneous(ht_pose p) { return ht_with_last_row(ht_motion_of(p)); }

/* "b, then a". The lengths of the quaternions multiply. */
HT_INLINE ht_pose ht_chain(ht_pose a, ht_pose b)
{
    return ht_placed(ht_multiply(a.q, b.q), ht_move(ht_motion_of(a), b.t));
}

HT_INLINE ht_pose ht_undo(ht_pose p)
{
    ht_quat back = ht_conjugate(p.q);
    return ht_placed(back, ht_sub(ht_fill(0), ht_transform(ht_to_matrix(back), p.t)));
}

/* b in the frame of a. The positions are subtracted first, so that large ones keep their digits. */
HT_INLINE ht_pose ht_seen_from(ht_pose a, ht_pose b)
{
    ht_quat back = ht_conjugate(a.q);
    return ht_placed(ht_multiply(back, b.q), ht_transform(ht_to_matrix(back), ht_sub(b.t, a.t)));
}

/* The same three for quaternions of length 1, which need no division. */

HT_INLINE ht_pose ht_chain_units(ht_pose a, ht_pose b)
{
    return ht_placed(ht_multiply(a.q, b.q), ht_add(a.t, ht_rotate_by_unit(a.q, b.t)));
}

HT_INLINE ht_pose ht_undo_unit(ht_pose p)
{
    ht_quat back = ht_conjugate(p.q);
    return ht_placed(back, ht_sub(ht_fill(0), ht_rotate_by_unit(back, p.t)));
}

HT_INLINE ht_pose ht_seen_from_unit(ht_pose a, ht_pose b)
{
    ht_quat back = ht_conjugate(a.q);
    return ht_placed(ht_multiply(back, b.q), ht_rotate_by_unit(back, ht_sub(b.t, a.t)));
}

HT_INLINE ht_motion ht_motion_of_unit(ht_pose p)
{
    ht_motion motion = {ht_unit_to_matrix(p.q), p.t};
    return motion;
}

HT_INLINE ht_motion ht_moving(ht_pose p, const ht_context *c)
{
    return ht_motion_of(c->options & HT_INVERSE ? ht_undo(p) : p);
}

/* The last row may be off by what float32 loses in inverting a pose, which grows with the
 * translation. A transposed pose has none in its last column, and so gets the least room. */
HT_INLINE void ht_require_rigid(ht_mat4 m, ht_context *c)
{
    ht_vec3 zeros = ht_magnitudes(m.bottom.v);
    ht_num misfit = zeros.x + zeros.y + zeros.z + ht_abs(m.bottom.w - ht_splat(1));
    if (HT_RARELY(ht_any(ht_not(ht_at_most(misfit, ht_splat(1e-5)))))) {
        ht_num reach = ht_min(ht_max(ht_largest(m.top.shift), ht_splat(1)), ht_splat(100));
        ht_fail(c, ht_not(ht_at_most(misfit, reach * ht_splat(1e-5))), HT_NOT_RIGID);
    }
}

/* The limits are the squares of 0.9 and 1.1, moved in by more than rounding. */
HT_INLINE ht_mask ht_has_scaled_row(ht_mat3 m)
{
    ht_num x = ht_dot(m.x, m.x), y = ht_dot(m.y, m.y), z = ht_dot(m.z, m.z);
    return ht_or(ht_less(ht_min(ht_min(x, y), z), ht_splat(0.81001)),
                 ht_less(ht_splat(1.20999), ht_max(ht_max(x, y), z)));
}

HT_INLINE ht_pose ht_op_pose_from_matrix34(ht_motion m, ht_context *c)
{
    ht_quat q = ht_op_quat_from_matrix(m.turn, c);
    if (!ht_assumes_valid(c) && HT_RARELY(ht_any(ht_is_far(ht_squared_defect(m.turn)))))
        ht_fail(c, ht_or(ht_has_scaled_row(m.turn), ht_has_scaled_row(ht_transpose(m.turn))),
                HT_SCALED);
    return ht_placed(q, m.shift);
}

/* The block is checked first, since a matrix of zeros or of infinities is at fault there. */
HT_INLINE ht_pose ht_op_pose_from_matrix(ht_mat4 m, ht_context *c)
{
    ht_pose pose = ht_op_pose_from_matrix34(m.top, c);
    if (!ht_assumes_valid(c))
        ht_require_rigid(m, c);
    return pose;
}

HT_INLINE ht_mat4 ht_op_pose_to_matrix(ht_pose p, ht_context *c)
{
    if (ht_assumes_valid(c))
        return ht_with_last_row(ht_motion_of_unit(p));
    return ht_homogeneous(ht_checked_pose(p, c));
}

HT_INLINE ht_pose ht_op_pose_normalize(ht_pose p, ht_context *c)
{
    return ht_unit_pose(ht_checked_pose(p, c));
}

HT_INLINE ht_pose ht_op_pose_inverse(ht_pose p, ht_context *c)
{
    return ht_assumes_valid(c) ? ht_undo_unit(p) : ht_unit_pose(ht_undo(ht_checked_pose(p, c)));
}

HT_INLINE ht_pose ht_op_pose_compose(ht_pose a, ht_pose b, ht_context *c)
{
    if (ht_assumes_valid(c))
        return ht_chain_units(a, b);
    a = ht_checked_pose(a, c);
    return ht_unit_pose(ht_chain(a, ht_checked_pose(b, c)));
}

HT_INLINE ht_pose ht_op_pose_relative(ht_pose a, ht_pose b, ht_context *c)
{
    if (ht_assumes_valid(c))
        return ht_seen_from_unit(a, b);
    a = ht_checked_pose(a, c);
    return ht_unit_pose(ht_seen_from(a, ht_checked_pose(b, c)));
}

/* Backwards, the translation is the anchor. float64 has digits to spare, and does without. */
HT_INLINE ht_anchored ht_op_pose_apply(ht_pose p, ht_context *c)
{
    const int inverse = c->options & HT_INVERSE;
    ht_motion motion = ht_assumes_valid(c) ? ht_motion_of_unit(inverse ? ht_undo_unit(p) : p)
                                           : ht_moving(ht_checked_pose(p, c), c);
    return ht_anchored_at(motion, p.t, HT_BITS == 32 && inverse);
}

/* What float32 points need of a float64 pose. */
typedef struct {
    ht_pose pose;
    ht_anchor anchor;
} ht_split_pose;

HT_INLINE ht_split_pose ht_op_pose_split(ht_pose p, ht_context *c)
{
    ht_pose unit = ht_op_pose_normalize(p, c);
    ht_vec3 point = p.t;
    if (!(c->options & HT_INVERSE))
        point = ht_select_vec(ht_is_far_shift(p.t), ht_undo_unit(unit).t, ht_fill(0));
    ht_split_pose split = {unit, ht_split(point)};
    return split;
}

HT_INLINE ht_anchored ht_op_split_pose_apply(ht_split_pose split, ht_context *c)
{
    return ht_with_anchor(ht_op_pose_apply(split.pose, c).motion, split.anchor);
}

#endif
