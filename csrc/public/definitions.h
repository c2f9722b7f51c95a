/* The functions of halfturn.h in one float type. The includer defines HT_BITS, HT_PRIVATE and
 * HT_PUBLIC; this file leaves no macro behind, not even those. */
#include "private_names.h"

#include "../lanes/scalar.h"
#include "../formulas/all.h"

/* Results wait in a local row until now, so a destination may be an input and survives failure. */
#define HT_DELIVER HT_PRIVATE(ht_deliver)
HT_INLINE int HT_DELIVER(const HT_REAL *result, int width, const ht_context *c, HT_REAL *out)
{
    if (HT_RARELY(c->gaps) && c->options & HT_REFUSE_GAPS)
        return HT_GAP;
    if (HT_RARELY(c->status != HT_OK))
        return c->status;
    HT_UNROLL
    for (int i = 0; i < width; i++)
        out[i] = result[i];
    return HT_OK;
}

#define HT_LIST(...) __VA_ARGS__

/* The form without options. `parameters` and `arguments` are the inputs, in parentheses. */
#define HT_PLAIN(name, parameters, arguments, destination)                                         \
    static inline int HT_PUBLIC(name)(HT_LIST parameters, destination)                             \
    {                                                                                              \
        return HT_PUBLIC(name##_ex)(HT_LIST arguments, 0, out);                                    \
    }

/* Both forms, for a formula whose result is a row of this kind and width. It reads its rows with
 * the context `in`. Where `may_have_gaps` is false, what they note there is dead code. */
#define HT_DEFINE(name, parameters, arguments, destination, kind, width, may_have_gaps, formula)   \
    HT_INLINE int HT_PRIVATE(name)(HT_LIST parameters, int options, int find_gaps, destination)    \
    {                                                                                              \
        ht_context c = ht_new_context(options), ignored = c, *in = find_gaps ? &c : &ignored;      \
        HT_REAL result[width];                                                                     \
        ht_write_##kind(result, formula, &c);                                                      \
        return HT_DELIVER(result, width, &c, out);                                                 \
    }                                                                                              \
    HT_INLINE int HT_PUBLIC(name##_ex)(HT_LIST parameters, int options, destination)               \
    {                                                                                              \
        return may_have_gaps ? HT_PRIVATE(name)(HT_LIST arguments, options, 1, out)                \
                             : HT_PRIVATE(name)(HT_LIST arguments, options, 0, out);               \
    }                                                                                              \
    HT_PLAIN(name, parameters, arguments, destination)

/* The cheapest formulas test a quaternion's length anyway, and NaN fails that test. Making it first
 * saves the search for gaps, and the compiler drops the formula's own. */
#define HT_ODD(q) HT_RARELY(ht_badly_scaled(q))
#define HT_QUAT(row) ht_ordered_quat(row, options)

/* Capitals are kinds of rows, as in formulas/rows.h, and each is followed by its width. */
#define HT_UNARY(name, formula, A, a_width, R, width, may_have_gaps)                               \
    HT_DEFINE(name, (const HT_REAL a[a_width]), (a), HT_REAL out[width], R, width, may_have_gaps,  \
              formula(ht_read_##A(a, in), &c))
#define HT_BINARY(name, formula, A, a_width, B, b_width, R, width, may_have_gaps)                  \
    HT_DEFINE(name, (const HT_REAL a[a_width], const HT_REAL b[b_width]), (a, b),                  \
              HT_REAL out[width], R, width, may_have_gaps,                                         \
              formula(ht_read_##A(a, in), ht_read_##B(b, in), &c))
#define HT_WITH_NUMBER(name, formula, A, R, width)                                                 \
    HT_DEFINE(name, (const HT_REAL a[width], const HT_REAL b[width], HT_REAL t), (a, b, t),        \
              HT_REAL out[width], R, width, 1,                                                     \
              formula(ht_read_##A(a, in), ht_read_##A(b, in), ht_read_number(&t, in), &c))
#define HT_APPLY(name, formula, A, a_width, may_have_gaps)                                         \
    HT_DEFINE(name, (const HT_REAL a[a_width], const HT_REAL point[3]), (a, point),                \
              HT_REAL out[3], vec3, 3, may_have_gaps,                                              \
              ht_move(formula(ht_read_##A(a, in), &c), ht_read_point(point, in)))

/* clang-format off */
HT_UNARY(ht_gibbs_from_matrix, ht_op_gibbs_from_matrix, mat3, 9, gibbs, 3, 1)
HT_UNARY(ht_gibbs_to_matrix, ht_op_gibbs_to_matrix, gibbs, 3, mat3, 9, 1)
HT_UNARY(ht_gibbs_from_quat, ht_op_gibbs_from_quat, quat, 4, gibbs, 3, 1)
HT_UNARY(ht_gibbs_to_quat, ht_op_gibbs_to_quat, gibbs, 3, quat, 4, 1)
HT_UNARY(ht_gibbs_from_rotvec, ht_op_gibbs_from_rotvec, vec3, 3, gibbs, 3, 1)
HT_UNARY(ht_gibbs_to_rotvec, ht_op_gibbs_to_rotvec, gibbs, 3, vec3, 3, 1)
HT_BINARY(ht_gibbs_compose, ht_op_gibbs_compose, gibbs, 3, gibbs, 3, gibbs, 3, 1)
HT_UNARY(ht_gibbs_inverse, ht_op_gibbs_inverse, gibbs, 3, gibbs, 3, 1)
HT_APPLY(ht_gibbs_apply, ht_op_gibbs_apply, gibbs, 3, 1)
HT_WITH_NUMBER(ht_gibbs_between, ht_op_gibbs_between, direction, gibbs, 3)
HT_DEFINE(ht_gibbs_angle, (const HT_REAL r[3]), (r), HT_REAL *out, number, 1, 1,
          ht_op_gibbs_angle(ht_read_gibbs(r, in), &c))
HT_DEFINE(ht_gibbs_between_pairs,
          (const HT_REAL p1[3], const HT_REAL p2[3], const HT_REAL q1[3], const HT_REAL q2[3]),
          (p1, p2, q1, q2), HT_REAL out[3], gibbs, 3, 1,
          ht_op_gibbs_between_pairs(ht_read_direction(p1, in), ht_read_direction(p2, in),
                                    ht_read_direction(q1, in), ht_read_direction(q2, in), &c))

HT_UNARY(ht_quat_from_matrix, ht_op_quat_from_matrix, mat3, 9, quat, 4, 1)
HT_UNARY(ht_quat_to_matrix, ht_op_quat_to_matrix, quat, 4, mat3, 9, HT_ODD(HT_QUAT(a)))
HT_UNARY(ht_quat_from_rotvec, ht_op_quat_from_rotvec, vec3, 3, quat, 4, 1)
HT_UNARY(ht_quat_to_rotvec, ht_op_quat_to_rotvec, quat, 4, vec3, 3, 1)
HT_BINARY(ht_quat_compose, ht_op_quat_compose, quat, 4, quat, 4, quat, 4,
          HT_ODD(ht_multiply(HT_QUAT(a), HT_QUAT(b))))
HT_UNARY(ht_quat_inverse, ht_op_quat_inverse, quat, 4, quat, 4, HT_ODD(HT_QUAT(a)))
HT_APPLY(ht_quat_apply, ht_op_quat_apply, quat, 4, HT_ODD(HT_QUAT(a)))
HT_UNARY(ht_quat_normalize, ht_op_quat_normalize, quat, 4, quat, 4, HT_ODD(HT_QUAT(a)))
HT_WITH_NUMBER(ht_quat_slerp, ht_op_quat_slerp, quat, quat, 4)

HT_BINARY(ht_kinematics_gibbs_rate, ht_op_gibbs_rate, gibbs, 3, vec3, 3, vec3, 3, 1)
HT_BINARY(ht_kinematics_quat_rate, ht_op_quat_rate, quat, 4, vec3, 3, quat, 4, 1)
HT_BINARY(ht_kinematics_matrix_rate, ht_op_matrix_rate, mat3, 9, vec3, 3, mat3, 9, 1)
HT_UNARY(ht_kinematics_left_jacobian, ht_op_left_jacobian, vec3, 3, mat3, 9, 1)
HT_UNARY(ht_kinematics_right_jacobian, ht_op_right_jacobian, vec3, 3, mat3, 9, 1)
HT_UNARY(ht_kinematics_left_jacobian_inverse, ht_op_left_jacobian_inverse, vec3, 3, mat3, 9, 1)
HT_UNARY(ht_kinematics_right_jacobian_inverse, ht_op_right_jacobian_inverse, vec3, 3, mat3, 9, 1)

HT_INLINE int HT_PUBLIC(ht_gibbs_is_half_turn_ex)(const HT_REAL r[3], int options, int *out)
{
    ht_context c = ht_new_context(options);
    HT_REAL result, flag = 0;
    ht_write_flag(&result, ht_op_gibbs_is_half_turn(ht_read_gibbs(r, &c), &c), &c);
    const int status = HT_DELIVER(&result, 1, &c, &flag);
    if (status == HT_OK)
        *out = flag > 0;
    return status;
}
HT_PLAIN(ht_gibbs_is_half_turn, (const HT_REAL r[3]), (r), int *out)

HT_INLINE int HT_PUBLIC(ht_quat_from_euler_ex)(const char *seq, const HT_REAL *angles, int options,
                                               HT_REAL out[4])
{
    const int axes = ht_private_read_sequence(seq, &options);
    if (axes == 0)
        return HT_BAD_SEQUENCE;
    ht_context c = ht_new_context(options);
    HT_REAL result[4];
    const ht_quat q = axes == 3   ? ht_op_quat_from_euler(ht_read_vec3(angles, &c), &c)
                      : axes == 2 ? ht_op_quat_from_euler2(ht_read_vec2(angles, &c), &c)
                                  : ht_op_quat_from_angle(ht_read_number(angles, &c), &c);
    ht_write_quat(result, q, &c);
    return HT_DELIVER(result, 4, &c, out);
}
HT_PLAIN(ht_quat_from_euler, (const char *seq, const HT_REAL *angles), (seq, angles), HT_REAL out[4])

HT_INLINE int HT_PUBLIC(ht_quat_to_euler_ex)(const char *seq, const HT_REAL q[4], int options,
                                             HT_REAL out[3])
{
    if (ht_private_read_sequence(seq, &options) != 3)
        return HT_BAD_SEQUENCE;
    ht_context c = ht_new_context(options);
    HT_REAL result[3];
    ht_write_vec3(result, ht_op_quat_to_euler(ht_read_quat(q, &c), &c), &c);
    return HT_DELIVER(result, 3, &c, out);
}
HT_PLAIN(ht_quat_to_euler, (const char *seq, const HT_REAL q[4]), (seq, q), HT_REAL out[3])
/* clang-format on */

#undef HT_APPLY
#undef HT_WITH_NUMBER
#undef HT_BINARY
#undef HT_UNARY
#undef HT_QUAT
#undef HT_ODD
#undef HT_DEFINE
#undef HT_PLAIN
#undef HT_LIST
#undef HT_DELIVER
#undef HT_PUBLIC
#undef HT_PRIVATE
#undef HT_BITS
#include "private_names.h"
