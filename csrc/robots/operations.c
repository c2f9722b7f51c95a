/* The operations on trees, and the tables of a robot. */
#include <stdlib.h>

#define HT_BITS 64
#include "../formulas/all.h"
#include "robots.h"

/* Whole vectors first. The rest go one at a time, as does a vector that holds a bad row. */
static ptrdiff_t run(int kernel, const ht_job *job, ptrdiff_t count, void *const *rows,
                     ht_outcome *outcome)
{
    const ht_kernels *const vector = job->path->vector[job->type];
    ptrdiff_t row = 0;
    if (count >= vector->lanes)
        row = vector->robots->each[kernel](job, 0, count, rows, &outcome->status);
    return job->path->scalar[job->type]->robots->each[kernel](job, row, count, rows,
                                                              &outcome->status);
}

static ptrdiff_t forward(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                         ht_outcome *outcome)
{
    (void)first;
    return run(HT_TREE_FORWARD, job, count, rows, outcome);
}

static ptrdiff_t jacobian(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                          ht_outcome *outcome)
{
    (void)first;
    return run(HT_TREE_JACOBIAN, job, count, rows, outcome);
}

static ptrdiff_t velocity(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                          ht_outcome *outcome)
{
    (void)first;
    return run(HT_TREE_VELOCITY, job, count, rows, outcome);
}

static ptrdiff_t accumulate(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                            ht_outcome *outcome)
{
    (void)first;
    return run(HT_TREE_ACCUMULATE, job, count, rows, outcome);
}

/* A row that holds `count` of something, or for HT_ONE_LINK just the one. */
static ht_kind row_of(const char *name, int id, int width, int count)
{
    const ht_kind one = {name, id, 1, 1, width}, several = {"links", -1, 2, count, width};
    return count == HT_ONE_LINK ? one : several;
}

static ht_kind poses(int count) { return row_of("pose", HT_KIND_pose, HT_COLUMNS_pose, count); }
static ht_kind twists(int count) { return row_of("twist", HT_KIND_twist, HT_COLUMNS_twist, count); }

/* An operation with no operands yet, whose rows each take as long as to place `links` links. */
static ht_operation describe(const char *name, ht_table_kernel kernel, double links)
{
    const ht_operation operation = {.name = name,
                                    .formula = -1,
                                    .table_kernel = kernel,
                                    .has_f32 = 1,
                                    .cost =
                                        1 + 3 * (links < HT_MAX_NODES ? (int)links : HT_MAX_NODES),
                                    .float32_points = {-1, -1},
                                    .other_shape = -1};
    return operation;
}

static void set_result(ht_operation *operation, ht_kind kind, const char *unit)
{
    operation->kinds[operation->inputs] = kind;
    operation->units[operation->inputs] = unit;
}

static void add_input(ht_operation *operation, ht_kind kind, const char *unit)
{
    set_result(operation, kind, unit);
    operation->inputs++;
}

ht_operation ht_accumulate_tree(int count)
{
    ht_operation operation = describe("accumulate_tree", accumulate, count);
    add_input(&operation, poses(count), "pose");
    set_result(&operation, poses(count), "pose");
    return operation;
}

/* Each product moves a quaternion's length by about one rounding. To mend that after every one
 * would double the time that a link waits for its parent. */
#define TURNS_TO_RENORMALIZE 8

static ht_vec3 vec_at(const double *v) { return ht_vec(v[0], v[1], v[2]); }

static int axis_of(const double *v)
{
    const int nonzero = (v[0] != 0) + (v[1] != 0) + (v[2] != 0);
    return nonzero == 0 ? HT_NO_AXIS : nonzero > 1 ? HT_OBLIQUE : v[0] != 0 ? 0 : v[1] != 0 ? 1 : 2;
}

static void complete_link(ht_link *link)
{
    const ht_context c = ht_new_context(0);
    const int slides = link->kind == HT_PRISMATIC_JOINT;
    const ht_mat3 turn = ht_to_matrix(ht_ordered_quat(link->origin + 3, 0));
    const ht_vec3 axis = vec_at(link->axis);
    link->shifts = slides || axis_of(link->origin) != HT_NO_AXIS;
    link->origin_axis = axis_of(link->origin + 3);
    link->origin_sine = link->origin_axis < HT_OBLIQUE ? link->origin[3 + link->origin_axis] : 1;
    link->joint_axis = link->kind == HT_REVOLUTE_JOINT ? axis_of(link->axis) : HT_NO_AXIS;
    ht_write_point(link->motion, slides ? ht_transform(turn, axis) : axis, &c);
    ht_write_point(link->axis, ht_times(axis, link->drive.multiplier), &c);
}

static ht_hinge hinge_of(const ht_link *link)
{
    const double sign =
        link->joint_axis < HT_OBLIQUE && link->motion[link->joint_axis] < 0 ? -1 : 1;
    const ht_drive drive = link->drive;
    const ht_hinge hinge = {{drive.column, sign * drive.multiplier, sign * drive.offset}, link};
    return hinge;
}

/* A robot, and the arrays that it points to. */
typedef struct {
    ht_robot robot;
    ht_link *links;
    ht_hinge *hinges;
    ht_selection *one;
    ht_target *all, *alone;
    int deepest; /* the number of links in the longest chain */
    int slides;  /* whether any joint does */
} robot_memory;

void ht_free_robot(ht_robot *robot)
{
    robot_memory *const memory = (robot_memory *)robot;
    if (memory == NULL)
        return;
    free(memory->links);
    free(memory->hinges);
    free(memory->one);
    free(memory->all);
    free(memory->alone);
    free(memory);
}

static void arrange(robot_memory *memory, const ht_link *links, const int *parents, ht_node *nodes,
                    int *work)
{
    ht_tree *const tree = &memory->robot.tree;
    int *const depths = work, *const turns_above = work + tree->link_count;
    ht_order_nodes(tree->link_count, parents, nodes, work);
    for (int node = 0; node < tree->link_count; node++) {
        const int i = nodes[node].index;
        ht_link *const link = &memory->links[node];
        *link = links[i];
        link->node = nodes[node];
        complete_link(link);
        const int turns = link->origin_axis != HT_NO_AXIS || link->joint_axis != HT_NO_AXIS;
        turns_above[i] = (node == 0 ? 0 : turns_above[parents[i]]) + turns;
        link->renormalizes = turns && turns_above[i] % TURNS_TO_RENORMALIZE == 0;
        link->hinge = tree->hinge_count;
        if (link->kind == HT_REVOLUTE_JOINT)
            memory->hinges[tree->hinge_count++] = hinge_of(link);
        memory->all[node] = (ht_target){link, i};
        memory->alone[i] = (ht_target){link, 0};
        memory->one[i] = (ht_selection){tree, 1, &memory->alone[i]};
        depths[i] = (node == 0 ? 0 : depths[parents[i]]) + 1;
        memory->deepest = depths[i] > memory->deepest ? depths[i] : memory->deepest;
        memory->slides |= link->kind == HT_PRISMATIC_JOINT;
    }
}

ht_robot *ht_new_robot(int link_count, int joint_count, const ht_link *links, const int *parents)
{
    const size_t count = (size_t)link_count;
    robot_memory *const memory = calloc(1, sizeof *memory);
    if (memory == NULL)
        return NULL;
    ht_robot *const robot = &memory->robot;
    memory->links = calloc(count, sizeof *memory->links);
    memory->hinges = calloc(count + HT_GROUP, sizeof *memory->hinges);
    memory->one = calloc(count, sizeof *memory->one);
    memory->all = calloc(count, sizeof *memory->all);
    memory->alone = calloc(count, sizeof *memory->alone);
    ht_node *const nodes = calloc(count, sizeof *nodes + HT_ORDER_WORK * sizeof(int));
    if (!(memory->links && memory->hinges && memory->one && memory->all && memory->alone &&
          nodes)) {
        free(nodes);
        ht_free_robot(robot);
        return NULL;
    }
    robot->tree = (ht_tree){link_count, joint_count, memory->links, 0, memory->hinges};
    arrange(memory, links, parents, nodes, (int *)(nodes + count));
    free(nodes);

    robot->all = (ht_selection){&robot->tree, link_count, memory->all};
    robot->one = memory->one;
    for (int base = 0; base <= HT_WITH_BASE; base++) {
        robot->forward_all[base] = ht_robot_operation(robot, HT_TREE_FORWARD, link_count, base);
        robot->forward_one[base] = ht_robot_operation(robot, HT_TREE_FORWARD, HT_ONE_LINK, base);
        robot->jacobian[base] = ht_robot_operation(robot, HT_TREE_JACOBIAN, HT_ONE_LINK, base);
    }
    return robot;
}

ht_operation ht_robot_operation(const ht_robot *robot, int kernel, int count, int given)
{
    const robot_memory *const memory = (const robot_memory *)robot;
    const int joints = robot->tree.joint_count, targets = count == HT_ONE_LINK ? 1 : count;
    const ht_kind q = {"configuration", -1, 1, 1, joints};
    const ht_kind matrix = {"jacobian", -1, 2, 6 * targets, joints};
    const double walked = targets > memory->deepest ? targets : memory->deepest;
    ht_operation operation =
        kernel == HT_TREE_FORWARD ? describe("forward", forward, walked)
        : kernel == HT_TREE_VELOCITY
            ? describe("velocity", velocity, 2 * walked)
            : describe("jacobian", jacobian, targets * (2.0 * memory->deepest + joints));
    /* One unit cannot suit both angles and lengths. */
    add_input(&operation, q, memory->slides ? "pure" : "angle");
    if (kernel == HT_TREE_VELOCITY)
        add_input(&operation, q, memory->slides ? "pure" : "rate");
    if (given & HT_WITH_BASE)
        add_input(&operation, poses(HT_ONE_LINK), "pose");
    if (given & HT_WITH_BASE_VELOCITY)
        add_input(&operation, twists(HT_ONE_LINK), "pure");
    if (kernel == HT_TREE_FORWARD)
        set_result(&operation, poses(count), "pose");
    else
        set_result(&operation, kernel == HT_TREE_VELOCITY ? twists(count) : matrix, "any");
    return operation;
}

static int by_node(const void *a, const void *b)
{
    return (int)(((const ht_target *)a)->link - ((const ht_target *)b)->link);
}

ht_selection ht_select_links(const ht_robot *robot, int count, const int *indices,
                             ht_target *targets)
{
    for (int place = 0; place < count; place++)
        targets[place] = (ht_target){robot->one[indices[place]].targets->link, place};
    qsort(targets, (size_t)count, sizeof *targets, by_node);
    return (ht_selection){&robot->tree, count, targets};
}
