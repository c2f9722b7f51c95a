/* halfturn for Python extensions: the installed package's batch kernels, its objects and its trees.
 *
 *     const ht_table *ht = ht_import_table();     once, with the GIL; null after an exception
 *     ht->quat_compose(n, p, 32, q, 32, 0, out, 32, &bad_row);
 *
 * There is nothing to link. This header needs only Python's limited API. */
#ifndef HT_HALFTURN_CAPSULE_H
#define HT_HALFTURN_CAPSULE_H

#include <Python.h>
#include <stddef.h>
#include <stdint.h>

#include "codes.h"
#include "public/messages.h"

/* Goes up by one with each release that appends to the table, or adds an option. */
#define HT_TABLE_VERSION 3
#define HT_CAPSULE_NAME "halfturn._capi.table"

#ifdef __cplusplus
extern "C" {
#endif

/* A batch kernel is the function of the same name in halfturn.h, over `count` rows. It needs no
 * GIL, allocates nothing and starts no threads.
 *
 * A stride is the distance between rows in bytes, and may be negative; 0 repeats one input row. The
 * numbers inside a row are contiguous. The destination may be an input with the same stride, and
 * must not overlap one in any other way.
 *
 * The result is an enum ht_status. Unless bad_row is null, it receives the first bad row, or -1 if
 * no row is at fault. The rows before a bad one are written, and the others are as they were. */
typedef int (*ht_batch1)(ptrdiff_t count, const double *a, ptrdiff_t a_stride, int options,
                         double *out, ptrdiff_t out_stride, ptrdiff_t *bad_row);
typedef int (*ht_batch2)(ptrdiff_t count, const double *a, ptrdiff_t a_stride, const double *b,
                         ptrdiff_t b_stride, int options, double *out, ptrdiff_t out_stride,
                         ptrdiff_t *bad_row);
typedef int (*ht_batch3)(ptrdiff_t count, const double *a, ptrdiff_t a_stride, const double *b,
                         ptrdiff_t b_stride, const double *c, ptrdiff_t c_stride, int options,
                         double *out, ptrdiff_t out_stride, ptrdiff_t *bad_row);
typedef int (*ht_batch4)(ptrdiff_t count, const double *a, ptrdiff_t a_stride, const double *b,
                         ptrdiff_t b_stride, const double *c, ptrdiff_t c_stride, const double *d,
                         ptrdiff_t d_stride, int options, double *out, ptrdiff_t out_stride,
                         ptrdiff_t *bad_row);
typedef int (*ht_batch_euler)(ptrdiff_t count, const char *seq, const double *a, ptrdiff_t a_stride,
                              int options, double *out, ptrdiff_t out_stride, ptrdiff_t *bad_row);
typedef int (*ht_batch_test)(ptrdiff_t count, const double *a, ptrdiff_t a_stride, int options,
                             unsigned char *out, ptrdiff_t out_stride, ptrdiff_t *bad_row);
typedef int (*ht_batch1_f32)(ptrdiff_t count, const float *a, ptrdiff_t a_stride, int options,
                             float *out, ptrdiff_t out_stride, ptrdiff_t *bad_row);
typedef int (*ht_batch2_f32)(ptrdiff_t count, const float *a, ptrdiff_t a_stride, const float *b,
                             ptrdiff_t b_stride, int options, float *out, ptrdiff_t out_stride,
                             ptrdiff_t *bad_row);
typedef int (*ht_batch3_f32)(ptrdiff_t count, const float *a, ptrdiff_t a_stride, const float *b,
                             ptrdiff_t b_stride, const float *c, ptrdiff_t c_stride, int options,
                             float *out, ptrdiff_t out_stride, ptrdiff_t *bad_row);
typedef int (*ht_batch4_f32)(ptrdiff_t count, const float *a, ptrdiff_t a_stride, const float *b,
                             ptrdiff_t b_stride, const float *c, ptrdiff_t c_stride, const float *d,
                             ptrdiff_t d_stride, int options, float *out, ptrdiff_t out_stride,
                             ptrdiff_t *bad_row);
typedef int (*ht_batch_euler_f32)(ptrdiff_t count, const char *seq, const float *a,
                                  ptrdiff_t a_stride, int options, float *out, ptrdiff_t out_stride,
                                  ptrdiff_t *bad_row);
typedef int (*ht_batch_test_f32)(ptrdiff_t count, const float *a, ptrdiff_t a_stride, int options,
                                 unsigned char *out, ptrdiff_t out_stride, ptrdiff_t *bad_row);

/* Handles of a KinematicTree and of a FrameTree. Each is valid while its object lives, so keep a
 * reference to that. Any number of threads may use a handle at once. */
typedef struct ht_kinematic_tree ht_kinematic_tree;
typedef struct ht_frame_tree ht_frame_tree;

#define HT_ALL_LINKS (-1)
#define HT_NO_MAX_GAP (-1)

/* Part of the ABI: entries are only ever appended. */
typedef struct {
    int version; /* the installed package's HT_TABLE_VERSION */

    /* These need the GIL. On failure they set an exception, and return null or -1. */

    /* 1 for a Rotation or an instance of a subclass, and 0 for anything else. */
    int (*rotation_check)(PyObject *object);
    /* How many rotations it holds, over all its dimensions: 1 for a single one. */
    ptrdiff_t (*rotation_size)(PyObject *rotation);
    /* A new single Rotation, from (x, y, z, w) of any length. */
    PyObject *(*rotation_from_quat)(const double q[4]);
    /* A new Rotation of shape (count,). */
    PyObject *(*rotation_from_quats)(ptrdiff_t count, const double *q, ptrdiff_t q_stride);
    /* Copies the unit quaternion of a Rotation of size 1, and returns 0. */
    int (*rotation_to_quat)(PyObject *rotation, double q[4]);
    /* Copies the unit quaternions in C order, and returns 0. `count` must be its size. */
    int (*rotation_to_quats)(PyObject *rotation, ptrdiff_t count, double *q, ptrdiff_t q_stride);

    /* These do not need the GIL. */

    /* "avx512", "avx2", "neon" or "scalar". */
    const char *(*simd_path)(void);

    /* Version 1. */
    ht_batch1 gibbs_from_matrix;
    ht_batch1 gibbs_to_matrix;
    ht_batch1 gibbs_from_quat;
    ht_batch1 gibbs_to_quat;
    ht_batch1 gibbs_from_rotvec;
    ht_batch1 gibbs_to_rotvec;
    ht_batch2 gibbs_compose;
    ht_batch1 gibbs_inverse;
    ht_batch2 gibbs_apply;
    ht_batch1 gibbs_angle;
    ht_batch_test gibbs_is_half_turn;
    ht_batch3 gibbs_between;
    ht_batch4 gibbs_between_pairs;
    ht_batch1 quat_from_matrix;
    ht_batch1 quat_to_matrix;
    ht_batch1 quat_from_rotvec;
    ht_batch1 quat_to_rotvec;
    ht_batch_euler quat_from_euler;
    ht_batch_euler quat_to_euler;
    ht_batch2 quat_compose;
    ht_batch1 quat_inverse;
    ht_batch2 quat_apply;
    ht_batch1 quat_normalize;
    ht_batch3 quat_slerp;
    ht_batch2 kinematics_gibbs_rate;
    ht_batch2 kinematics_quat_rate;
    ht_batch2 kinematics_matrix_rate;
    ht_batch1 kinematics_left_jacobian;
    ht_batch1 kinematics_right_jacobian;
    ht_batch1 kinematics_left_jacobian_inverse;
    ht_batch1 kinematics_right_jacobian_inverse;
    ht_batch1_f32 gibbs_from_matrix_f32;
    ht_batch1_f32 gibbs_to_matrix_f32;
    ht_batch1_f32 gibbs_from_quat_f32;
    ht_batch1_f32 gibbs_to_quat_f32;
    ht_batch1_f32 gibbs_from_rotvec_f32;
    ht_batch1_f32 gibbs_to_rotvec_f32;
    ht_batch2_f32 gibbs_compose_f32;
    ht_batch1_f32 gibbs_inverse_f32;
    ht_batch2_f32 gibbs_apply_f32;
    ht_batch1_f32 gibbs_angle_f32;
    ht_batch_test_f32 gibbs_is_half_turn_f32;
    ht_batch3_f32 gibbs_between_f32;
    ht_batch4_f32 gibbs_between_pairs_f32;
    ht_batch1_f32 quat_from_matrix_f32;
    ht_batch1_f32 quat_to_matrix_f32;
    ht_batch1_f32 quat_from_rotvec_f32;
    ht_batch1_f32 quat_to_rotvec_f32;
    ht_batch_euler_f32 quat_from_euler_f32;
    ht_batch_euler_f32 quat_to_euler_f32;
    ht_batch2_f32 quat_compose_f32;
    ht_batch1_f32 quat_inverse_f32;
    ht_batch2_f32 quat_apply_f32;
    ht_batch1_f32 quat_normalize_f32;
    ht_batch3_f32 quat_slerp_f32;
    ht_batch2_f32 kinematics_gibbs_rate_f32;
    ht_batch2_f32 kinematics_quat_rate_f32;
    ht_batch2_f32 kinematics_matrix_rate_f32;
    ht_batch1_f32 kinematics_left_jacobian_f32;
    ht_batch1_f32 kinematics_right_jacobian_f32;
    ht_batch1_f32 kinematics_left_jacobian_inverse_f32;
    ht_batch1_f32 kinematics_right_jacobian_inverse_f32;

    /* Version 2. */
    ht_batch2 quat_distance;
    ht_batch2 quat_relative;
    ht_batch2 quat_plus;
    ht_batch2 quat_minus;
    ht_batch1 quat_to_6d;
    ht_batch1 quat_from_6d;
    ht_batch1 pose_from_matrix;
    ht_batch1 pose_from_matrix34;
    ht_batch1 pose_to_matrix;
    ht_batch1 pose_from_exp_coords;
    ht_batch1 pose_to_exp_coords;
    ht_batch2 pose_compose;
    ht_batch1 pose_inverse;
    ht_batch1 pose_normalize;
    ht_batch2 pose_relative;
    ht_batch2 pose_apply;
    ht_batch2 pose_plus;
    ht_batch2 pose_minus;
    ht_batch3 pose_interpolate;
    ht_batch1 pose_adjoint;
    ht_batch1 pose_left_jacobian;
    ht_batch1 pose_right_jacobian;
    ht_batch1 pose_left_jacobian_inverse;
    ht_batch1 pose_right_jacobian_inverse;
    ht_batch2_f32 quat_distance_f32;
    ht_batch2_f32 quat_relative_f32;
    ht_batch2_f32 quat_plus_f32;
    ht_batch2_f32 quat_minus_f32;
    ht_batch1_f32 quat_to_6d_f32;
    ht_batch1_f32 quat_from_6d_f32;
    ht_batch1_f32 pose_from_matrix_f32;
    ht_batch1_f32 pose_from_matrix34_f32;
    ht_batch1_f32 pose_to_matrix_f32;
    ht_batch1_f32 pose_from_exp_coords_f32;
    ht_batch1_f32 pose_to_exp_coords_f32;
    ht_batch2_f32 pose_compose_f32;
    ht_batch1_f32 pose_inverse_f32;
    ht_batch1_f32 pose_normalize_f32;
    ht_batch2_f32 pose_relative_f32;
    ht_batch2_f32 pose_apply_f32;
    ht_batch2_f32 pose_plus_f32;
    ht_batch2_f32 pose_minus_f32;
    ht_batch3_f32 pose_interpolate_f32;
    ht_batch1_f32 pose_adjoint_f32;
    ht_batch1_f32 pose_left_jacobian_f32;
    ht_batch1_f32 pose_right_jacobian_f32;
    ht_batch1_f32 pose_left_jacobian_inverse_f32;
    ht_batch1_f32 pose_right_jacobian_inverse_f32;

    /* Version 3. */
    ht_batch2 mat4_from_components;
    ht_batch2 mat4_compose;
    ht_batch1 mat4_inverse;
    ht_batch2 mat4_relative;
    ht_batch2 mat4_apply;
    ht_batch2 pose_from_components;
    ht_batch1 pose_from_xyz_rotvec;
    ht_batch1 pose_to_xyz_rotvec;
    ht_batch_euler pose_from_xyz_euler;
    ht_batch_euler pose_to_xyz_euler;
    ht_batch2 pose_apply_twist;
    ht_batch2 pose_apply_wrench;
    ht_batch1 quat_yaw;
    ht_batch2 quat_from_axis_angle;
    ht_batch2 quat_between;
    ht_batch1 kinematics_wrap_angle;
    ht_batch2_f32 mat4_from_components_f32;
    ht_batch2_f32 mat4_compose_f32;
    ht_batch1_f32 mat4_inverse_f32;
    ht_batch2_f32 mat4_relative_f32;
    ht_batch2_f32 mat4_apply_f32;
    ht_batch2_f32 pose_from_components_f32;
    ht_batch1_f32 pose_from_xyz_rotvec_f32;
    ht_batch1_f32 pose_to_xyz_rotvec_f32;
    ht_batch_euler_f32 pose_from_xyz_euler_f32;
    ht_batch_euler_f32 pose_to_xyz_euler_f32;
    ht_batch2_f32 pose_apply_twist_f32;
    ht_batch2_f32 pose_apply_wrench_f32;
    ht_batch1_f32 quat_yaw_f32;
    ht_batch2_f32 quat_from_axis_angle_f32;
    ht_batch2_f32 quat_between_f32;
    ht_batch1_f32 kinematics_wrap_angle_f32;

    /* These need the GIL. On failure they set an exception, and return null or -1. */

    /* As those for a Rotation, for a RigidTransform and poses of (x, y, z, qx, qy, qz, qw). */
    int (*transform_check)(PyObject *object);
    ptrdiff_t (*transform_size)(PyObject *transform);
    PyObject *(*transform_from_pose)(const double p[7]);
    PyObject *(*transform_from_poses)(ptrdiff_t count, const double *p, ptrdiff_t p_stride);
    int (*transform_to_pose)(PyObject *transform, double p[7]);
    int (*transform_to_poses)(PyObject *transform, ptrdiff_t count, double *p, ptrdiff_t p_stride);

    const ht_kinematic_tree *(*kinematic_tree_of)(PyObject *robot);
    /* The place of a link in robot.links. Names are in UTF-8. */
    int (*kinematic_tree_link)(PyObject *robot, const char *name);
    const ht_frame_tree *(*frame_tree_of)(PyObject *frames);

    /* These do not need the GIL. Strides, the status and bad_row are as for a batch kernel, but the
     * destination must not overlap an input, and long rows that are not packed need some memory. */

    /* The lengths of robot.links and of robot.joints. */
    int (*kinematic_tree_link_count)(const ht_kinematic_tree *robot);
    int (*kinematic_tree_joint_count)(const ht_kinematic_tree *robot);
    /* robot.forward, for `count` configurations. A row of `out` is the pose of one link, or under
     * HT_ALL_LINKS those of all. `base` may be null. The one option is HT_SCALAR_FIRST. */
    int (*kinematic_tree_forward)(const ht_kinematic_tree *robot, int link, ptrdiff_t count,
                                  const double *q, ptrdiff_t q_stride, const double *base,
                                  ptrdiff_t base_stride, int options, double *out,
                                  ptrdiff_t out_stride, ptrdiff_t *bad_row);
    /* robot.jacobian. A row of `out` is a row-major matrix of 6 by the count of joints. It is in
     * the link's frame, unless the options have HT_WORLD_FRAME or HT_ALIGNED_FRAME. They may also
     * have HT_LINEAR_FIRST and HT_SCALAR_FIRST. */
    int (*kinematic_tree_jacobian)(const ht_kinematic_tree *robot, int link, ptrdiff_t count,
                                   const double *q, ptrdiff_t q_stride, const double *base,
                                   ptrdiff_t base_stride, int options, double *out,
                                   ptrdiff_t out_stride, ptrdiff_t *bad_row);
    /* frames.lookup. Times and max_gap are in nanoseconds, whatever the tree's unit, and INT64_MIN
     * is a gap. Null for `times` is the latest common time. `outside` is one of HT_OUTSIDE_*, and
     * the one option is HT_SCALAR_FIRST. Other threads may add samples meanwhile. */
    int (*frame_tree_lookup)(const ht_frame_tree *frames, const char *target, const char *source,
                             ptrdiff_t count, const int64_t *times, ptrdiff_t times_stride,
                             int outside, int64_t max_gap, int options, double *out,
                             ptrdiff_t out_stride, ptrdiff_t *bad_row);

} ht_table;

#ifdef __cplusplus
}
#endif

/* Imports halfturn and returns its table, which lasts as long as the process. Needs the GIL. */
static inline const ht_table *ht_import_table(void)
{
    /* PyCapsule_Import does not import submodules. */
    PyObject *module = PyImport_ImportModule("halfturn._capi");
    if (!module)
        return NULL;
    Py_DECREF(module);
    const ht_table *table = (const ht_table *)PyCapsule_Import(HT_CAPSULE_NAME, 0);
    if (table && table->version < HT_TABLE_VERSION) {
        PyErr_Format(PyExc_ImportError,
                     "this extension was built for version %d of halfturn's C API, but the "
                     "installed halfturn has version %d. Upgrade halfturn, or rebuild the "
                     "extension.",
                     HT_TABLE_VERSION, table->version);
        return NULL;
    }
    return table;
}

#endif
