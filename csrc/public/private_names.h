/* Written by tools/private_names.py. Change the script, not this file.
 *
 * Read with HT_PRIVATE defined, it renames every function and type of the formulas. Read without,
 * it takes those macros away again, with the formulas' own. */
#ifdef HT_PRIVATE
#define ht_about_axis HT_PRIVATE(ht_about_axis)
#define ht_abs HT_PRIVATE(ht_abs)
#define ht_add HT_PRIVATE(ht_add)
#define ht_and HT_PRIVATE(ht_and)
#define ht_any HT_PRIVATE(ht_any)
#define ht_at_most HT_PRIVATE(ht_at_most)
#define ht_atan2 HT_PRIVATE(ht_atan2)
#define ht_atan_tail HT_PRIVATE(ht_atan_tail)
#define ht_axis_angle HT_PRIVATE(ht_axis_angle)
#define ht_badly_scaled HT_PRIVATE(ht_badly_scaled)
#define ht_best_row HT_PRIVATE(ht_best_row)
#define ht_binade HT_PRIVATE(ht_binade)
#define ht_bring_near HT_PRIVATE(ht_bring_near)
#define ht_canonical HT_PRIVATE(ht_canonical)
#define ht_careful_cross HT_PRIVATE(ht_careful_cross)
#define ht_checked_matrix HT_PRIVATE(ht_checked_matrix)
#define ht_cofactors HT_PRIVATE(ht_cofactors)
#define ht_component HT_PRIVATE(ht_component)
#define ht_conjugate HT_PRIVATE(ht_conjugate)
#define ht_context HT_PRIVATE(ht_context)
#define ht_copysign HT_PRIVATE(ht_copysign)
#define ht_cos_sin HT_PRIVATE(ht_cos_sin)
#define ht_cos_tail HT_PRIVATE(ht_cos_tail)
#define ht_count_infinite HT_PRIVATE(ht_count_infinite)
#define ht_cross HT_PRIVATE(ht_cross)
#define ht_cubic_half_curvature HT_PRIVATE(ht_cubic_half_curvature)
#define ht_cubic_slope HT_PRIVATE(ht_cubic_slope)
#define ht_cubic_velocity HT_PRIVATE(ht_cubic_velocity)
#define ht_cycle HT_PRIVATE(ht_cycle)
#define ht_degrees HT_PRIVATE(ht_degrees)
#define ht_direction HT_PRIVATE(ht_direction)
#define ht_dot HT_PRIVATE(ht_dot)
#define ht_dual_quat HT_PRIVATE(ht_dual_quat)
#define ht_either_nan HT_PRIVATE(ht_either_nan)
#define ht_equal HT_PRIVATE(ht_equal)
#define ht_exp HT_PRIVATE(ht_exp)
#define ht_fail HT_PRIVATE(ht_fail)
#define ht_fill HT_PRIVATE(ht_fill)
#define ht_find_gaps HT_PRIVATE(ht_find_gaps)
#define ht_from_matrix HT_PRIVATE(ht_from_matrix)
#define ht_half_angle HT_PRIVATE(ht_half_angle)
#define ht_half_angle_of HT_PRIVATE(ht_half_angle_of)
#define ht_half_angle_times HT_PRIVATE(ht_half_angle_times)
#define ht_half_of HT_PRIVATE(ht_half_of)
#define ht_half_open HT_PRIVATE(ht_half_open)
#define ht_half_rotvec HT_PRIVATE(ht_half_rotvec)
#define ht_in_frame HT_PRIVATE(ht_in_frame)
#define ht_in_line HT_PRIVATE(ht_in_line)
#define ht_in_order HT_PRIVATE(ht_in_order)
#define ht_in_world HT_PRIVATE(ht_in_world)
#define ht_is_far HT_PRIVATE(ht_is_far)
#define ht_is_half_turn HT_PRIVATE(ht_is_half_turn)
#define ht_is_negative HT_PRIVATE(ht_is_negative)
#define ht_is_zero HT_PRIVATE(ht_is_zero)
#define ht_jacobian HT_PRIVATE(ht_jacobian)
#define ht_jacobian_drift HT_PRIVATE(ht_jacobian_drift)
#define ht_jacobian_inverse HT_PRIVATE(ht_jacobian_inverse)
#define ht_largest HT_PRIVATE(ht_largest)
#define ht_leading HT_PRIVATE(ht_leading)
#define ht_less HT_PRIVATE(ht_less)
#define ht_lift HT_PRIVATE(ht_lift)
#define ht_load_columns HT_PRIVATE(ht_load_columns)
#define ht_log HT_PRIVATE(ht_log)
#define ht_lost_length HT_PRIVATE(ht_lost_length)
#define ht_magnitudes HT_PRIVATE(ht_magnitudes)
#define ht_mark_gaps HT_PRIVATE(ht_mark_gaps)
#define ht_mask HT_PRIVATE(ht_mask)
#define ht_mat3 HT_PRIVATE(ht_mat3)
#define ht_mat4 HT_PRIVATE(ht_mat4)
#define ht_mat_add HT_PRIVATE(ht_mat_add)
#define ht_mat_multiply HT_PRIVATE(ht_mat_multiply)
#define ht_mat_times HT_PRIVATE(ht_mat_times)
#define ht_matrix HT_PRIVATE(ht_matrix)
#define ht_max HT_PRIVATE(ht_max)
#define ht_min HT_PRIVATE(ht_min)
#define ht_minus_one_where HT_PRIVATE(ht_minus_one_where)
#define ht_minus_quarter_turns HT_PRIVATE(ht_minus_quarter_turns)
#define ht_motion HT_PRIVATE(ht_motion)
#define ht_move HT_PRIVATE(ht_move)
#define ht_multiply HT_PRIVATE(ht_multiply)
#define ht_negate HT_PRIVATE(ht_negate)
#define ht_new_context HT_PRIVATE(ht_new_context)
#define ht_no_lanes HT_PRIVATE(ht_no_lanes)
#define ht_normalize HT_PRIVATE(ht_normalize)
#define ht_not HT_PRIVATE(ht_not)
#define ht_not_finite HT_PRIVATE(ht_not_finite)
#define ht_num HT_PRIVATE(ht_num)
#define ht_on_side HT_PRIVATE(ht_on_side)
#define ht_one_if_zero HT_PRIVATE(ht_one_if_zero)
#define ht_op_gibbs_angle HT_PRIVATE(ht_op_gibbs_angle)
#define ht_op_gibbs_apply HT_PRIVATE(ht_op_gibbs_apply)
#define ht_op_gibbs_between HT_PRIVATE(ht_op_gibbs_between)
#define ht_op_gibbs_between_pairs HT_PRIVATE(ht_op_gibbs_between_pairs)
#define ht_op_gibbs_compose HT_PRIVATE(ht_op_gibbs_compose)
#define ht_op_gibbs_from_matrix HT_PRIVATE(ht_op_gibbs_from_matrix)
#define ht_op_gibbs_from_quat HT_PRIVATE(ht_op_gibbs_from_quat)
#define ht_op_gibbs_from_rotvec HT_PRIVATE(ht_op_gibbs_from_rotvec)
#define ht_op_gibbs_inverse HT_PRIVATE(ht_op_gibbs_inverse)
#define ht_op_gibbs_is_half_turn HT_PRIVATE(ht_op_gibbs_is_half_turn)
#define ht_op_gibbs_rate HT_PRIVATE(ht_op_gibbs_rate)
#define ht_op_gibbs_to_matrix HT_PRIVATE(ht_op_gibbs_to_matrix)
#define ht_op_gibbs_to_quat HT_PRIVATE(ht_op_gibbs_to_quat)
#define ht_op_gibbs_to_rotvec HT_PRIVATE(ht_op_gibbs_to_rotvec)
#define ht_op_gyro_coning_step HT_PRIVATE(ht_op_gyro_coning_step)
#define ht_op_gyro_rate HT_PRIVATE(ht_op_gyro_rate)
#define ht_op_gyro_step HT_PRIVATE(ht_op_gyro_step)
#define ht_op_left_jacobian HT_PRIVATE(ht_op_left_jacobian)
#define ht_op_left_jacobian_inverse HT_PRIVATE(ht_op_left_jacobian_inverse)
#define ht_op_matrix_rate HT_PRIVATE(ht_op_matrix_rate)
#define ht_op_pose_apply HT_PRIVATE(ht_op_pose_apply)
#define ht_op_pose_compose HT_PRIVATE(ht_op_pose_compose)
#define ht_op_pose_from_dual_quat HT_PRIVATE(ht_op_pose_from_dual_quat)
#define ht_op_pose_from_matrix HT_PRIVATE(ht_op_pose_from_matrix)
#define ht_op_pose_from_parts HT_PRIVATE(ht_op_pose_from_parts)
#define ht_op_pose_from_twist HT_PRIVATE(ht_op_pose_from_twist)
#define ht_op_pose_inverse HT_PRIVATE(ht_op_pose_inverse)
#define ht_op_pose_power HT_PRIVATE(ht_op_pose_power)
#define ht_op_pose_restore HT_PRIVATE(ht_op_pose_restore)
#define ht_op_pose_rotation HT_PRIVATE(ht_op_pose_rotation)
#define ht_op_pose_to_dual_quat HT_PRIVATE(ht_op_pose_to_dual_quat)
#define ht_op_pose_to_matrix HT_PRIVATE(ht_op_pose_to_matrix)
#define ht_op_pose_to_twist HT_PRIVATE(ht_op_pose_to_twist)
#define ht_op_pose_translation HT_PRIVATE(ht_op_pose_translation)
#define ht_op_quat_apply HT_PRIVATE(ht_op_quat_apply)
#define ht_op_quat_compose HT_PRIVATE(ht_op_quat_compose)
#define ht_op_quat_from_angle HT_PRIVATE(ht_op_quat_from_angle)
#define ht_op_quat_from_euler HT_PRIVATE(ht_op_quat_from_euler)
#define ht_op_quat_from_euler2 HT_PRIVATE(ht_op_quat_from_euler2)
#define ht_op_quat_from_matrix HT_PRIVATE(ht_op_quat_from_matrix)
#define ht_op_quat_from_rotvec HT_PRIVATE(ht_op_quat_from_rotvec)
#define ht_op_quat_inverse HT_PRIVATE(ht_op_quat_inverse)
#define ht_op_quat_normalize HT_PRIVATE(ht_op_quat_normalize)
#define ht_op_quat_product HT_PRIVATE(ht_op_quat_product)
#define ht_op_quat_rate HT_PRIVATE(ht_op_quat_rate)
#define ht_op_quat_reciprocal HT_PRIVATE(ht_op_quat_reciprocal)
#define ht_op_quat_slerp HT_PRIVATE(ht_op_quat_slerp)
#define ht_op_quat_to_euler HT_PRIVATE(ht_op_quat_to_euler)
#define ht_op_quat_to_matrix HT_PRIVATE(ht_op_quat_to_matrix)
#define ht_op_quat_to_rotvec HT_PRIVATE(ht_op_quat_to_rotvec)
#define ht_op_right_jacobian HT_PRIVATE(ht_op_right_jacobian)
#define ht_op_right_jacobian_inverse HT_PRIVATE(ht_op_right_jacobian_inverse)
#define ht_op_spline_acceleration HT_PRIVATE(ht_op_spline_acceleration)
#define ht_op_spline_piece HT_PRIVATE(ht_op_spline_piece)
#define ht_op_spline_rate HT_PRIVATE(ht_op_spline_rate)
#define ht_op_spline_rotation HT_PRIVATE(ht_op_spline_rotation)
#define ht_op_unit_advance HT_PRIVATE(ht_op_unit_advance)
#define ht_op_unit_angle HT_PRIVATE(ht_op_unit_angle)
#define ht_op_unit_angle_about HT_PRIVATE(ht_op_unit_angle_about)
#define ht_op_unit_between HT_PRIVATE(ht_op_unit_between)
#define ht_op_unit_compose HT_PRIVATE(ht_op_unit_compose)
#define ht_op_unit_davenport_turn HT_PRIVATE(ht_op_unit_davenport_turn)
#define ht_op_unit_from_axis_angle HT_PRIVATE(ht_op_unit_from_axis_angle)
#define ht_op_unit_from_cayley_klein HT_PRIVATE(ht_op_unit_from_cayley_klein)
#define ht_op_unit_from_mrp HT_PRIVATE(ht_op_unit_from_mrp)
#define ht_op_unit_from_quat HT_PRIVATE(ht_op_unit_from_quat)
#define ht_op_unit_from_rotor HT_PRIVATE(ht_op_unit_from_rotor)
#define ht_op_unit_inverse HT_PRIVATE(ht_op_unit_inverse)
#define ht_op_unit_is_close HT_PRIVATE(ht_op_unit_is_close)
#define ht_op_unit_power HT_PRIVATE(ht_op_unit_power)
#define ht_op_unit_restore HT_PRIVATE(ht_op_unit_restore)
#define ht_op_unit_to_axis_angle HT_PRIVATE(ht_op_unit_to_axis_angle)
#define ht_op_unit_to_axis_angle_near HT_PRIVATE(ht_op_unit_to_axis_angle_near)
#define ht_op_unit_to_cayley_klein HT_PRIVATE(ht_op_unit_to_cayley_klein)
#define ht_op_unit_to_davenport HT_PRIVATE(ht_op_unit_to_davenport)
#define ht_op_unit_to_mrp HT_PRIVATE(ht_op_unit_to_mrp)
#define ht_op_unit_to_quat HT_PRIVATE(ht_op_unit_to_quat)
#define ht_op_unit_to_rotor HT_PRIVATE(ht_op_unit_to_rotor)
#define ht_or HT_PRIVATE(ht_or)
#define ht_ordered_quat HT_PRIVATE(ht_ordered_quat)
#define ht_outer HT_PRIVATE(ht_outer)
#define ht_outer_of HT_PRIVATE(ht_outer_of)
#define ht_outside HT_PRIVATE(ht_outside)
#define ht_over HT_PRIVATE(ht_over)
#define ht_pair HT_PRIVATE(ht_pair)
#define ht_perpendicular HT_PRIVATE(ht_perpendicular)
#define ht_plain_zero HT_PRIVATE(ht_plain_zero)
#define ht_plain_zeros HT_PRIVATE(ht_plain_zeros)
#define ht_plus_eighth_turns HT_PRIVATE(ht_plus_eighth_turns)
#define ht_polar HT_PRIVATE(ht_polar)
#define ht_pose HT_PRIVATE(ht_pose)
#define ht_power HT_PRIVATE(ht_power)
#define ht_project HT_PRIVATE(ht_project)
#define ht_proper_angles HT_PRIVATE(ht_proper_angles)
#define ht_pure HT_PRIVATE(ht_pure)
#define ht_quat HT_PRIVATE(ht_quat)
#define ht_quat_dot HT_PRIVATE(ht_quat_dot)
#define ht_quat_largest HT_PRIVATE(ht_quat_largest)
#define ht_quat_over HT_PRIVATE(ht_quat_over)
#define ht_quat_times HT_PRIVATE(ht_quat_times)
#define ht_quaternion HT_PRIVATE(ht_quaternion)
#define ht_read_direction HT_PRIVATE(ht_read_direction)
#define ht_read_dual_quat HT_PRIVATE(ht_read_dual_quat)
#define ht_read_gibbs HT_PRIVATE(ht_read_gibbs)
#define ht_read_mat3 HT_PRIVATE(ht_read_mat3)
#define ht_read_mat4 HT_PRIVATE(ht_read_mat4)
#define ht_read_number HT_PRIVATE(ht_read_number)
#define ht_read_point HT_PRIVATE(ht_read_point)
#define ht_read_pose HT_PRIVATE(ht_read_pose)
#define ht_read_quat HT_PRIVATE(ht_read_quat)
#define ht_read_stored_pose HT_PRIVATE(ht_read_stored_pose)
#define ht_read_su2 HT_PRIVATE(ht_read_su2)
#define ht_read_twist HT_PRIVATE(ht_read_twist)
#define ht_read_unit HT_PRIVATE(ht_read_unit)
#define ht_read_vec2 HT_PRIVATE(ht_read_vec2)
#define ht_read_vec3 HT_PRIVATE(ht_read_vec3)
#define ht_refine HT_PRIVATE(ht_refine)
#define ht_renormalize HT_PRIVATE(ht_renormalize)
#define ht_require_finite HT_PRIVATE(ht_require_finite)
#define ht_require_perpendicular HT_PRIVATE(ht_require_perpendicular)
#define ht_require_rotation HT_PRIVATE(ht_require_rotation)
#define ht_rotation_sized HT_PRIVATE(ht_rotation_sized)
#define ht_round HT_PRIVATE(ht_round)
#define ht_scale_of HT_PRIVATE(ht_scale_of)
#define ht_screw HT_PRIVATE(ht_screw)
#define ht_select HT_PRIVATE(ht_select)
#define ht_select_mat HT_PRIVATE(ht_select_mat)
#define ht_select_pair HT_PRIVATE(ht_select_pair)
#define ht_select_quat HT_PRIVATE(ht_select_quat)
#define ht_select_vec HT_PRIVATE(ht_select_vec)
#define ht_shortest_turn HT_PRIVATE(ht_shortest_turn)
#define ht_sin_tail HT_PRIVATE(ht_sin_tail)
#define ht_splat HT_PRIVATE(ht_splat)
#define ht_sqrt HT_PRIVATE(ht_sqrt)
#define ht_squared_defect HT_PRIVATE(ht_squared_defect)
#define ht_store_columns HT_PRIVATE(ht_store_columns)
#define ht_su2 HT_PRIVATE(ht_su2)
#define ht_sub HT_PRIVATE(ht_sub)
#define ht_then_about HT_PRIVATE(ht_then_about)
#define ht_times HT_PRIVATE(ht_times)
#define ht_to_axis_angle HT_PRIVATE(ht_to_axis_angle)
#define ht_to_matrix HT_PRIVATE(ht_to_matrix)
#define ht_to_polar HT_PRIVATE(ht_to_polar)
#define ht_to_proper_angles HT_PRIVATE(ht_to_proper_angles)
#define ht_transform HT_PRIVATE(ht_transform)
#define ht_transpose HT_PRIVATE(ht_transpose)
#define ht_triad HT_PRIVATE(ht_triad)
#define ht_turn_about HT_PRIVATE(ht_turn_about)
#define ht_turning HT_PRIVATE(ht_turning)
#define ht_twist HT_PRIVATE(ht_twist)
#define ht_unscrew HT_PRIVATE(ht_unscrew)
#define ht_unwind HT_PRIVATE(ht_unwind)
#define ht_vec HT_PRIVATE(ht_vec)
#define ht_vec2 HT_PRIVATE(ht_vec2)
#define ht_vec3 HT_PRIVATE(ht_vec3)
#define ht_well_scaled HT_PRIVATE(ht_well_scaled)
#define ht_whole_sinc_gap HT_PRIVATE(ht_whole_sinc_gap)
#define ht_with_series HT_PRIVATE(ht_with_series)
#define ht_write_axis_angle HT_PRIVATE(ht_write_axis_angle)
#define ht_write_dual_quat HT_PRIVATE(ht_write_dual_quat)
#define ht_write_flag HT_PRIVATE(ht_write_flag)
#define ht_write_gibbs HT_PRIVATE(ht_write_gibbs)
#define ht_write_mat3 HT_PRIVATE(ht_write_mat3)
#define ht_write_mat4 HT_PRIVATE(ht_write_mat4)
#define ht_write_number HT_PRIVATE(ht_write_number)
#define ht_write_point HT_PRIVATE(ht_write_point)
#define ht_write_pose HT_PRIVATE(ht_write_pose)
#define ht_write_quat HT_PRIVATE(ht_write_quat)
#define ht_write_su2 HT_PRIVATE(ht_write_su2)
#define ht_write_twist HT_PRIVATE(ht_write_twist)
#define ht_write_unit HT_PRIVATE(ht_write_unit)
#define ht_write_vec3 HT_PRIVATE(ht_write_vec3)
#else
#undef ht_about_axis
#undef ht_abs
#undef ht_add
#undef ht_and
#undef ht_any
#undef ht_at_most
#undef ht_atan2
#undef ht_atan_tail
#undef ht_axis_angle
#undef ht_badly_scaled
#undef ht_best_row
#undef ht_binade
#undef ht_bring_near
#undef ht_canonical
#undef ht_careful_cross
#undef ht_checked_matrix
#undef ht_cofactors
#undef ht_component
#undef ht_conjugate
#undef ht_context
#undef ht_copysign
#undef ht_cos_sin
#undef ht_cos_tail
#undef ht_count_infinite
#undef ht_cross
#undef ht_cubic_half_curvature
#undef ht_cubic_slope
#undef ht_cubic_velocity
#undef ht_cycle
#undef ht_degrees
#undef ht_direction
#undef ht_dot
#undef ht_dual_quat
#undef ht_either_nan
#undef ht_equal
#undef ht_exp
#undef ht_fail
#undef ht_fill
#undef ht_find_gaps
#undef ht_from_matrix
#undef ht_half_angle
#undef ht_half_angle_of
#undef ht_half_angle_times
#undef ht_half_of
#undef ht_half_open
#undef ht_half_rotvec
#undef ht_in_frame
#undef ht_in_line
#undef ht_in_order
#undef ht_in_world
#undef ht_is_far
#undef ht_is_half_turn
#undef ht_is_negative
#undef ht_is_zero
#undef ht_jacobian
#undef ht_jacobian_drift
#undef ht_jacobian_inverse
#undef ht_largest
#undef ht_leading
#undef ht_less
#undef ht_lift
#undef ht_load_columns
#undef ht_log
#undef ht_lost_length
#undef ht_magnitudes
#undef ht_mark_gaps
#undef ht_mask
#undef ht_mat3
#undef ht_mat4
#undef ht_mat_add
#undef ht_mat_multiply
#undef ht_mat_times
#undef ht_matrix
#undef ht_max
#undef ht_min
#undef ht_minus_one_where
#undef ht_minus_quarter_turns
#undef ht_motion
#undef ht_move
#undef ht_multiply
#undef ht_negate
#undef ht_new_context
#undef ht_no_lanes
#undef ht_normalize
#undef ht_not
#undef ht_not_finite
#undef ht_num
#undef ht_on_side
#undef ht_one_if_zero
#undef ht_op_gibbs_angle
#undef ht_op_gibbs_apply
#undef ht_op_gibbs_between
#undef ht_op_gibbs_between_pairs
#undef ht_op_gibbs_compose
#undef ht_op_gibbs_from_matrix
#undef ht_op_gibbs_from_quat
#undef ht_op_gibbs_from_rotvec
#undef ht_op_gibbs_inverse
#undef ht_op_gibbs_is_half_turn
#undef ht_op_gibbs_rate
#undef ht_op_gibbs_to_matrix
#undef ht_op_gibbs_to_quat
#undef ht_op_gibbs_to_rotvec
#undef ht_op_gyro_coning_step
#undef ht_op_gyro_rate
#undef ht_op_gyro_step
#undef ht_op_left_jacobian
#undef ht_op_left_jacobian_inverse
#undef ht_op_matrix_rate
#undef ht_op_pose_apply
#undef ht_op_pose_compose
#undef ht_op_pose_from_dual_quat
#undef ht_op_pose_from_matrix
#undef ht_op_pose_from_parts
#undef ht_op_pose_from_twist
#undef ht_op_pose_inverse
#undef ht_op_pose_power
#undef ht_op_pose_restore
#undef ht_op_pose_rotation
#undef ht_op_pose_to_dual_quat
#undef ht_op_pose_to_matrix
#undef ht_op_pose_to_twist
#undef ht_op_pose_translation
#undef ht_op_quat_apply
#undef ht_op_quat_compose
#undef ht_op_quat_from_angle
#undef ht_op_quat_from_euler
#undef ht_op_quat_from_euler2
#undef ht_op_quat_from_matrix
#undef ht_op_quat_from_rotvec
#undef ht_op_quat_inverse
#undef ht_op_quat_normalize
#undef ht_op_quat_product
#undef ht_op_quat_rate
#undef ht_op_quat_reciprocal
#undef ht_op_quat_slerp
#undef ht_op_quat_to_euler
#undef ht_op_quat_to_matrix
#undef ht_op_quat_to_rotvec
#undef ht_op_right_jacobian
#undef ht_op_right_jacobian_inverse
#undef ht_op_spline_acceleration
#undef ht_op_spline_piece
#undef ht_op_spline_rate
#undef ht_op_spline_rotation
#undef ht_op_unit_advance
#undef ht_op_unit_angle
#undef ht_op_unit_angle_about
#undef ht_op_unit_between
#undef ht_op_unit_compose
#undef ht_op_unit_davenport_turn
#undef ht_op_unit_from_axis_angle
#undef ht_op_unit_from_cayley_klein
#undef ht_op_unit_from_mrp
#undef ht_op_unit_from_quat
#undef ht_op_unit_from_rotor
#undef ht_op_unit_inverse
#undef ht_op_unit_is_close
#undef ht_op_unit_power
#undef ht_op_unit_restore
#undef ht_op_unit_to_axis_angle
#undef ht_op_unit_to_axis_angle_near
#undef ht_op_unit_to_cayley_klein
#undef ht_op_unit_to_davenport
#undef ht_op_unit_to_mrp
#undef ht_op_unit_to_quat
#undef ht_op_unit_to_rotor
#undef ht_or
#undef ht_ordered_quat
#undef ht_outer
#undef ht_outer_of
#undef ht_outside
#undef ht_over
#undef ht_pair
#undef ht_perpendicular
#undef ht_plain_zero
#undef ht_plain_zeros
#undef ht_plus_eighth_turns
#undef ht_polar
#undef ht_pose
#undef ht_power
#undef ht_project
#undef ht_proper_angles
#undef ht_pure
#undef ht_quat
#undef ht_quat_dot
#undef ht_quat_largest
#undef ht_quat_over
#undef ht_quat_times
#undef ht_quaternion
#undef ht_read_direction
#undef ht_read_dual_quat
#undef ht_read_gibbs
#undef ht_read_mat3
#undef ht_read_mat4
#undef ht_read_number
#undef ht_read_point
#undef ht_read_pose
#undef ht_read_quat
#undef ht_read_stored_pose
#undef ht_read_su2
#undef ht_read_twist
#undef ht_read_unit
#undef ht_read_vec2
#undef ht_read_vec3
#undef ht_refine
#undef ht_renormalize
#undef ht_require_finite
#undef ht_require_perpendicular
#undef ht_require_rotation
#undef ht_rotation_sized
#undef ht_round
#undef ht_scale_of
#undef ht_screw
#undef ht_select
#undef ht_select_mat
#undef ht_select_pair
#undef ht_select_quat
#undef ht_select_vec
#undef ht_shortest_turn
#undef ht_sin_tail
#undef ht_splat
#undef ht_sqrt
#undef ht_squared_defect
#undef ht_store_columns
#undef ht_su2
#undef ht_sub
#undef ht_then_about
#undef ht_times
#undef ht_to_axis_angle
#undef ht_to_matrix
#undef ht_to_polar
#undef ht_to_proper_angles
#undef ht_transform
#undef ht_transpose
#undef ht_triad
#undef ht_turn_about
#undef ht_turning
#undef ht_twist
#undef ht_unscrew
#undef ht_unwind
#undef ht_vec
#undef ht_vec2
#undef ht_vec3
#undef ht_well_scaled
#undef ht_whole_sinc_gap
#undef ht_with_series
#undef ht_write_axis_angle
#undef ht_write_dual_quat
#undef ht_write_flag
#undef ht_write_gibbs
#undef ht_write_mat3
#undef ht_write_mat4
#undef ht_write_number
#undef ht_write_point
#undef ht_write_pose
#undef ht_write_quat
#undef ht_write_su2
#undef ht_write_twist
#undef ht_write_unit
#undef ht_write_vec3
#undef HT_EPSILON
#undef HT_HALF_TURN_LENGTH
#undef HT_INFINITY
#undef HT_INLINE
#undef HT_JOIN
#undef HT_JOIN_NOW
#undef HT_LANES
#undef HT_LANES_COMMON_H
#undef HT_LARGEST
#undef HT_NAN
#undef HT_OUT_OF_LINE
#undef HT_PI
#undef HT_PICK
#undef HT_PICK_32
#undef HT_PICK_64
#undef HT_RARELY
#undef HT_REAL
#undef HT_REDUCIBLE
#undef HT_SMALLEST
#undef HT_UNROLL
#endif
