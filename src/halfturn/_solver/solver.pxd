# What the Cython modules use of csrc/solver. Only inverse_kinematics links it, and may call these.
from .._core.batch cimport ht_operation
from .._robots.robots cimport ht_robot


cdef extern from "solver/solver.h" nogil:
    enum:
        HT_HAS_START
        HT_HAS_BASE
        HT_HAS_MAX_STEP

    enum:
        HT_TARGETS
        HT_START
        HT_BASE
        HT_MAX_STEP
        HT_SOLUTION

    enum:
        HT_POSITIONS
        HT_POSES
        HT_MATRICES
        HT_TOP_ROWS
        HT_TRANSFORMS
        HT_TARGET_FORMS

    ctypedef struct ht_goal:
        int link
        double position_weight
        double rotation_weight
        double free_axis[3]

    ctypedef struct ht_joint_setting:
        double lower
        double upper
        double rest
        double start
        bint slides
        bint goes_round

    ctypedef struct ht_solver_settings:
        int goal_count
        bint is_list
        const ht_goal *goals
        const ht_joint_setting *joints
        double size
        double rest_weight
        double tolerance
        bint floating
        int attempts

    ctypedef struct ht_solver:
        ht_solver_settings settings
        ht_operation solve[HT_TARGET_FORMS]
        ht_operation follow[HT_TARGET_FORMS]

    ht_solver *ht_new_solver(const ht_robot *robot, const ht_solver_settings *settings)
    void ht_free_solver(ht_solver *solver)
