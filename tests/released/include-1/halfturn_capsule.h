/* halfturn for Python extensions: the installed package's batch kernels, and its Rotation objects.
 *
 *     const ht_table *ht = ht_import_table();     once, with the GIL; null after an exception
 *     ht->quat_compose(n, p, 32, q, 32, 0, out, 32, &bad_row);
 *
 * There is nothing to link. This header needs only Python's limited API. */
#ifndef HT_HALFTURN_CAPSULE_H
#define HT_HALFTURN_CAPSULE_H

#include <Python.h>
#include <stddef.h>

#include "codes.h"
#include "public/messages.h"

/* Goes up by one with each release that appends to the table, or adds an option. */
#define HT_TABLE_VERSION 1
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
