/* Poses down a tree: the links of a robot, and the joints of a skeleton. */
#ifndef HT_ROBOTS_H
#define HT_ROBOTS_H

#include "../batch/batch.h"

/* With this many, the offsets within a vector of rows still fit an int. */
#define HT_MAX_NODES (1 << 24)

/* A pose waits in a slot until its last child is reached. That child is the one with the most nodes
 * below it, so each further slot in use means a tree of twice the size. */
#define HT_SLOTS 24

/* Where a node finds its parent's pose, if not in a slot. */
enum { HT_PREVIOUS = -1, HT_NO_PARENT = -2 };

/* Nodes are listed depth first, so those below one follow it. */
typedef struct {
    int index;  /* in the caller's order */
    int size;   /* of this node and all those below it */
    int parent; /* a slot, HT_PREVIOUS or HT_NO_PARENT */
    int slot;   /* where later children find this node's pose, or -1 */
} ht_node;

typedef struct {
    int count;
    const ht_node *nodes;
} ht_skeleton;

#define HT_ORDER_WORK 5 /* ints of `work` for each node */

/* Fills `nodes` from each one's parent, which is -1 for a root, and otherwise below `count`.
 * Returns -1, or else an index that is its own ancestor. */
int ht_order_nodes(int count, const int *parents, ht_node *nodes, int *work);

enum ht_joint_kind { HT_FIXED_JOINT, HT_REVOLUTE_JOINT, HT_PRISMATIC_JOINT };

/* A joint's value is multiplier * q[column] + offset. */
typedef struct {
    int column;
    double multiplier, offset;
} ht_drive;

enum { HT_OBLIQUE = 3, HT_NO_AXIS };

/* A link, with the joint that it hangs from. The root's is fixed, with the identity as origin. */
typedef struct {
    int kind;
    ht_drive drive;
    double origin[7], axis[3]; /* the quaternion and the axis have length 1 */
    /* ht_new_robot works out the rest, and multiplies the axis by the multiplier. */
    double motion[3];            /* the unit axis, which for a slide is in the parent's frame */
    int origin_axis, joint_axis; /* of the two turns: 0, 1, 2, HT_OBLIQUE or HT_NO_AXIS */
    double origin_sine;          /* the origin's component on that axis, or 1 if it is oblique */
    int shifts;                  /* whether the link's position differs from its parent's */
    int renormalizes;            /* whether its quaternion is brought back to length 1 */
    int hinge;                   /* how many revolute joints come before it */
    ht_node node;
} ht_link;

/* A revolute joint. About a negative coordinate axis, its drive is negated. */
typedef struct {
    ht_drive drive;
    const ht_link *link;
} ht_hinge;

/* The kernels work on this many joints at a time. It is a whole number of any vector. */
#define HT_GROUP 16

typedef struct {
    int link_count, joint_count; /* the second is the length of q */
    const ht_link *links;        /* in the order of their nodes */
    int hinge_count;
    const ht_hinge *hinges; /* in the same order, and then zeros to fill a group */
} ht_tree;

/* A link that a call asks for, and its place in the result. */
typedef struct {
    const ht_link *link;
    int place;
} ht_target;

/* The tables of a job on a robot. */
typedef struct {
    const ht_tree *tree;
    int count;
    const ht_target *targets; /* in the order of their nodes */
} ht_selection;

/* A robot never changes, so any threads may use it at once. Each operation takes q, and in its
 * second form a base too. */
typedef struct {
    ht_tree tree;
    ht_operation forward_all[2];
    ht_selection all; /* its tables */
    ht_operation forward_one[2], jacobian[2];
    const ht_selection *one; /* their tables, by the link's index */
} ht_robot;

/* Link 0 is the root of all the others. Returns null for lack of memory. */
ht_robot *ht_new_robot(int link_count, int joint_count, const ht_link *links, const int *parents);
void ht_free_robot(ht_robot *robot);

/* The tables for a list of links. `targets` is room for `count` of them. */
ht_selection ht_select_links(const ht_robot *robot, int count, const int *indices,
                             ht_target *targets);

/* The optional inputs, in their order. They follow q, and for velocities the joints' rates. */
enum { HT_WITH_BASE = 1, HT_WITH_BASE_VELOCITY = 2 };
/* In place of a count: the result has no dimension for the links. */
enum { HT_ONE_LINK = -1 };

/* The operation of a kernel, for tables of `count` links. Their Jacobians make one tall matrix,
 * and `count` times the number of joints must not pass HT_MAX_NODES. */
ht_operation ht_robot_operation(const ht_robot *robot, int kernel, int count, int given);

/* The operation from local poses to global ones, whose tables are an ht_skeleton. For a bad
 * pose its status is HT_REFUSED, since the index of the row does not tell the joint. */
ht_operation ht_accumulate_tree(int count);

/* The cosines and sines of half the angles of up to a group of joints, in one configuration. */
typedef void (*ht_half_circle_kernel)(const ht_hinge *hinges, int count, const void *q,
                                      void *cosines, void *sines);

/* Runs whole vectors of rows, from `row` up to `count`, and returns the row that it got to. It
 * stops before a vector that holds a bad row, with `status` set. */
typedef ptrdiff_t (*ht_tree_kernel)(const ht_job *job, ptrdiff_t row, ptrdiff_t count,
                                    void *const *rows, int *status);

enum {
    HT_TREE_FORWARD,
    HT_TREE_JACOBIAN,
    HT_TREE_VELOCITY,
    HT_TREE_ACCUMULATE,
    HT_TREE_KERNEL_COUNT
};

struct ht_tree_kernels {
    ht_half_circle_kernel half_circles;
    ht_tree_kernel each[HT_TREE_KERNEL_COUNT];
};

#endif
