/* Deals problems out to the lanes, and collects their answers.
 *
 * A lane takes the next attempt or the next problem as soon as its attempt ends. Once no problem is
 * waiting, spare lanes run later attempts of those that are left. The lowest attempt that succeeds
 * wins, or else the lowest of the cheapest, so no answer depends on how the lanes were dealt. */
#include <stdlib.h>

#define HT_BITS 64
#include "../batch/streams.h"
#include "../robots/walk.h"
#include "solver.h"

#define MOST_LANES 8
#define POLISH (-1) /* in place of an attempt's number */

/* An attempt gives up after four steps that fail to bring its best cost below `ratio` of what it
 * was, or sooner once it has settled. A hasty one is soon replaced by another, and a patient one
 * finds the nearest miss. */
typedef struct {
    double damping, least_damping, ratio, steps;
} temper;

static const temper hasty = {0.05, 0.05, 0.9, 40}, patient = {0.3, 0.3, 0.9999, 100};

/* One row of a path. In `solve`, each path has only one. */
typedef struct {
    ptrdiff_t path, time;
    int is_gap;   /* whether the path's own inputs hold NaN */
    int answered; /* whether `solution` holds the answer to an earlier row */
    int lanes;    /* that work on it; none means that this place is free */
    int attempts, next_attempt;
    int best_attempt, solved;
    double best_cost;
    ht_pose first_target; /* the first in the caller's list that is no gap */
    double *opening;      /* what a lane starts from, laid out as there */
    double *best;         /* a point */
    double *bounds;       /* for each unknown, the lower and upper one that the answer must keep */
    double *max_step;     /* for each of the robot's joints */
    double *solution;     /* a row of the result. Its q is where the next row starts */
} problem;

typedef struct {
    const ht_job *job;
    const ht_solver *solver;
    const ht_kernels *kernels;
    ht_row_reader read;
    ptrdiff_t times, paths, next_path, end_path;
    ptrdiff_t joints, lanes;
    ptrdiff_t places;  /* for problems */
    int numbers, rows; /* of one link's target, and of its error */
    int busy;          /* lanes */
    ht_progress progress;
    double *memory, *space; /* the lanes', and room for a row of any input */
    problem problems[MOST_LANES];
    struct {
        problem *problem; /* or null */
        int attempt;
    } tenants[MOST_LANES];
    ht_outcome outcome;
} search;

static double clip(double x, double lower, double upper) { return ht_min(ht_max(x, lower), upper); }

/* Reading a row. */

static const double *read_row(search *s, int operand, ptrdiff_t row)
{
    return s->read(&s->job->operands[operand], HT_F64, row, 1, s->space);
}

/* A row's form is known by its count of numbers. Unlike elsewhere, the position is checked too. */
static ht_pose checked_pose(const double *numbers, int count, ht_context *c)
{
    ht_pose pose = ht_identity_pose();
    if (count == HT_COLUMNS_mat4) {
        pose = ht_op_pose_from_matrix(ht_read_mat4(numbers, c), c);
    } else if (count == HT_COLUMNS_mat34) {
        pose = ht_op_pose_from_matrix34(ht_read_mat34(numbers, c), c);
    } else if (count == HT_COLUMNS_transform) {
        pose = ht_placed(ht_read_unit(numbers, c), ht_read_position(numbers + 4, c));
    } else {
        pose.t = ht_read_position(numbers, c);
        if (count == HT_COLUMNS_pose)
            pose.q = ht_op_unit_restore(ht_read_quat(numbers + 3, c), c);
    }
    ht_require_finite(ht_largest(pose.t), c);
    return pose;
}

static void put_pose(double *numbers, ht_pose pose, int options)
{
    const ht_context c = ht_new_context(options);
    ht_write_pose(numbers, pose, &c);
}

static void read_base(search *s, problem *p, ptrdiff_t row, ht_context *c)
{
    ht_pose base = ht_identity_pose();
    if (s->job->options & HT_HAS_BASE)
        base = checked_pose(read_row(s, HT_BASE, row), HT_COLUMNS_pose, c);
    put_pose(p->opening + s->solver->memory.base, base, 0);
}

static void open_path(search *s, problem *p, ht_context *c)
{
    const ht_joint_setting *const joints = s->solver->settings.joints;
    const double *const start =
        s->job->options & HT_HAS_START ? read_row(s, HT_START, p->path) : NULL;
    double largest = 0;
    for (ptrdiff_t j = 0; j < s->joints; j++) {
        const double q = start ? ht_read_number(start + j, c) : joints[j].start;
        largest = ht_max(ht_abs(q), largest);
        p->solution[j] = clip(q, joints[j].lower, joints[j].upper);
    }
    ht_require_finite(largest, c);
    if (s->job->options & HT_HAS_MAX_STEP)
        memcpy(p->max_step, read_row(s, HT_MAX_STEP, p->path), (size_t)s->joints * sizeof(double));
    if (s->solver->settings.floating)
        read_base(s, p, p->path, c);
    p->is_gap = c->gaps;
    p->answered = 0;
}

/* Returns the task that comes first in the caller's list among those with a target, or null. A link
 * with none gets no weight, and NaN in the solution. */
static const ht_task *read_targets(search *s, problem *p, ptrdiff_t row, ht_context *c)
{
    const ht_solver *const solver = s->solver;
    const double *const given = read_row(s, HT_TARGETS, row);
    const ht_task *first = NULL;
    for (int i = 0; i < solver->settings.goal_count; i++) {
        const ht_task *const task = &solver->tasks[i];
        double *const target = p->opening + solver->memory.targets + i * HT_TARGET_NUMBERS;
        c->gaps = 0;
        ht_pose pose = checked_pose(given + s->numbers * task->place, s->numbers, c);
        if (c->gaps)
            pose = ht_identity_pose();
        else if (first == NULL || task->place < first->place)
            first = task;
        if (task == first)
            p->first_target = pose;
        if (task->has_free_axis)
            pose.q.v = ht_rotate_by_unit(pose.q, ht_shared_vec(task->goal.free_axis));
        put_pose(target, pose, 0);
        target[HT_POSITION_WEIGHT] = c->gaps ? 0 : task->goal.position_weight;
        target[HT_ROTATION_WEIGHT] = c->gaps || s->rows == 3 ? 0 : task->goal.rotation_weight;
        p->solution[s->joints + HT_COLUMNS_pose + 1 + task->place] = c->gaps ? HT_NAN : 0;
    }
    return first;
}

/* Moves a floating base so that a link lies on its target. */
static void place_base(search *s, problem *p, const ht_task *task)
{
    const ht_robot *const robot = s->solver->robot;
    ht_context c = ht_new_context(0);
    ht_outcome outcome = {HT_OK, 0, -1};
    double link[HT_COLUMNS_pose] = {0, 0, 0, 0, 0, 0, 1};
    void *rows[] = {p->solution, link};
    const ht_job job = {.operation = robot->forward_one,
                        .path = s->job->path,
                        .type = HT_F64,
                        .tables = robot->one + task->goal.link};
    job.operation->table_kernel(&job, 0, 1, rows, &outcome);
    ht_pose in_base = ht_read_pose(link, &c);
    if (s->rows == 3)
        in_base.q = ht_identity_pose().q;
    put_pose(p->opening + s->solver->memory.base,
             ht_unit_pose(ht_chain(p->first_target, ht_undo(in_base))), 0);
}

static int has_weight(const double *target)
{
    return target[HT_POSITION_WEIGHT] > 0 || target[HT_ROTATION_WEIGHT] > 0;
}

/* Marks, in `space`, the unknowns that move a link with weight. Returns null if all links have it.
 */
static const double *unknowns_in_use(search *s, const problem *p)
{
    const ht_solver *const solver = s->solver;
    const double *const targets = p->opening + solver->memory.targets;
    int weighted = 0;
    for (int i = 0; i < solver->settings.goal_count; i++)
        weighted += has_weight(targets + i * HT_TARGET_NUMBERS);
    if (weighted == solver->settings.goal_count)
        return NULL;
    memset(s->space, 0, (size_t)solver->unknown_count * sizeof(double));
    for (int i = 0; i < solver->settings.goal_count; i++)
        for (int m = solver->tasks[i].mover; m >= 0 && has_weight(targets + i * HT_TARGET_NUMBERS);
             m = solver->movers[m].above)
            s->space[solver->movers[m].drive.column] = 1;
    return s->space;
}

/* start + step, or the number just before it if rounding has made the step longer. */
static double stepped(double start, double step)
{
    const double end = start + step;
    return fabs(end - start) > fabs(step) ? nextafter(end, start) : end;
}

/* Sets the start and the bounds of the unknowns, and how many attempts they get. */
static void set_bounds(search *s, problem *p)
{
    const ht_solver *const solver = s->solver;
    const ht_lane_memory *const at = &solver->memory;
    const int options = s->job->options;
    const int is_bounded =
        options & HT_HAS_MAX_STEP &&
        (p->answered || options & HT_HAS_START || !s->job->operation->follows_first_dimension);
    const double *const in_use = unknowns_in_use(s, p);
    p->attempts = is_bounded || p->answered ? 1 : solver->settings.attempts;
    for (int u = 0; u < solver->unknown_count; u++) {
        const int column = solver->unknowns[u].column;
        double start = 0, lower = -HT_INFINITY, upper = HT_INFINITY;
        int wraps = solver->unknowns[u].goes_round && p->attempts > 1;
        if (column >= 0) {
            start = p->solution[column];
            lower = solver->settings.joints[column].lower;
            upper = solver->settings.joints[column].upper;
            if (is_bounded) {
                const double step = ht_max(p->max_step[column], 0);
                lower = ht_max(lower, stepped(start, -step));
                upper = ht_min(upper, stepped(start, step));
            }
            if (in_use && in_use[u] == 0) {
                lower = upper = start;
                wraps = 0;
            }
        }
        p->bounds[2 * u] = lower;
        p->bounds[2 * u + 1] = upper;
        p->opening[at->unknowns + u] = start;
        p->opening[at->lower + u] = wraps ? -HT_INFINITY : lower;
        p->opening[at->upper + u] = wraps ? HT_INFINITY : upper;
    }
}

/* Writing a row. */

static char *result_of(const search *s, const problem *p)
{
    return ht_row_address(&s->job->operands[HT_SOLUTION], p->time * s->paths + p->path);
}

static void write_gap(search *s, const problem *p)
{
    const ptrdiff_t width = s->job->operation->kinds[HT_SOLUTION].width;
    for (ptrdiff_t i = 0; i < width; i++)
        s->space[i] = i == s->joints + HT_COLUMNS_pose ? 0 : HT_NAN;
    memcpy(result_of(s, p), s->space, (size_t)width * sizeof(double));
}

/* The same angle on the turn that is nearest to `start`, among those within the bounds. */
static double nearest_turn(double angle, double start, const double *bounds)
{
    double turns = rint((angle - start) * (0.5 / HT_PI));
    const double nearest = ht_minus_turns(angle, turns, 0);
    turns += (nearest > bounds[1]) - (nearest < bounds[0]);
    return clip(ht_minus_turns(angle, turns, 0), bounds[0], bounds[1]);
}

static void write_answer(search *s, problem *p)
{
    const ht_solver *const solver = s->solver;
    const ht_lane_memory *const at = &solver->memory;
    const int goals = solver->settings.goal_count;
    const double *const q = p->best + (at->unknowns - at->base);
    const double *const misses = p->best + (at->misses - at->base);
    double *const reached = p->solution + s->joints + HT_COLUMNS_pose;
    for (int u = 0; u < solver->unknown_count; u++) {
        const ht_unknown *const unknown = &solver->unknowns[u];
        if (unknown->column >= 0)
            p->solution[unknown->column] =
                unknown->goes_round
                    ? nearest_turn(q[u], p->opening[at->unknowns + u], p->bounds + 2 * u)
                    : q[u];
    }
    if (solver->settings.floating)
        memcpy(p->opening + at->base, p->best, HT_COLUMNS_pose * sizeof(double));
    ht_context c = ht_new_context(0);
    put_pose(p->solution + s->joints, ht_read_pose(p->opening + at->base, &c), s->job->options);
    *reached = 1;
    for (int i = 0; i < goals; i++) {
        const double *const weights =
            p->opening + at->targets + i * HT_TARGET_NUMBERS + HT_POSITION_WEIGHT;
        double *const distance = reached + 1 + solver->tasks[i].place;
        const double hidden = *distance; /* NaN, or else 0 */
        for (int part = 0; part < 2; part++) {
            distance[part * goals] = hidden + misses[2 * i + part];
            if (weights[part] > 0 && !(misses[2 * i + part] <= solver->settings.tolerance))
                *reached = 0;
        }
    }
    memcpy(result_of(s, p), p->solution,
           (size_t)s->job->operation->kinds[HT_SOLUTION].width * sizeof(double));
    p->answered = 1;
}

/* Reads on to the next row that is no gap, in this path or in one that is waiting. Returns 0 if
 * there is none, or after a bad row. */
static int pose_problem(search *s, problem *p)
{
    const ht_solver_settings *const settings = &s->solver->settings;
    while (s->outcome.status == HT_OK && ht_goes_on(&s->progress, s->solver->step_cost)) {
        ht_context c = ht_new_context(s->job->options & HT_SCALAR_FIRST);
        if (++p->time >= s->times) {
            if (s->next_path == s->end_path)
                return 0;
            p->path = s->next_path++;
            p->time = 0;
            open_path(s, p, &c);
        }
        const ptrdiff_t row = p->time * s->paths + p->path;
        c.gaps = p->is_gap;
        if (!settings->floating)
            read_base(s, p, row, &c);
        const ht_task *const first = c.gaps ? NULL : read_targets(s, p, row, &c);
        if (c.status != HT_OK) {
            s->outcome = (ht_outcome){c.status, 0, row};
        } else if (first == NULL) {
            write_gap(s, p);
        } else {
            if (settings->floating && !p->answered && !(s->job->options & HT_HAS_BASE))
                place_base(s, p, first);
            set_bounds(s, p);
            p->next_attempt = p->solved = 0;
            p->best_cost = HT_INFINITY;
            return 1;
        }
    }
    return 0;
}

/* The lanes. */

/* From 0 to 1, by the finaliser of Steele, Lea and Flood's SplitMix. */
static double fixed_random(int attempt, int column)
{
    uint64_t x = ((uint64_t)attempt << 32 | (uint64_t)column) * UINT64_C(0x9e3779b97f4a7c15);
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return (double)(int64_t)((x ^ x >> 31) >> 11) * (HT_EPSILON / 2);
}

/* Anywhere within the bounds. Where those say little, within half a turn of the caller's start, or
 * for a slide within the robot's size. */
static double restart(const ht_solver *solver, const problem *p, int attempt, int u)
{
    const ht_unknown *const unknown = &solver->unknowns[u];
    const double reach = unknown->slides ? solver->settings.size : HT_PI;
    double lower = p->bounds[2 * u], upper = p->bounds[2 * u + 1];
    if (unknown->goes_round || upper - lower > 100 * reach) {
        const double start = p->opening[solver->memory.unknowns + u];
        lower = ht_max(lower, ht_min(start - reach, upper - 2 * reach));
        upper = ht_min(upper, lower + 2 * reach);
    }
    return ht_min(lower + (upper - lower) * fixed_random(attempt, unknown->column), upper);
}

/* No lane may be at work. */
static void use_kernels(search *s, const ht_kernels *kernels)
{
    if (s->kernels == kernels)
        return;
    s->kernels = kernels;
    s->lanes = kernels->lanes;
    memset(s->memory, 0, (size_t)(s->solver->memory.cosines * s->lanes) * sizeof(double));
}

static void start_attempt(search *s, int lane, problem *p, int attempt)
{
    /* The scalar step is the quicker for one attempt, and a lone problem's first usually succeeds.
     */
    if (s->busy == 0) {
        const ht_path *const path = s->job->path;
        use_kernels(s, (s->places == 1 && attempt <= 0 ? path->scalar : path->vector)[HT_F64]);
        lane = 0;
    }
    const ht_solver *const solver = s->solver;
    const ht_lane_memory *const at = &solver->memory;
    const ptrdiff_t lanes = s->lanes;
    const temper *const how = attempt == POLISH || solver->has_rest ? &patient : &hasty;
    double *const memory = s->memory + lane;
    memory[HT_STATE * lanes] = HT_RUNNING;
    memory[HT_BEST_COST * lanes] = HT_INFINITY;
    memory[HT_DAMPING * lanes] = 2 * how->damping; /* the first point halves it */
    memory[HT_LEAST_DAMPING * lanes] = how->least_damping;
    memory[HT_RATIO * lanes] = how->ratio;
    memory[HT_STALLS_LEFT * lanes] = 4;
    memory[HT_STEPS_LEFT * lanes] = how->steps + 1;
    for (ptrdiff_t i = HT_CONTROLS; i < at->misses; i++)
        memory[i * lanes] = p->opening[i];
    if (attempt == POLISH) {
        for (ptrdiff_t i = solver->settings.floating ? at->base : at->unknowns; i < at->misses; i++)
            memory[i * lanes] = p->best[i - at->base];
    }
    for (int u = 0; attempt > 0 && u < solver->unknown_count; u++)
        if (solver->unknowns[u].column >= 0)
            memory[(at->unknowns + u) * lanes] = restart(solver, p, attempt, u);
    s->tenants[lane].problem = p;
    s->tenants[lane].attempt = attempt;
    s->busy++;
    p->lanes++;
}

static void vacate(search *s, int lane)
{
    s->memory[HT_STATE * s->lanes + lane] = HT_IDLE;
    s->tenants[lane].problem->lanes--;
    s->tenants[lane].problem = NULL;
    s->busy--;
}

/* Takes in the attempt that has ended in a lane, and gives the lane what its problem needs next. */
static void end_attempt(search *s, int lane)
{
    const ht_lane_memory *const at = &s->solver->memory;
    const ptrdiff_t lanes = s->lanes;
    const double *const memory = s->memory + lane, cost = memory[HT_BEST_COST * lanes];
    const int attempt = s->tenants[lane].attempt, solved = memory[HT_STATE * lanes] == HT_SOLVED;
    problem *const p = s->tenants[lane].problem;
    /* A success ends all later attempts at once, so this one is earlier than any other success. */
    if (solved || (!p->solved &&
                   (cost < p->best_cost || (cost == p->best_cost && attempt < p->best_attempt)))) {
        for (ptrdiff_t i = 0; i < at->best - at->base; i++)
            p->best[i] = memory[(at->best + i) * lanes];
        p->best_cost = cost;
        p->best_attempt = attempt;
        p->solved = solved;
    }
    vacate(s, lane);
    for (int other = 0; solved && p->lanes > 0 && other < lanes; other++)
        if (s->tenants[other].problem == p && s->tenants[other].attempt > attempt)
            vacate(s, other);
    if (!p->solved && p->next_attempt < p->attempts) {
        start_attempt(s, lane, p, p->next_attempt++);
    } else if (p->lanes > 0) {
        return;
    } else if (!p->solved && attempt != POLISH && !s->solver->has_rest) {
        start_attempt(s, lane, p, POLISH);
    } else {
        write_answer(s, p);
        if (pose_problem(s, p))
            start_attempt(s, lane, p, p->next_attempt++);
    }
}

/* Gives each idle lane an attempt of the unsolved problem that has the fewest lanes. */
static void use_spare_lanes(search *s)
{
    for (int lane = 0; lane < s->lanes && s->busy < s->lanes; lane++) {
        problem *chosen = NULL;
        if (s->tenants[lane].problem != NULL)
            continue;
        for (problem *p = s->problems; p < s->problems + s->places; p++)
            if (p->lanes > 0 && !p->solved && p->next_attempt < p->attempts &&
                (chosen == NULL || p->lanes < chosen->lanes))
                chosen = p;
        if (chosen == NULL)
            return;
        start_attempt(s, lane, chosen, chosen->next_attempt++);
    }
}

static double *take(double **next, ptrdiff_t count) { return (*next += count) - count; }

/* Returns the one block that it has shared out, or null. */
static void *allocate(search *s)
{
    const ht_lane_memory *const at = &s->solver->memory;
    const ht_kind *const kinds = s->job->operation->kinds;
    const ptrdiff_t point = at->best - at->base, bounds = 2 * s->solver->unknown_count;
    const ptrdiff_t solution = kinds[HT_SOLUTION].width;
    const ptrdiff_t space = solution + kinds[HT_TARGETS].height * kinds[HT_TARGETS].width;
    const ptrdiff_t each = at->misses + point + bounds + s->joints + solution;
    char *const block =
        malloc(64 + (size_t)(at->end * s->lanes + space + each * s->places) * sizeof(double));
    if (block == NULL)
        return NULL;
    double *next = (double *)(block + (-(uintptr_t)block & 63));
    s->memory = take(&next, at->end * s->lanes);
    s->space = take(&next, space);
    for (problem *p = s->problems; p < s->problems + s->places; p++) {
        p->time = s->times;
        p->lanes = 0;
        p->opening = take(&next, at->misses);
        p->best = take(&next, point);
        p->bounds = take(&next, bounds);
        p->max_step = take(&next, s->joints);
        p->solution = take(&next, solution);
    }
    return block;
}

ht_outcome ht_search(const ht_job *job, ptrdiff_t begin, ptrdiff_t end, ht_row_reader read)
{
    const ht_solver *const solver = job->tables;
    const ptrdiff_t paths = ht_count_paths(job);
    search s;
    s.job = job;
    s.solver = solver;
    s.read = read;
    s.times = ht_count_rows(job->operands) / paths;
    s.paths = paths;
    s.next_path = begin;
    s.end_path = end;
    s.joints = solver->robot->tree.joint_count;
    s.kernels = NULL;
    s.lanes = job->path->vector[HT_F64]->lanes;
    s.places = end - begin < s.lanes ? end - begin : s.lanes;
    const ht_kind *const targets = &job->operation->kinds[HT_TARGETS];
    s.numbers = targets->height * targets->width / solver->settings.goal_count;
    s.rows = s.numbers == HT_COLUMNS_position ? 3 : 6;
    s.busy = 0;
    s.progress = (ht_progress){job, 0, HT_OK};
    s.outcome = (ht_outcome){HT_OK, 0, -1};
    void *const block = allocate(&s);
    if (block == NULL)
        return (ht_outcome){HT_OUT_OF_MEMORY, 0, -1};
    for (int lane = 0; lane < MOST_LANES; lane++) {
        problem *const p = &s.problems[lane];
        s.tenants[lane].problem = NULL;
        if (lane < s.places && pose_problem(&s, p))
            start_attempt(&s, lane, p, p->next_attempt++);
    }
    use_spare_lanes(&s);
    while (s.busy > 0 && ht_goes_on(&s.progress, solver->step_cost)) {
        if (!s.kernels->solver->step(solver, s.rows, s.memory, &s.progress))
            continue;
        for (int lane = 0; lane < s.lanes; lane++)
            if (s.memory[HT_STATE * s.lanes + lane] > HT_RUNNING)
                end_attempt(&s, lane);
        use_spare_lanes(&s);
    }
    free(block);
    return s.progress.status == HT_OK ? s.outcome : (ht_outcome){HT_INTERRUPTED, 0, -1};
}
