# What the Cython modules use of csrc/robots. Only kinematic_tree links it, and may call these.
from .._core.batch cimport ht_operation


cdef extern from "robots/robots.h" nogil:
    enum:
        HT_ORDER_WORK
        HT_FIXED_JOINT
        HT_REVOLUTE_JOINT
        HT_PRISMATIC_JOINT
        HT_TREE_FORWARD
        HT_TREE_JACOBIAN
        HT_TREE_VELOCITY
        HT_WITH_BASE
        HT_WITH_BASE_VELOCITY
        HT_ONE_LINK

    ctypedef struct ht_node:
        pass

    ctypedef struct ht_skeleton:
        int count
        const ht_node *nodes

    ctypedef struct ht_drive:
        int column
        double multiplier
        double offset

    ctypedef struct ht_link:
        int kind
        ht_drive drive
        double origin[7]
        double axis[3]

    ctypedef struct ht_tree:
        int link_count
        int joint_count

    ctypedef struct ht_target:
        pass

    ctypedef struct ht_selection:
        pass

    ctypedef struct ht_robot:
        ht_tree tree
        ht_operation forward_all[2]
        ht_selection all
        ht_operation forward_one[2]
        ht_operation jacobian[2]
        const ht_selection *one

    int ht_order_nodes(int count, const int *parents, ht_node *nodes, int *work)
    ht_operation ht_accumulate_tree(int count)
    ht_robot *ht_new_robot(
        int link_count, int joint_count, const ht_link *links, const int *parents
    )
    void ht_free_robot(ht_robot *robot)
    ht_selection ht_select_links(
        const ht_robot *robot, int count, const int *indices, ht_target *targets
    )
    ht_operation ht_robot_operation(const ht_robot *robot, int kernel, int count, int given)
