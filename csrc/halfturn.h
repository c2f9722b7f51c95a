/* halfturn: 3D rotations, one at a time. Header-only, C99 and C++11; link with -lm.
 *
 * ht_MODULE_NAME is Python's halfturn.MODULE.NAME, compiled from the same formulas. Each function
 * below comes in four forms:
 *
 *     ht_quat_from_rotvec(v, q)                    double
 *     ht_quat_from_rotvec_f32(v, q)                float
 *     ht_quat_from_rotvec_ex(v, options, q)        double, with bits of enum ht_option
 *     ht_quat_from_rotvec_ex_f32(v, options, q)    float, with options
 *
 * Rotations are active, matrices row-major, quaternions (x, y, z, w), and angles in radians.
 * Quaternions going in may have any length; those coming out have length 1.
 *
 * The result is HT_OK, which is 0, or another enum ht_status (see codes.h). After a failure the
 * destination is as it was. The destination may be an input. NaN marks a gap: it gives NaN, and
 * HT_OK. Names that contain "private" may change in any release. */
#ifndef HT_HALFTURN_H
#define HT_HALFTURN_H

/* These flags lose gaps and half-turns, and GCC's pragmas cannot reliably undo them. */
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||     \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || defined(_M_FP_FAST)
#error "halfturn.h needs IEEE arithmetic: compile this file with -fno-fast-math, or /fp:precise"
#endif

#include "codes.h"
#include "public/messages.h"
#include "public/sequence.h"

/* Gibbs vectors: r = axis * tan(angle / 2). A half-turn has its largest component at DBL_MAX, or
 * at FLT_MAX in float. */

/* The rotation nearest to m. */
static inline int ht_gibbs_from_matrix(const double m[9], double r[3]);
static inline int ht_gibbs_to_matrix(const double r[3], double m[9]);
static inline int ht_gibbs_from_quat(const double q[4], double r[3]);
/* Gives w >= 0. */
static inline int ht_gibbs_to_quat(const double r[3], double q[4]);
static inline int ht_gibbs_from_rotvec(const double v[3], double r[3]);
static inline int ht_gibbs_to_rotvec(const double r[3], double v[3]);
/* The rotation "s, then r". */
static inline int ht_gibbs_compose(const double r[3], const double s[3], double out[3]);
static inline int ht_gibbs_inverse(const double r[3], double out[3]);
static inline int ht_gibbs_apply(const double r[3], const double point[3], double out[3]);
/* In [0, pi]. */
static inline int ht_gibbs_angle(const double r[3], double *angle);
/* 1 or 0; a gap gives 0. */
static inline int ht_gibbs_is_half_turn(const double r[3], int *answer);
/* A rotation that takes the direction p to q. gamma picks which one: 0 is the shortest. */
static inline int ht_gibbs_between(const double p[3], const double q[3], double gamma, double r[3]);
/* The rotation that takes the direction p1 to q1, and p2 as near to q2 as it can. */
static inline int ht_gibbs_between_pairs(const double p1[3], const double p2[3], const double q1[3],
                                         const double q2[3], double r[3]);

/* Quaternions. */

/* The rotation nearest to m. */
static inline int ht_quat_from_matrix(const double m[9], double q[4]);
static inline int ht_quat_to_matrix(const double q[4], double m[9]);
static inline int ht_quat_from_rotvec(const double v[3], double q[4]);
static inline int ht_quat_to_rotvec(const double q[4], double v[3]);
/* seq is one to three of "xyz" for fixed axes, or of "XYZ" for moving ones, with an angle each. */
static inline int ht_quat_from_euler(const char *seq, const double *angles, double q[4]);
/* seq has three axes. At gimbal lock the third angle is 0. */
static inline int ht_quat_to_euler(const char *seq, const double q[4], double angles[3]);
/* The rotation "q, then p". */
static inline int ht_quat_compose(const double p[4], const double q[4], double out[4]);
static inline int ht_quat_inverse(const double q[4], double out[4]);
static inline int ht_quat_apply(const double q[4], const double point[3], double out[3]);
static inline int ht_quat_normalize(const double q[4], double out[4]);
/* Along the short arc from p, at t = 0, to q, at t = 1, and beyond. */
static inline int ht_quat_slerp(const double p[4], const double q[4], double t, double out[4]);

/* Time derivatives under the angular velocity omega, given in the body frame. The quaternion and
 * the matrix are taken as they are, not normalised. */

static inline int ht_kinematics_gibbs_rate(const double r[3], const double omega[3], double out[3]);
static inline int ht_kinematics_quat_rate(const double q[4], const double omega[3], double out[4]);
static inline int ht_kinematics_matrix_rate(const double m[9], const double omega[3],
                                            double out[9]);

/* Jacobians of the exponential map at the rotation vector v. */

static inline int ht_kinematics_left_jacobian(const double v[3], double m[9]);
static inline int ht_kinematics_right_jacobian(const double v[3], double m[9]);
static inline int ht_kinematics_left_jacobian_inverse(const double v[3], double m[9]);
static inline int ht_kinematics_right_jacobian_inverse(const double v[3], double m[9]);

/* The definitions: the formulas once for each float type, under private names. */

#define HT_BITS 64
#define HT_PRIVATE(name) name##_private64
#define HT_PUBLIC(name) name
#include "public/definitions.h"

#define HT_BITS 32
#define HT_PRIVATE(name) name##_private32
#define HT_PUBLIC(name) name##_f32
#include "public/definitions.h"

#endif
