/* The one table of row operations. Each line names a formula, ht_op_NAME, and the kinds of its
 * inputs and of its result; formulas/rows.h reads and writes the kinds. */
#ifndef HT_OPERATIONS_H
#define HT_OPERATIONS_H

/* X(kind, dimensions of a row, its height, its width) */
#define HT_KINDS(X)                                                                                \
    X(number, 0, 1, 1)                                                                             \
    X(flag, 0, 1, 1)                                                                               \
    X(vec2, 1, 1, 2)                                                                               \
    X(vec3, 1, 1, 3)                                                                               \
    X(point, 1, 1, 3)                                                                              \
    X(gibbs, 1, 1, 3)                                                                              \
    X(direction, 1, 1, 3)                                                                          \
    X(quat, 1, 1, 4)                                                                               \
    X(unit, 1, 1, 4)                                                                               \
    X(axis_angle, 1, 1, 4)                                                                         \
    X(twist, 1, 1, 6)                                                                              \
    X(pose, 1, 1, 8)                                                                               \
    X(stored_pose, 1, 1, 8)                                                                        \
    X(dual_quat, 1, 1, 8)                                                                          \
    X(su2, 2, 2, 4)                                                                                \
    X(mat3, 2, 3, 3)                                                                               \
    X(mat4, 2, 4, 4)

/* OPn takes n inputs. APPLY's formula gives a motion, which is then applied to a point.
 * BOTH is compiled for float64 and float32, and F64 for float64 alone. */
#define HT_OPERATIONS(OP1, OP2, OP3, OP4, APPLY)                                                   \
    OP1(BOTH, gibbs_from_matrix, mat3, gibbs)                                                      \
    OP1(BOTH, gibbs_to_matrix, gibbs, mat3)                                                        \
    OP1(BOTH, gibbs_from_quat, quat, gibbs)                                                        \
    OP1(BOTH, gibbs_to_quat, gibbs, quat)                                                          \
    OP1(BOTH, gibbs_from_rotvec, vec3, gibbs)                                                      \
    OP1(BOTH, gibbs_to_rotvec, gibbs, vec3)                                                        \
    OP2(BOTH, gibbs_compose, gibbs, gibbs, gibbs)                                                  \
    OP1(BOTH, gibbs_inverse, gibbs, gibbs)                                                         \
    APPLY(BOTH, gibbs_apply, gibbs)                                                                \
    OP1(BOTH, gibbs_angle, gibbs, number)                                                          \
    OP1(BOTH, gibbs_is_half_turn, gibbs, flag)                                                     \
    OP3(BOTH, gibbs_between, direction, direction, number, gibbs)                                  \
    OP4(BOTH, gibbs_between_pairs, direction, direction, direction, direction, gibbs)              \
    OP1(BOTH, quat_from_matrix, mat3, quat)                                                        \
    OP1(BOTH, quat_to_matrix, quat, mat3)                                                          \
    OP1(BOTH, quat_from_rotvec, vec3, quat)                                                        \
    OP1(BOTH, quat_to_rotvec, quat, vec3)                                                          \
    OP1(BOTH, quat_from_angle, number, quat)                                                       \
    OP1(BOTH, quat_from_euler2, vec2, quat)                                                        \
    OP1(BOTH, quat_from_euler, vec3, quat)                                                         \
    OP1(BOTH, quat_to_euler, quat, vec3)                                                           \
    OP2(BOTH, quat_compose, quat, quat, quat)                                                      \
    OP1(BOTH, quat_inverse, quat, quat)                                                            \
    APPLY(BOTH, quat_apply, quat)                                                                  \
    OP1(BOTH, quat_normalize, quat, quat)                                                          \
    OP3(BOTH, quat_slerp, quat, quat, number, quat)                                                \
    OP2(BOTH, gibbs_rate, gibbs, vec3, vec3)                                                       \
    OP2(BOTH, quat_rate, quat, vec3, quat)                                                         \
    OP2(BOTH, matrix_rate, mat3, vec3, mat3)                                                       \
    OP1(BOTH, left_jacobian, vec3, mat3)                                                           \
    OP1(BOTH, right_jacobian, vec3, mat3)                                                          \
    OP1(BOTH, left_jacobian_inverse, vec3, mat3)                                                   \
    OP1(BOTH, right_jacobian_inverse, vec3, mat3)                                                  \
    OP2(F64, quat_product, quat, quat, quat)                                                       \
    OP1(F64, quat_reciprocal, quat, quat)                                                          \
    OP2(F64, gyro_step, vec3, number, unit)                                                        \
    OP3(F64, gyro_coning_step, vec3, vec3, number, unit)                                           \
    OP3(F64, gyro_rate, unit, unit, number, vec3)                                                  \
    OP1(F64, unit_from_quat, quat, unit)                                                           \
    OP1(F64, unit_restore, quat, unit)                                                             \
    OP1(F64, unit_to_quat, unit, quat)                                                             \
    OP1(F64, unit_from_mrp, vec3, unit)                                                            \
    OP1(F64, unit_to_mrp, unit, vec3)                                                              \
    OP2(F64, unit_from_axis_angle, direction, number, unit)                                        \
    OP1(F64, unit_to_axis_angle, unit, axis_angle)                                                 \
    OP2(F64, unit_to_axis_angle_near, unit, direction, axis_angle)                                 \
    OP4(F64, unit_davenport_turn, unit, direction, direction, number, unit)                        \
    OP2(F64, unit_to_davenport, unit, mat3, vec3)                                                  \
    OP1(F64, unit_from_cayley_klein, su2, unit)                                                    \
    OP1(F64, unit_to_cayley_klein, unit, su2)                                                      \
    OP1(F64, unit_from_rotor, quat, unit)                                                          \
    OP1(F64, unit_to_rotor, unit, quat)                                                            \
    OP2(F64, unit_compose, unit, unit, unit)                                                       \
    OP1(F64, unit_inverse, unit, unit)                                                             \
    OP2(F64, unit_power, unit, number, unit)                                                       \
    OP1(F64, unit_angle, unit, number)                                                             \
    OP2(F64, unit_angle_about, unit, direction, number)                                            \
    OP3(F64, unit_is_close, unit, unit, number, flag)                                              \
    OP2(F64, unit_between, direction, direction, unit)                                             \
    OP3(F64, unit_advance, unit, vec3, number, unit)                                               \
    OP4(F64, spline_piece, vec3, vec3, vec3, number, mat3)                                         \
    OP3(F64, spline_rotation, unit, mat3, number, unit)                                            \
    OP2(F64, spline_rate, mat3, number, vec3)                                                      \
    OP2(F64, spline_acceleration, mat3, number, vec3)                                              \
    OP2(F64, pose_from_parts, point, unit, pose)                                                   \
    OP1(F64, pose_restore, stored_pose, pose)                                                      \
    OP1(F64, pose_rotation, pose, unit)                                                            \
    OP1(F64, pose_translation, pose, point)                                                        \
    OP1(F64, pose_from_matrix, mat4, pose)                                                         \
    OP1(F64, pose_to_matrix, pose, mat4)                                                           \
    OP1(F64, pose_from_twist, twist, pose)                                                         \
    OP1(F64, pose_to_twist, pose, twist)                                                           \
    OP1(F64, pose_from_dual_quat, dual_quat, pose)                                                 \
    OP1(F64, pose_to_dual_quat, pose, dual_quat)                                                   \
    OP2(F64, pose_compose, pose, pose, pose)                                                       \
    OP1(F64, pose_inverse, pose, pose)                                                             \
    OP2(F64, pose_power, pose, number, pose)                                                       \
    APPLY(F64, pose_apply, pose)

#define HT_KIND_ID(kind, ...) HT_KIND_##kind,
enum ht_kind_id { HT_KINDS(HT_KIND_ID) HT_KIND_COUNT };

#define HT_KIND_COLUMNS(kind, dimensions, height, width) HT_COLUMNS_##kind = (height) * (width),
enum { HT_KINDS(HT_KIND_COLUMNS) HT_MAX_COLUMNS = 16 };

/* These numbers are private, and change whenever the table does. */
#define HT_OPERATION_ID(types, name, ...) HT_OP_##name,
enum ht_operation_id {
    HT_OPERATIONS(HT_OPERATION_ID, HT_OPERATION_ID, HT_OPERATION_ID, HT_OPERATION_ID,
                  HT_OPERATION_ID) HT_OPERATION_COUNT
};

#endif
