/* Prepares a solver: the links and joints that matter, and the room that a lane needs. */
#include <stdlib.h>

#define HT_BITS 64
#include "../robots/walk.h"
#include "solver.h"

static const ht_link base_joints[HT_BASE_UNKNOWNS] = {
    {.kind = HT_PRISMATIC_JOINT, .axis = {1, 0, 0}},
    {.kind = HT_PRISMATIC_JOINT, .axis = {0, 1, 0}},
    {.kind = HT_PRISMATIC_JOINT, .axis = {0, 0, 1}},
    {.kind = HT_REVOLUTE_JOINT, .axis = {1, 0, 0}},
    {.kind = HT_REVOLUTE_JOINT, .axis = {0, 1, 0}},
    {.kind = HT_REVOLUTE_JOINT, .axis = {0, 0, 1}}};

void ht_free_solver(ht_solver *solver)
{
    if (solver == NULL)
        return;
    free((void *)solver->settings.joints);
    free(solver->tasks);
    free(solver->links);
    free(solver->movers);
    free(solver->unknowns);
    free(solver);
}

static int by_stop(const void *a, const void *b)
{
    const ht_task *const first = a, *const second = b;
    return first->stop != second->stop ? first->stop - second->stop : first->place - second->place;
}

/* A weight that counts for nothing beside the largest still asks for its part to be reached. */
static double scaled(double weight, double largest)
{
    return weight > 0 ? fmax(weight / largest, DBL_MIN) : 0;
}

/* The weights are scaled so that the largest column of a Jacobian is near 1, whatever their unit.
 */
static void list_tasks(ht_solver *solver, const ht_goal *goals)
{
    ht_solver_settings *const settings = &solver->settings;
    double of_position = 0, of_rotation = 0;
    for (int i = 0; i < settings->goal_count; i++) {
        of_position = fmax(of_position, goals[i].position_weight * settings->size);
        of_rotation = fmax(of_rotation, goals[i].rotation_weight * 4);
    }
    const double largest = of_position + of_rotation > 0 ? fmax(of_position, of_rotation) : 1;
    const double share = of_position > 0 && of_position < largest ? of_position / largest : 1;
    solver->typical_cost[0] = share * share;
    solver->typical_cost[1] = 1;
    settings->rest_weight /= largest;
    for (int i = 0; i < settings->goal_count; i++) {
        const double *const axis = goals[i].free_axis;
        ht_task *const task = &solver->tasks[i];
        task->goal = goals[i];
        task->goal.position_weight = scaled(goals[i].position_weight, largest);
        task->goal.rotation_weight = scaled(goals[i].rotation_weight, largest);
        task->place = i;
        task->stop =
            (int)(solver->robot->one[goals[i].link].targets->link - solver->robot->tree.links);
        task->has_free_axis = axis[0] != 0 || axis[1] != 0 || axis[2] != 0;
    }
    qsort(solver->tasks, (size_t)settings->goal_count, sizeof *solver->tasks, by_stop);
}

static int add_unknown(ht_solver *solver, int column, int slides)
{
    ht_unknown *const unknown = &solver->unknowns[solver->unknown_count];
    *unknown = (ht_unknown){.column = column, .above = -1, .slides = slides};
    solver->has_slides |= slides;
    if (column >= 0) {
        const ht_joint_setting *const joint = &solver->settings.joints[column];
        const double weight =
            solver->settings.rest_weight / (slides ? solver->settings.size / 4 : 1);
        unknown->rest = joint->rest;
        unknown->rest_weight = weight * weight;
        /* A rest pose tells one turn from another. */
        unknown->goes_round = joint->goes_round && !solver->has_rest;
    }
    return solver->unknown_count++;
}

/* Merges the chains of two unknowns into one, in the order of their indices. */
static void tie(ht_unknown *unknowns, int a, int b)
{
    while (a != b && a >= 0 && b >= 0) {
        const int later = a > b ? a : b, earlier = a > b ? b : a;
        a = unknowns[later].above;
        b = earlier;
        if (a < earlier)
            unknowns[later].above = earlier;
    }
}

/* What lies above a link: its last mover, and the last unknown of its chain. */
typedef struct {
    int mover, unknown;
} lineage;

static lineage add_mover(ht_solver *solver, const ht_link *link, ht_drive drive, lineage above)
{
    solver->movers[solver->mover_count] = (ht_mover){link, drive, above.mover};
    tie(solver->unknowns, drive.column, above.unknown);
    return (lineage){solver->mover_count++,
                     drive.column > above.unknown ? drive.column : above.unknown};
}

/* Copies the links that lead to a goal. `unknown_of` has a zero for each of the robot's joints. */
static void list_links(ht_solver *solver, int *unknown_of)
{
    const ht_tree *const tree = &solver->robot->tree;
    lineage slots[HT_SLOTS], above = {-1, -1};
    for (int i = 0; solver->settings.floating && i < HT_BASE_UNKNOWNS; i++) {
        const ht_drive drive = {add_unknown(solver, -1, base_joints[i].kind == HT_PRISMATIC_JOINT),
                                1, 0};
        above = add_mover(solver, &base_joints[i], drive, above);
    }
    const ht_link *link = tree->links;
    int count = 0;
    for (ht_task *task = solver->tasks; task < solver->tasks + solver->settings.goal_count;
         task++) {
        for (; link <= tree->links + task->stop; link++) {
            link = ht_towards(tree->links + task->stop, link);
            ht_link *const own = &solver->links[count++];
            *own = *link;
            if (link->node.parent >= 0)
                above = slots[link->node.parent];
            if (link->kind != HT_FIXED_JOINT) {
                const int column = link->drive.column;
                if (unknown_of[column] == 0)
                    unknown_of[column] =
                        1 + add_unknown(solver, column, solver->settings.joints[column].slides);
                ht_drive drive = link->kind == HT_REVOLUTE_JOINT ? tree->hinges[link->hinge].drive
                                                                 : (ht_drive){0, 0, 0};
                own->drive.column = drive.column = unknown_of[column] - 1;
                above = add_mover(solver, own, drive, above);
                own->hinge = above.mover;
            }
            if (link->node.slot >= 0)
                slots[link->node.slot] = above;
        }
        task->stop = count - 1;
        task->mover = above.mover;
        task->unknown = above.unknown;
    }
    solver->link_count = count;
}

static ptrdiff_t take(ptrdiff_t *used, ptrdiff_t count) { return (*used += count) - count; }

static void lay_out(ht_solver *solver)
{
    const ptrdiff_t unknowns = solver->unknown_count, movers = solver->mover_count;
    const ptrdiff_t goals = solver->settings.goal_count;
    const int is_sparse = goals > 1 || solver->has_rest;
    /* In the units of an operation's cost, for a vector of eight. */
    double work = 50 + 10 * (double)solver->link_count + 25 * (double)(movers + goals);
    int entries = 0;
    for (ht_unknown *unknown = solver->unknowns; unknown < solver->unknowns + unknowns; unknown++) {
        unknown->depth = unknown->above < 0 ? 0 : solver->unknowns[unknown->above].depth + 1;
        unknown->row = entries;
        entries += is_sparse * (unknown->depth + 1);
        work += is_sparse * unknown->depth * unknown->depth / 2;
    }
    for (const ht_task *task = solver->tasks; is_sparse && task < solver->tasks + goals; task++) {
        const int depth = task->unknown < 0 ? 0 : solver->unknowns[task->unknown].depth;
        work += depth * depth;
    }
    solver->step_cost = (int)fmin(work, HT_WORK_BETWEEN_QUESTIONS);

    ht_lane_memory *const at = &solver->memory;
    at->end = HT_CONTROLS;
    at->lower = take(&at->end, unknowns);
    at->upper = take(&at->end, unknowns);
    at->targets = take(&at->end, HT_TARGET_NUMBERS * goals);
    at->base = take(&at->end, HT_COLUMNS_pose);
    at->unknowns = take(&at->end, unknowns);
    at->misses = take(&at->end, 2 * goals);
    at->best = take(&at->end, at->end - at->base);
    at->cosines = take(&at->end, movers);
    at->sines = take(&at->end, movers);
    at->lines = take(&at->end, 6 * movers);
    at->errors = take(&at->end, 12 * goals);
    at->columns = take(&at->end, 6 * unknowns);
    at->step = take(&at->end, unknowns);
    at->mobilities = take(&at->end, unknowns);
    at->normal = take(&at->end, entries);
}

static ht_operation describe(const ht_solver *solver, int form, int follows)
{
    const ht_solver_settings *const settings = &solver->settings;
    const ht_operation *const forward = &solver->robot->forward_one[1];
    const ht_kind q = forward->kinds[0], pose = forward->kinds[1];
    const ht_kind forms[HT_TARGET_FORMS] = {{"position", HT_KIND_position, 1, 1, 3},
                                            pose,
                                            {"mat4", HT_KIND_mat4, 2, 4, 4},
                                            {"mat34", HT_KIND_mat34, 2, 3, 4},
                                            {"transform", HT_KIND_transform, 1, 1, 8}};
    ht_kind target = forms[form];
    if (settings->is_list)
        target = (ht_kind){"targets", -1, 2, settings->goal_count * target.height, target.width};
    const ht_kind solution = {"solution", -1, 1, 1,
                              q.width + HT_COLUMNS_pose + 1 + 2 * settings->goal_count};
    /* Two steps of a vector for each row are usual. Many attempts may make a lone row long. */
    const double cost = solver->step_cost * (2 + settings->attempts / 100.0);
    return (ht_operation){.name = follows ? "follow" : "solve",
                          .formula = -1,
                          .search = ht_search,
                          .follows_first_dimension = follows,
                          .inputs = HT_SOLUTION,
                          .cost = (int)fmin(cost, HT_WORK_BETWEEN_QUESTIONS),
                          .kinds = {target, q, pose, q, solution},
                          .units = {form == HT_POSES ? "pose" : "any", forward->units[0], "pose",
                                    forward->units[0], "any"},
                          .float32_points = {-1, -1},
                          .other_shape = -1};
}

ht_solver *ht_new_solver(const ht_robot *robot, const ht_solver_settings *settings)
{
    const size_t joints = (size_t)robot->tree.joint_count, links = (size_t)robot->tree.link_count;
    ht_solver *const solver = calloc(1, sizeof *solver);
    if (solver == NULL)
        return NULL;
    ht_joint_setting *const copy = calloc(joints + 1, sizeof *copy);
    int *const unknown_of = calloc(joints + 1, sizeof *unknown_of);
    solver->robot = robot;
    solver->settings = *settings;
    solver->settings.joints = copy;
    solver->settings.goals = NULL;
    solver->slide_scale = 16 / (settings->size * settings->size);
    solver->has_rest = settings->rest_weight > 0;
    solver->tasks = calloc((size_t)settings->goal_count, sizeof *solver->tasks);
    solver->links = calloc(links, sizeof *solver->links);
    solver->movers = calloc(links + HT_BASE_UNKNOWNS, sizeof *solver->movers);
    solver->unknowns = calloc(joints + HT_BASE_UNKNOWNS, sizeof *solver->unknowns);
    if (!(copy && unknown_of && solver->tasks && solver->links && solver->movers &&
          solver->unknowns)) {
        free(unknown_of);
        ht_free_solver(solver);
        return NULL;
    }
    memcpy(copy, settings->joints, joints * sizeof *copy);
    list_tasks(solver, settings->goals);
    list_links(solver, unknown_of);
    free(unknown_of);
    lay_out(solver);
    for (int form = 0; form < HT_TARGET_FORMS; form++) {
        solver->solve[form] = describe(solver, form, 0);
        solver->follow[form] = describe(solver, form, 1);
    }
    return solver;
}
