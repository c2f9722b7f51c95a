#include "solver_trials.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "arrays.h"
#include "solver/solver.h"

enum { FEW_LINKS = 10, MOST_LINKS = 50, MOST_GOALS = 3 };

typedef struct {
    ht_robot *robot;
    int link_count, joint_count;
    ht_joint_setting joints[MOST_LINKS];
    ht_goal goals[MOST_GOALS];
    ht_solver_settings settings;
} machine;

static void require(int holds, const char *fault)
{
    if (!holds) {
        fprintf(stderr, "solver: %s\n", fault);
        abort();
    }
}

/* Sixty-fourths, from -2 to 2. */
static double modest(sampler *s) { return (draw_below(s, 256) - 128) / 64.0; }

/* Often along a coordinate axis, which the kernels treat apart. */
static void draw_unit(sampler *s, int count, double *v)
{
    const int only = draw_below(s, 2 * count);
    double square = 0;
    for (int i = 0; i < count; i++) {
        v[i] = only < count && i != only ? 0 : modest(s) + 1 / 128.0;
        square += v[i] * v[i];
    }
    for (int i = 0; i < count; i++)
        v[i] /= sqrt(square);
}

static void draw_pose(sampler *s, double *pose)
{
    for (int i = 0; i < 3; i++)
        pose[i] = modest(s);
    draw_unit(s, 4, pose + 3);
}

static void draw_joint(sampler *s, machine *m, ht_link *link)
{
    if (m->joint_count > 0 && one_in(s, 4)) {
        link->drive.column = draw_below(s, m->joint_count);
        link->drive.multiplier = modest(s);
        link->drive.offset = modest(s);
        m->joints[link->drive.column].goes_round = 0;
        return;
    }
    ht_joint_setting *const joint = &m->joints[m->joint_count];
    link->drive = (ht_drive){m->joint_count++, 1, 0};
    joint->slides = link->kind == HT_PRISMATIC_JOINT;
    joint->start = joint->rest = modest(s);
    joint->lower = modest(s);
    joint->upper = joint->lower + draw_below(s, 9);
    joint->lower = one_in(s, 6) ? -(double)INFINITY : joint->lower;
    joint->upper = one_in(s, 6) ? (double)INFINITY : joint->upper;
    joint->goes_round = !joint->slides && joint->upper - joint->lower >= 7;
}

static void draw_machine(sampler *s, machine *m, int most_links)
{
    ht_link links[MOST_LINKS];
    int parents[MOST_LINKS] = {-1};
    memset(m, 0, sizeof *m);
    memset(links, 0, sizeof links);
    links[0].origin[6] = 1;
    m->link_count = 1 + draw_below(s, most_links);
    for (int i = 1; i < m->link_count; i++) {
        parents[i] = one_in(s, most_links / 2 - 1) ? draw_below(s, i) : i - 1;
        links[i].kind = one_in(s, 2) ? HT_REVOLUTE_JOINT : draw_below(s, 3);
        draw_pose(s, links[i].origin);
        draw_unit(s, 3, links[i].axis);
        if (links[i].kind != HT_FIXED_JOINT)
            draw_joint(s, m, &links[i]);
    }
    m->robot = ht_new_robot(m->link_count, m->joint_count, links, parents);
    require(m->robot != NULL, "no memory");

    ht_solver_settings *const settings = &m->settings;
    *settings = (ht_solver_settings){.is_list = 1, .goals = m->goals, .joints = m->joints};
    settings->goal_count = one_in(s, 2) ? 1 : 1 + draw_below(s, MOST_GOALS);
    settings->size = 1 + draw_below(s, 8);
    settings->rest_weight = one_in(s, 4) ? 0.125 : 0;
    settings->tolerance = one_in(s, 8) ? 0 : 1e-6;
    settings->floating = one_in(s, 4);
    settings->attempts = 1 + draw_below(s, 12);
    for (ht_goal *goal = m->goals; goal < m->goals + settings->goal_count; goal++) {
        goal->link = draw_below(s, m->link_count);
        goal->position_weight = draw_below(s, 6);
        goal->rotation_weight = draw_below(s, 6);
        if (one_in(s, 4))
            draw_unit(s, 3, goal->free_axis);
    }
}

static void forward(const machine *m, int link, const double *q, const double *base, double *pose)
{
    ht_job job;
    void *rows[] = {(void *)q, (void *)base, pose};
    ht_start_job(&job, &m->robot->forward_one[1], HT_F64, 0, m->robot->one + link);
    require(ht_run_packed(&job, 1, rows).status == HT_OK, "forward refuses an answer");
}

/* Most targets can be reached. With `is_wild`, some inputs hold hard numbers of every kind. */
static void draw_problem(sampler *s, const machine *m, int width, int is_wild, double *const *row)
{
    double q[MOST_LINKS], pose[7];
    for (int j = 0; j < m->joint_count; j++) {
        q[j] = modest(s);
        row[HT_START][j] = modest(s) * 4;
        row[HT_MAX_STEP][j] = draw_below(s, 8) / 10.0;
    }
    draw_pose(s, row[HT_BASE]);
    for (int i = 0; i < m->settings.goal_count; i++) {
        forward(m, m->goals[i].link, q, row[HT_BASE], pose);
        pose[0] = one_in(s, 16) ? (double)NAN : pose[0];
        if (is_wild && one_in(s, 8))
            draw_row(s, HT_KIND_pose, pose);
        memcpy(row[HT_TARGETS] + i * width, pose, (size_t)width * sizeof *pose);
    }
    if (is_wild && one_in(s, 16))
        draw_row(s, HT_KIND_pose, row[HT_BASE]);
    if (is_wild && m->joint_count > 0 && one_in(s, 16))
        draw_row(s, HT_KIND_number, row[HT_START]);
}

static void judge(const machine *m, const double *targets, int width, const double *answer)
{
    const double *const base = answer + m->joint_count, *const distances = base + 8;
    if (isnan(base[0]))
        return;
    for (int j = 0; j < m->joint_count; j++)
        require(m->joints[j].lower <= answer[j] && answer[j] <= m->joints[j].upper, "past a limit");
    for (int i = 0; i < m->settings.goal_count; i++) {
        double pose[7], square = 0;
        forward(m, m->goals[i].link, answer, base, pose);
        for (int k = 0; k < 3; k++)
            square += (pose[k] - targets[i * width + k]) * (pose[k] - targets[i * width + k]);
        require(isnan(distances[i]) ? isnan(square) : fabs(sqrt(square) - distances[i]) < 1e-9,
                "wrong distance");
    }
}

void try_solver(sampler *s, digest *d)
{
    machine m;
    s->type = HT_F64;
    draw_machine(s, &m, FEW_LINKS);
    ht_solver *const solver = ht_new_solver(m.robot, &m.settings);
    require(solver != NULL, "no memory");
    const int follows = one_in(s, 3), has_rotation = one_in(s, 2), is_wild = one_in(s, 4);
    const ht_operation *const operation = &(follows ? solver->follow : solver->solve)[has_rotation];
    ptrdiff_t shape[2], strides[HT_MAX_OPERANDS][2];
    shape[0] = 1 + draw_below(s, 3);
    shape[1] = draw_below(s, one_in(s, 4) ? 12 : 4);
    const ptrdiff_t count = shape[0] * shape[1];

    ht_job job;
    ht_start_job(&job, operation, HT_F64, draw_below(s, 8) * HT_HAS_START, solver);
    double *rows[HT_MAX_OPERANDS];
    ptrdiff_t columns[HT_MAX_OPERANDS];
    for (int n = 0; n <= HT_SOLUTION; n++) {
        const ht_kind *const kind = &operation->kinds[n];
        columns[n] = kind->height * kind->width;
        rows[n] = allocate((size_t)(count * columns[n]) * sizeof(double));
        strides[n][1] = 8 * columns[n];
        strides[n][0] = shape[1] * strides[n][1];
        job.operands[n] =
            (ht_operand){(char *)rows[n], HT_F64, kind, 2, shape, strides[n], 8 * kind->width, 8};
    }
    const int width = operation->kinds[HT_TARGETS].width;
    for (ptrdiff_t i = 0; i < count; i++) {
        double *row[HT_SOLUTION];
        for (int n = 0; n < HT_SOLUTION; n++)
            row[n] = rows[n] + i * columns[n];
        draw_problem(s, &m, width, is_wild, row);
    }

    ht_choose_path("scalar");
    job.path = ht_chosen_path();
    ht_outcome alone = {HT_OK, 0, -1};
    for (ptrdiff_t path = 0; path < ht_count_paths(&job) && alone.status == HT_OK; path++)
        alone = ht_run_range(&job, path, path + 1);
    /* Which of several paths is the first to meet a bad row depends on how long their rows take. */
    const int is_ordered = !follows || shape[1] == 1;
    const ptrdiff_t good = alone.status == HT_OK ? count : is_ordered ? alone.bad_row : 0;
    const double *const expected = rows[HT_SOLUTION];
    absorb(d, (uint64_t)alone.status);
    absorb_numbers(d, expected, good * columns[HT_SOLUTION]);
    d->refusals += alone.status != HT_OK;
    for (ptrdiff_t i = 0; i < good && !is_wild; i++)
        judge(&m, rows[HT_TARGETS] + i * columns[HT_TARGETS], width,
              expected + i * columns[HT_SOLUTION]);

    const int threads = 1 + draw_below(s, 3);
    for (const char *const *path = available_paths(); *path != NULL; path++) {
        double *const found = allocate((size_t)(count * columns[HT_SOLUTION]) * sizeof(double));
        job.operands[HT_SOLUTION].data = (char *)found;
        ht_choose_path(*path);
        job.path = ht_chosen_path();
        const ht_outcome together = ht_run(&job, threads);
        require(is_ordered ? together.status == alone.status && together.bad_row == alone.bad_row
                           : (together.status == HT_OK) == (alone.status == HT_OK),
                "wrong status or bad row");
        require(same_bits(found, expected, (int)(good * columns[HT_SOLUTION])), "wrong bits");
        free(found);
    }
    for (int n = 0; n <= HT_SOLUTION; n++)
        free(rows[n]);
    ht_free_solver(solver);
    ht_free_robot(m.robot);
}

void try_twists(sampler *s, digest *d)
{
    machine m;
    s->type = HT_F64;
    draw_machine(s, &m, MOST_LINKS);
    const int links[MOST_GOALS] = {m.goals[0].link, m.goals[1].link, m.goals[2].link};
    ht_target targets[MOST_GOALS];
    const ht_selection selection = ht_select_links(m.robot, m.settings.goal_count, links, targets);
    const int kernel = one_in(s, 2) ? HT_TREE_VELOCITY : HT_TREE_JACOBIAN;
    const int given = draw_below(s, kernel == HT_TREE_VELOCITY ? 4 : 2);
    const ht_operation operation = ht_robot_operation(m.robot, kernel, selection.count, given);
    const int frames[] = {0, HT_WORLD_FRAME, HT_ALIGNED_FRAME}, frame = frames[draw_below(s, 3)];
    const int count = draw_below(s, 20), last = operation.inputs;
    void *rows[HT_MAX_OPERANDS];
    int columns = 0;
    for (int n = 0; n <= last; n++) {
        columns = operation.kinds[n].height * operation.kinds[n].width;
        double *const numbers = rows[n] = allocate((size_t)(count * columns) * sizeof(double));
        for (int i = 0; n < last && i < count * columns; i++)
            numbers[i] = modest(s);
        if (n < last && count * columns > 0 && one_in(s, 4))
            draw_row(s, HT_KIND_number, numbers + draw_below(s, count * columns));
    }

    ht_job job;
    ht_choose_path("scalar");
    ht_start_job(&job, &operation, HT_F64, frame, &selection);
    const ht_outcome scalar = ht_run_packed(&job, count, rows);
    const int good = (scalar.status == HT_OK ? count : (int)scalar.bad_row) * columns;
    double *const expected = rows[last];
    absorb(d, (uint64_t)scalar.status);
    absorb_numbers(d, expected, good);
    d->refusals += scalar.status != HT_OK;
    rows[last] = allocate((size_t)(count * columns) * sizeof(double));
    for (const char *const *path = available_paths(); *path != NULL; path++) {
        memset(rows[last], 1, (size_t)good * sizeof(double));
        ht_choose_path(*path);
        job.path = ht_chosen_path();
        const ht_outcome found = ht_run_packed(&job, count, rows);
        require(found.status == scalar.status && found.bad_row == scalar.bad_row,
                "wrong status or bad row of twists");
        require(same_bits(rows[last], expected, good), "wrong bits of twists");
    }
    for (int n = 0; n <= last; n++)
        free(rows[n]);
    free(expected);
    ht_free_robot(m.robot);
}
