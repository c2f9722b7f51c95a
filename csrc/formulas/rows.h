/* How each kind of row lies in memory, and which of its numbers mark a gap.
 *
 * ht_read_KIND takes a row from its columns and adds its gaps to the context. ht_write_KIND does
 * the reverse, and turns gaps into NaN. */
#ifndef HT_FORMULAS_ROWS_H
#define HT_FORMULAS_ROWS_H

#include "anchor.h"
#include "between.h"
#include "context.h"
#include "segment.h"
#include "matrix.h"
#include "placement.h"
#include "pose.h"
#include "quaternion.h"
#include "rotvec.h"
#include "screw.h"
#include "spinor.h"
#include "spline.h"
#include "transform.h"
#include "trigonometry.h"
#include "vector.h"

HT_INLINE void ht_find_gaps(const ht_num *columns, int count, ht_context *c)
{
    HT_UNROLL
    for (int i = 0; i < count; i += 2)
        c->gaps = ht_or(c->gaps, ht_either_nan(columns[i], columns[i + 1 < count ? i + 1 : i]));
}

HT_INLINE void ht_mark_gaps(ht_num *columns, int count, const ht_context *c)
{
    if (HT_RARELY(ht_any(c->gaps))) {
        HT_UNROLL
        for (int i = 0; i < count; i++)
            columns[i] = ht_select(c->gaps, ht_splat(HT_NAN), columns[i]);
    }
}

HT_INLINE ht_num ht_read_number(const ht_num *in, ht_context *c)
{
    ht_find_gaps(in, 1, c);
    return in[0];
}

HT_INLINE void ht_write_number(ht_num *out, ht_num x, const ht_context *c)
{
    out[0] = x;
    ht_mark_gaps(out, 1, c);
}

HT_INLINE void ht_write_flag(ht_num *out, ht_num x, const ht_context *c)
{
    ht_write_number(out, x, c);
}

HT_INLINE ht_vec2 ht_read_vec2(const ht_num *in, ht_context *c)
{
    ht_find_gaps(in, 2, c);
    return ht_pair(in[0], in[1]);
}

/* A point or a translation: its NaN spreads by arithmetic alone. */
HT_INLINE ht_vec3 ht_read_point(const ht_num *in, ht_context *c)
{
    (void)c;
    return ht_vec(in[0], in[1], in[2]);
}

HT_INLINE void ht_write_point(ht_num *out, ht_vec3 p, const ht_context *c)
{
    (void)c;
    out[0] = p.x;
    out[1] = p.y;
    out[2] = p.z;
}

HT_INLINE ht_vec3 ht_read_vec3(const ht_num *in, ht_context *c)
{
    ht_find_gaps(in, 3, c);
    return ht_read_point(in, c);
}

HT_INLINE void ht_write_vec3(ht_num *out, ht_vec3 v, const ht_context *c)
{
    ht_write_point(out, v, c);
    ht_mark_gaps(out, 3, c);
}

HT_INLINE ht_vec3 ht_read_gibbs(const ht_num *in, ht_context *c) { return ht_read_vec3(in, c); }
HT_INLINE void ht_write_gibbs(ht_num *out, ht_vec3 r, const ht_context *c)
{
    ht_write_vec3(out, r, c);
}
HT_INLINE ht_vec3 ht_read_direction(const ht_num *in, ht_context *c) { return ht_read_vec3(in, c); }
HT_INLINE ht_vec3 ht_read_position(const ht_num *in, ht_context *c) { return ht_read_vec3(in, c); }

/* What a Rotation holds: (x, y, z, w) of length 1, or four NaN. */
HT_INLINE ht_quat ht_read_unit(const ht_num *in, ht_context *c)
{
    ht_find_gaps(in + 3, 1, c);
    return ht_quaternion(ht_read_point(in, c), in[3]);
}

HT_INLINE void ht_write_unit(ht_num *out, ht_quat q, const ht_context *c)
{
    ht_write_point(out, q.v, c);
    out[3] = q.w;
    ht_mark_gaps(out, 4, c);
}

/* Four numbers in the order that the options give. */
HT_INLINE ht_quat ht_ordered_quat(const ht_num *in, int options)
{
    if (options & HT_SCALAR_FIRST)
        return ht_quaternion(ht_vec(in[1], in[2], in[3]), in[0]);
    return ht_quaternion(ht_vec(in[0], in[1], in[2]), in[3]);
}

HT_INLINE ht_quat ht_read_quat(const ht_num *in, ht_context *c)
{
    ht_find_gaps(in, 4, c);
    return ht_ordered_quat(in, c->options);
}

HT_INLINE void ht_write_quat(ht_num *out, ht_quat q, const ht_context *c)
{
    if (c->options & HT_SCALAR_FIRST)
        q = ht_quaternion(ht_vec(q.w, q.v.x, q.v.y), q.v.z);
    ht_write_unit(out, q, c);
}

HT_INLINE void ht_write_axis_angle(ht_num *out, ht_axis_angle turn, const ht_context *c)
{
    ht_write_unit(out, ht_quaternion(turn.axis, turn.angle), c);
}

HT_INLINE ht_mat3 ht_read_mat3(const ht_num *in, ht_context *c)
{
    ht_find_gaps(in, 9, c);
    return ht_matrix(ht_read_point(in, c), ht_read_point(in + 3, c), ht_read_point(in + 6, c));
}

HT_INLINE void ht_write_mat3(ht_num *out, ht_mat3 m, const ht_context *c)
{
    ht_write_point(out, m.x, c);
    ht_write_point(out + 3, m.y, c);
    ht_write_point(out + 6, m.z, c);
    ht_mark_gaps(out, 9, c);
}

HT_INLINE ht_mat3 ht_read_linear(const ht_num *in, ht_context *c) { return ht_read_mat3(in, c); }

HT_INLINE ht_su2 ht_read_su2(const ht_num *in, ht_context *c)
{
    ht_su2 u = {{in[0], in[1]}, {in[2], in[3]}, {in[4], in[5]}, {in[6], in[7]}};
    ht_find_gaps(in, 8, c);
    return u;
}

HT_INLINE void ht_write_su2(ht_num *out, ht_su2 u, const ht_context *c)
{
    ht_write_unit(out, ht_quaternion(ht_vec(u.a.x, u.a.y, u.b.x), u.b.y), c);
    ht_write_unit(out + 4, ht_quaternion(ht_vec(u.c.x, u.c.y, u.d.x), u.d.y), c);
}

HT_INLINE ht_directions ht_read_directions(const ht_num *in, ht_context *c)
{
    ht_directions x = {ht_read_vec3(in, c), ht_read_vec3(in + 3, c)};
    return x;
}

HT_INLINE void ht_write_directions(ht_num *out, ht_directions x, const ht_context *c)
{
    ht_write_vec3(out, x.first, c);
    ht_write_vec3(out + 3, x.second, c);
}

/* The translation, and then the quaternion. */
HT_INLINE ht_pose ht_read_object_pose(const ht_num *in, ht_context *c)
{
    return ht_placed(ht_read_quat(in + 3, c), ht_read_point(in, c));
}

HT_INLINE void ht_write_object_pose(ht_num *out, ht_pose pose, const ht_context *c)
{
    ht_write_point(out, pose.t, c);
    ht_write_quat(out + 3, pose.q, c);
}

HT_INLINE ht_pose ht_read_pose(const ht_num *in, ht_context *c)
{
    ht_find_gaps(in, 3, c);
    return ht_read_object_pose(in, c);
}

HT_INLINE void ht_write_pose(ht_num *out, ht_pose pose, const ht_context *c)
{
    ht_write_object_pose(out, pose, c);
    ht_mark_gaps(out, 3, c);
}

HT_INLINE ht_xyz_angles ht_read_xyz_angles(const ht_num *in, ht_context *c)
{
    ht_xyz_angles x = {ht_read_vec3(in, c), ht_read_vec3(in + 3, c)};
    return x;
}

HT_INLINE void ht_write_xyz_angles(ht_num *out, ht_xyz_angles x, const ht_context *c)
{
    ht_write_vec3(out, x.position, c);
    ht_write_vec3(out + 3, x.angles, c);
}

HT_INLINE ht_xyz_6d ht_read_xyz_6d(const ht_num *in, ht_context *c)
{
    ht_xyz_6d x = {ht_read_vec3(in, c), ht_read_directions(in + 3, c)};
    return x;
}

HT_INLINE void ht_write_xyz_6d(ht_num *out, ht_xyz_6d x, const ht_context *c)
{
    ht_write_vec3(out, x.position, c);
    ht_write_directions(out + 3, x.directions, c);
}

HT_INLINE ht_anchor ht_read_anchor(const ht_num *in, ht_context *c)
{
    ht_anchor anchor = {ht_read_point(in, c), ht_read_point(in + 3, c)};
    return anchor;
}

HT_INLINE void ht_write_anchor(ht_num *out, ht_anchor anchor, const ht_context *c)
{
    ht_write_point(out, anchor.high, c);
    ht_write_point(out + 3, anchor.low, c);
}

HT_INLINE ht_split_pose ht_read_split_pose(const ht_num *in, ht_context *c)
{
    ht_split_pose split = {ht_read_pose(in, c), ht_read_anchor(in + 7, c)};
    return split;
}

HT_INLINE void ht_write_split_pose(ht_num *out, ht_split_pose split, const ht_context *c)
{
    ht_write_pose(out, split.pose, c);
    ht_write_anchor(out + 7, split.anchor, c);
}

/* What a RigidTransform holds: a unit, a translation, and a zero that fills the cache line. */
HT_INLINE ht_pose ht_read_transform(const ht_num *in, ht_context *c)
{
    return ht_placed(ht_read_unit(in, c), ht_read_point(in + 4, c));
}

HT_INLINE void ht_write_transform(ht_num *out, ht_pose pose, const ht_context *c)
{
    ht_write_unit(out, pose.q, c);
    ht_write_point(out + 4, pose.t, c);
    out[7] = ht_splat(0);
}

/* One from outside, such as a pickle, whose gaps may be only partly NaN. */
HT_INLINE ht_pose ht_read_stored_transform(const ht_num *in, ht_context *c)
{
    ht_find_gaps(in, 3, c);
    return ht_read_transform(in, c);
}

/* The start, as a transform's seven numbers, and then the axis, the angle and the linear part. */
HT_INLINE ht_segment ht_read_segment(const ht_num *in, ht_context *c)
{
    ht_segment segment = {
        ht_read_transform(in, c),
        {{ht_read_point(in + 7, c), ht_read_number(in + 10, c)}, ht_read_point(in + 11, c)}};
    return segment;
}

/* The start keeps its value where the end is a gap. */
HT_INLINE void ht_write_segment(ht_num *out, ht_segment segment, const ht_context *c)
{
    const ht_context no_gaps = ht_new_context(0);
    ht_write_transform(out, segment.start, &no_gaps);
    ht_write_axis_angle(out + 7, segment.way.turn, c);
    ht_write_point(out + 11, segment.way.linear, c);
}

/* The knot, as a transform, and then the two cubics. NaN in the position's is no gap. */
HT_INLINE ht_pose_piece ht_read_pose_piece(const ht_num *in, ht_context *c)
{
    ht_pose_piece piece = {
        ht_read_transform(in, c), ht_read_mat3(in + 8, c),
        ht_matrix(ht_read_point(in + 17, c), ht_read_point(in + 20, c), ht_read_point(in + 23, c))};
    return piece;
}

HT_INLINE ht_motion ht_read_top_rows(const ht_num *in, ht_context *c)
{
    ht_motion m = {ht_matrix(ht_read_vec3(in, c), ht_read_vec3(in + 4, c), ht_read_vec3(in + 8, c)),
                   ht_vec(in[3], in[7], in[11])};
    return m;
}

HT_INLINE ht_motion ht_read_mat34(const ht_num *in, ht_context *c)
{
    const ht_num shift[] = {in[3], in[7], in[11]};
    ht_find_gaps(shift, 3, c);
    return ht_read_top_rows(in, c);
}

HT_INLINE ht_mat4 ht_read_object_mat4(const ht_num *in, ht_context *c)
{
    ht_mat4 m = {ht_read_top_rows(in, c), ht_ordered_quat(in + 12, 0)};
    return m;
}

HT_INLINE ht_mat4 ht_read_mat4(const ht_num *in, ht_context *c)
{
    ht_mat4 m = {ht_read_mat34(in, c), ht_ordered_quat(in + 12, 0)};
    ht_find_gaps(in + 12, 4, c);
    return m;
}

HT_INLINE void ht_write_object_mat4(ht_num *out, ht_mat4 m, const ht_context *c)
{
    ht_write_vec3(out, m.top.turn.x, c);
    ht_write_vec3(out + 4, m.top.turn.y, c);
    ht_write_vec3(out + 8, m.top.turn.z, c);
    ht_write_point(out + 12, m.bottom.v, c);
    out[3] = m.top.shift.x;
    out[7] = m.top.shift.y;
    out[11] = m.top.shift.z;
    out[15] = m.bottom.w;
}

HT_INLINE void ht_write_mat4(ht_num *out, ht_mat4 m, const ht_context *c)
{
    ht_write_object_mat4(out, m, c);
    ht_mark_gaps(out, 16, c);
}

HT_INLINE ht_mat4 ht_read_affine(const ht_num *in, ht_context *c) { return ht_read_mat4(in, c); }
HT_INLINE void ht_write_affine(ht_num *out, ht_mat4 m, const ht_context *c)
{
    ht_write_mat4(out, m, c);
}

/* The block, the shift and the anchor. */
HT_INLINE ht_anchored ht_read_split_motion(const ht_num *in, ht_context *c)
{
    ht_motion motion = {ht_read_mat3(in, c), ht_read_point(in + 9, c)};
    return ht_with_anchor(motion, ht_read_anchor(in + 12, c));
}

HT_INLINE void ht_write_split_motion(ht_num *out, ht_anchored m, const ht_context *c)
{
    ht_write_mat3(out, m.motion.turn, c);
    ht_write_point(out + 9, m.motion.shift, c);
    ht_write_anchor(out + 12, m.anchor, c);
}

HT_INLINE ht_twist ht_read_object_twist(const ht_num *in, ht_context *c)
{
    ht_twist twist = {ht_read_vec3(in, c), ht_read_point(in + 3, c)};
    return twist;
}

/* Between the rotation first and the order that the options give, either way. */
HT_INLINE ht_twist ht_ordered_twist(ht_vec3 first, ht_vec3 second, const ht_context *c)
{
    ht_twist plain = {first, second}, swapped = {second, first};
    return c->options & HT_LINEAR_FIRST ? swapped : plain;
}

HT_INLINE ht_twist ht_read_twist(const ht_num *in, ht_context *c)
{
    ht_find_gaps(in, 6, c);
    return ht_ordered_twist(ht_read_point(in, c), ht_read_point(in + 3, c), c);
}

HT_INLINE void ht_write_twist(ht_num *out, ht_twist twist, const ht_context *c)
{
    twist = ht_ordered_twist(twist.angular, twist.linear, c);
    ht_write_vec3(out, twist.angular, c);
    ht_write_vec3(out + 3, twist.linear, c);
}

HT_INLINE void ht_write_block(ht_num *out, ht_mat3 m, const ht_context *c)
{
    ht_write_point(out, m.x, c);
    ht_write_point(out + 6, m.y, c);
    ht_write_point(out + 12, m.z, c);
}

HT_INLINE void ht_write_mat6(ht_num *out, ht_mat6 m, const ht_context *c)
{
    const ht_mat3 zero = ht_matrix(ht_fill(0), ht_fill(0), ht_fill(0));
    const int linear_first = c->options & HT_LINEAR_FIRST;
    ht_write_block(out, m.diagonal, c);
    ht_write_block(out + 3, linear_first ? m.corner : zero, c);
    ht_write_block(out + 18, linear_first ? zero : m.corner, c);
    ht_write_block(out + 21, m.diagonal, c);
    ht_mark_gaps(out, 36, c);
}

HT_INLINE ht_dual_quat ht_read_dual_quat(const ht_num *in, ht_context *c)
{
    ht_dual_quat d = {ht_read_quat(in, c), ht_ordered_quat(in + 4, c->options)};
    return d;
}

HT_INLINE void ht_write_dual_quat(ht_num *out, ht_dual_quat d, const ht_context *c)
{
    ht_write_quat(out, d.real, c);
    ht_write_quat(out + 4, d.dual, c);
}

#endif
