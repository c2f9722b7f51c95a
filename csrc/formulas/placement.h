/* Poses as people write them down: by parts, by angles, in other axes, or by what they face. */
#ifndef HT_FORMULAS_PLACEMENT_H
#define HT_FORMULAS_PLACEMENT_H

#include "between.h"
#include "context.h"
#include "euler.h"
#include "matrix.h"
#include "pose.h"
#include "quaternion.h"
#include "rotvec.h"
#include "vector.h"

/* A position, and a rotation vector or Euler angles. Neither part depends on the other. */
typedef struct {
    ht_vec3 position, angles;
} ht_xyz_angles;

/* A position, and a rotation in its 6D form. */
typedef struct {
    ht_vec3 position;
    ht_directions directions;
} ht_xyz_6d;

HT_INLINE ht_pose ht_op_pose_from_components(ht_vec3 position, ht_quat q, ht_context *c)
{
    return ht_placed(ht_op_quat_normalize(q, c), position);
}

HT_INLINE ht_pose ht_op_pose_from_xyz_rotvec(ht_xyz_angles x, ht_context *c)
{
    return ht_placed(ht_op_quat_from_rotvec(x.angles, c), x.position);
}

HT_INLINE ht_xyz_angles ht_op_pose_to_xyz_rotvec(ht_pose p, ht_context *c)
{
    ht_xyz_angles x = {p.t, ht_op_quat_to_rotvec(p.q, c)};
    return x;
}

HT_INLINE ht_pose ht_op_pose_from_xyz_euler(ht_xyz_angles x, ht_context *c)
{
    return ht_placed(ht_op_quat_from_euler(x.angles, c), x.position);
}

HT_INLINE ht_xyz_angles ht_op_pose_to_xyz_euler(ht_pose p, ht_context *c)
{
    ht_xyz_angles x = {p.t, ht_op_quat_to_euler(p.q, c)};
    return x;
}

HT_INLINE ht_pose ht_op_pose_from_xyz_6d(ht_xyz_6d x, ht_context *c)
{
    return ht_placed(ht_op_quat_from_6d(x.directions, c), x.position);
}

HT_INLINE ht_xyz_6d ht_op_pose_to_xyz_6d(ht_pose p, ht_context *c)
{
    ht_xyz_6d x = {p.t, ht_op_quat_to_6d(p.q, c)};
    return x;
}

/* W R B^T, where `world` and `body` take coordinates from the old axes to the new. */
HT_INLINE ht_quat ht_op_quat_change_axes(ht_quat q, ht_quat world, ht_quat body, ht_context *c)
{
    q = ht_normalize(ht_multiply(ht_multiply(world, ht_well_scaled(q, c)), ht_conjugate(body)));
    return ht_quaternion(ht_plain_zeros(q.v), ht_plain_zero(q.w));
}

/* If W and B both mirror, the quaternions are those of -W and -B, and `sign` is -1. */
HT_INLINE ht_pose ht_op_pose_change_axes(ht_pose p, ht_quat world, ht_quat body, ht_num sign,
                                         ht_context *c)
{
    ht_vec3 t = ht_times(ht_transform(ht_to_matrix(world), p.t), sign);
    return ht_placed(ht_op_quat_change_axes(p.q, world, body, c), ht_plain_zeros(t));
}

/* The triad's rows point forward, right and down. `axes` takes the camera's coordinates to those.
 */
HT_INLINE ht_pose ht_op_pose_look_at(ht_vec3 eye, ht_vec3 target, ht_vec3 up, ht_quat axes,
                                     ht_context *c)
{
    ht_outer k = ht_outer_of(ht_transpose(ht_triad(ht_sub(target, eye), up, c)));
    return ht_placed(ht_normalize(ht_multiply(ht_refine(k, ht_best_row(k)), axes)), eye);
}

#endif
