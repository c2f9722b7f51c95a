/* One step of Levenberg-Marquardt, over the lanes that the includer has chosen. Each lane holds one
 * attempt. Errors and columns are the linear part of a twist, and then the angular part. */
#include "../robots/walk.h"
#include "solver.h"

/* How a link misses its target, weighted, and where the link and its free axis are. */
typedef struct {
    ht_num parts[6];
    ht_vec3 position, free_axis;
} ht_error;

HT_INLINE ht_vec3 ht_vec_at(const ht_num *v) { return ht_vec(v[0], v[1], v[2]); }

HT_INLINE ht_pose ht_pose_at(const ht_num *p)
{
    return ht_placed(ht_ordered_quat(p + 3, 0), ht_vec_at(p));
}

HT_INLINE ht_num ht_sum_of_products(const ht_num *a, const ht_num *b, int rows)
{
    const ht_num linear = ht_dot(ht_vec_at(a), ht_vec_at(b));
    return rows == 3 ? linear : linear + ht_dot(ht_vec_at(a + 3), ht_vec_at(b + 3));
}

/* The sign of a link's quaternion does not matter here, so whole turns come off each angle. That
 * keeps its half within reach of the short series. */
HT_INLINE ht_num ht_reduced_half(ht_num angle)
{
    if (HT_RARELY(ht_any(ht_is_vast(angle)))) {
        ht_num unwound = angle;
        ht_unwind(&unwound, 0);
        angle = unwound;
    }
    return ht_minus_turns(angle, ht_round(angle * ht_splat(0.5 / HT_PI)), 0) * ht_splat(0.5);
}

/* Fills the error and the misses, which are a distance and an angle. */
HT_INLINE void ht_compare(const ht_task *task, int rows, ht_pose pose, const ht_num *target,
                          ht_error *error, ht_num *misses)
{
    ht_context c = ht_new_context(0);
    const ht_vec3 shift = ht_sub(ht_vec_at(target), pose.t);
    error->position = pose.t;
    misses[0] = ht_to_polar(shift, &c).length;
    misses[1] = ht_splat(0);
    ht_write_point(error->parts, ht_times(shift, target[HT_POSITION_WEIGHT]), &c);
    if (rows == 3)
        return;
    ht_quat turn;
    if (task->has_free_axis) {
        error->free_axis = ht_rotate_by_unit(pose.q, ht_shared_vec(task->goal.free_axis));
        turn = ht_shortest_turn(error->free_axis, ht_vec_at(target + 3));
    } else {
        turn = ht_multiply(ht_pose_at(target).q, ht_conjugate(pose.q));
    }
    const ht_axis_angle rest = ht_to_axis_angle(turn, 0, &c);
    misses[1] = rest.angle;
    ht_write_point(error->parts + 3, ht_times(rest.axis, rest.angle * target[HT_ROTATION_WEIGHT]),
                   &c);
}

/* Places the links, and returns the cost. `missed` gets the lanes in which a link is off. */
HT_INLINE ht_num ht_evaluate(const ht_solver *solver, int rows, ht_num *memory, ht_mask *missed)
{
    const ht_lane_memory *const at = &solver->memory;
    const ht_num *const q = memory + at->unknowns;
    ht_num *const cosines = memory + at->cosines, *const sines = memory + at->sines;
    ht_line *const lines = (ht_line *)(memory + at->lines);
    ht_pose slots[HT_SLOTS], pose = ht_pose_at(memory + at->base);

    const int first_joint = solver->settings.floating ? HT_BASE_UNKNOWNS : 0;
    for (int i = 0; i < first_joint; i++)
        lines[i] = (ht_line){ht_shared_vec(solver->movers[i].link->axis), pose.t};
    /* In two passes, each chain of operations is short enough for several joints to overlap. */
    for (int i = first_joint; i < solver->mover_count; i++) {
        const ht_drive *const drive = &solver->movers[i].drive;
        sines[i] = ht_reduced_half(q[drive->column] * ht_splat(drive->multiplier) +
                                   ht_splat(drive->offset));
    }
    for (int i = first_joint; i < solver->mover_count; i++) {
        const ht_vec2 half = ht_cos_sinc(sines[i] * sines[i]);
        cosines[i] = half.x;
        sines[i] = half.y * sines[i];
    }

    const ht_joints joints = {(const HT_REAL *)q, 1, HT_LANES, cosines, sines, NULL, NULL};
    const ht_num tolerance = ht_splat(solver->settings.tolerance);
    const ht_link *link = solver->links;
    ht_num cost = ht_splat(0);
    for (int i = 0; i < solver->settings.goal_count; i++) {
        const ht_task *const task = &solver->tasks[i];
        for (; link <= solver->links + task->stop; link++) {
            pose = ht_walk_on(pose, slots, link, joints);
            if (link->kind != HT_FIXED_JOINT)
                lines[link->hinge] = ht_joint_line(link, pose);
        }
        const ht_num *const target = memory + at->targets + i * HT_TARGET_NUMBERS;
        ht_error *const error = (ht_error *)(memory + at->errors) + i;
        ht_num *const misses = memory + at->misses + 2 * i;
        ht_compare(task, rows, pose, target, error, misses);
        cost = cost + ht_sum_of_products(error->parts, error->parts, rows);
        HT_UNROLL
        for (int part = 0; part < rows / 3; part++) {
            const ht_mask is_free = ht_is_zero(target[HT_POSITION_WEIGHT + part]);
            *missed = ht_or(*missed, ht_not(ht_or(is_free, ht_at_most(misses[part], tolerance))));
        }
    }
    for (int u = 0; solver->has_rest && u < solver->unknown_count; u++) {
        const ht_num away = q[u] - ht_splat(solver->unknowns[u].rest);
        cost = cost + away * away * ht_splat(solver->unknowns[u].rest_weight);
    }
    /* NaN too becomes the largest number, so that the first point is always the best so far. */
    return ht_min(cost, ht_splat(HT_LARGEST));
}

/* Keeps the best point, tunes the damping, and gives each lane its new state. */
HT_INLINE void ht_judge(const ht_solver *solver, ht_num cost, ht_mask missed, ht_num *memory)
{
    const ht_lane_memory *const at = &solver->memory;
    const ht_num one = ht_splat(1), best_cost = memory[HT_BEST_COST];
    /* With a rest pose, a point that reaches the targets may still not be the cheapest. */
    const ht_mask solved = solver->has_rest ? ht_no_lanes() : ht_not(missed);
    const ht_mask better = ht_or(solved, ht_less(cost, best_cost));
    for (ptrdiff_t i = solver->settings.floating ? at->base : at->unknowns; i < at->best; i++) {
        ht_num *const kept = memory + at->best + (i - at->base);
        *kept = ht_select(better, memory[i], *kept);
    }
    memory[HT_BEST_COST] = ht_select(better, cost, best_cost);
    memory[HT_DAMPING] =
        ht_select(better, ht_max(memory[HT_DAMPING] * ht_splat(0.5), memory[HT_LEAST_DAMPING]),
                  memory[HT_DAMPING] * ht_splat(4));
    /* A step that hardly changes the cost has found the bottom, and counts as two stalls. */
    const ht_mask settled = ht_less(ht_abs(cost - best_cost), cost * ht_splat(1e-4));
    const ht_num stalls = ht_select(ht_less(cost, best_cost * memory[HT_RATIO]), ht_splat(0),
                                    ht_select(settled, ht_splat(2), one));
    memory[HT_STALLS_LEFT] = memory[HT_STALLS_LEFT] - stalls;
    memory[HT_STEPS_LEFT] = memory[HT_STEPS_LEFT] - one;
    const ht_mask tired = ht_less(ht_min(memory[HT_STALLS_LEFT], memory[HT_STEPS_LEFT]), one);
    const ht_num state = ht_select(solved, ht_splat(HT_SOLVED),
                                   ht_select(tired, ht_splat(HT_GAVE_UP), ht_splat(HT_RUNNING)));
    memory[HT_STATE] = ht_select(ht_is_zero(memory[HT_STATE]), ht_splat(HT_IDLE), state);
}

/* The weighted columns of a link's Jacobian, in the order of the chain of unknowns above it. */
HT_INLINE void ht_fill_columns(const ht_solver *solver, int index, int rows, ht_num *memory)
{
    const ht_lane_memory *const at = &solver->memory;
    const ht_context c = ht_new_context(0);
    const ht_task *const task = &solver->tasks[index];
    const ht_error *const error = (const ht_error *)(memory + at->errors) + index;
    const ht_num *const target = memory + at->targets + index * HT_TARGET_NUMBERS;
    const ht_line *const lines = (const ht_line *)(memory + at->lines);
    ht_num *const columns = memory + at->columns;
    const int has_mimics = solver->mover_count > solver->unknown_count;
    for (int i = 0; has_mimics && i < rows * (solver->unknowns[task->unknown].depth + 1); i++)
        columns[i] = ht_splat(0);
    for (int i = task->mover; i >= 0; i = solver->movers[i].above) {
        const ht_mover *const mover = &solver->movers[i];
        ht_twist twist = ht_joint_twist(mover->link, lines[i], error->position);
        if (rows == 6 && task->has_free_axis)
            twist.angular = ht_sub(
                twist.angular, ht_times(error->free_axis, ht_dot(error->free_axis, twist.angular)));
        ht_num own[6], *const column = columns + rows * solver->unknowns[mover->drive.column].depth;
        ht_write_point(own, ht_times(twist.linear, target[HT_POSITION_WEIGHT]), &c);
        ht_write_point(own + 3, ht_times(twist.angular, target[HT_ROTATION_WEIGHT]), &c);
        HT_UNROLL
        for (int k = 0; k < rows; k++)
            column[k] = has_mimics ? column[k] + own[k] : own[k];
    }
}

/* Whether an unknown is at a limit, and the way down the cost leads beyond it. */
HT_INLINE ht_mask ht_is_blocked(const ht_lane_memory *at, const ht_num *memory, int u,
                                ht_num downhill)
{
    const ht_num limit =
        ht_select(ht_is_negative(downhill), memory[at->lower + u], memory[at->upper + u]);
    return ht_equal(memory[at->unknowns + u], limit);
}

typedef struct {
    ht_num hinge, slide;
} ht_damping;

/* Damping grows with the cost, which keeps a hinge from swinging far. Past a miss of four times the
 * robot's size it grows only with the miss, as the cost's own curvature does. A slide cannot swing,
 * so its damping stops growing, or a long rail would take thousands of steps. It is measured in
 * quarters of the size, so that no unit of length is favoured. */
HT_INLINE ht_damping ht_damping_at(const ht_solver *solver, int rows, ht_num cost, ht_num factor)
{
    const double typical = solver->typical_cost[rows == 6];
    const ht_num least = ht_splat(1e-12 * typical), distant = ht_splat(16 * typical);
    ht_num of_hinge = cost;
    if (HT_RARELY(ht_any(ht_less(distant, cost))))
        of_hinge = ht_select(ht_less(distant, cost), ht_sqrt(cost * distant), cost);
    const ht_num of_slide = ht_min(cost, ht_splat(typical / 16));
    const ht_damping damping = {factor * of_hinge + least,
                                (factor * of_slide + least) * ht_splat(solver->slide_scale)};
    return damping;
}

/* Solves a x = y in place, by L D L' with pivots of 2 by 2, which halves the chain of divisions. */
HT_INLINE void ht_solve_symmetric(ht_num a[6][6], ht_num *y, int rows)
{
    HT_UNROLL
    for (int k = rows - 1; k >= 1; k -= 2) {
        const int l = k - 1;
        const ht_num p = a[k][k], r = a[k][l], s = a[l][l], inverse = ht_splat(1) / (p * s - r * r);
        HT_UNROLL
        for (int i = l - 1; i >= 0; i--) {
            const ht_num f = (s * a[k][i] - r * a[l][i]) * inverse,
                         g = (p * a[l][i] - r * a[k][i]) * inverse;
            HT_UNROLL
            for (int j = 0; j <= i; j++)
                a[i][j] = a[i][j] - (f * a[k][j] + g * a[l][j]);
            y[i] = y[i] - (f * y[k] + g * y[l]);
            a[k][i] = f;
            a[l][i] = g;
        }
        const ht_num yk = (s * y[k] - r * y[l]) * inverse;
        y[l] = (p * y[l] - r * y[k]) * inverse;
        y[k] = yk;
    }
    if (rows % 2)
        y[0] = y[0] / a[0][0];
    HT_UNROLL
    for (int k = 1; k < rows; k++) {
        HT_UNROLL
        for (int i = 0; i < k - (k + rows) % 2; i++)
            y[k] = y[k] - a[k][i] * y[i];
    }
}

/* For one link, the step is M J'(J M J' + damping I)^-1 e, whatever the number of joints. M has
 * each one's mobility: 0 if it is blocked, and otherwise a hinge's damping over its own. */
HT_INLINE void ht_step_for_one_link(const ht_solver *solver, int rows, ht_damping damping,
                                    ht_num *memory)
{
    const ht_lane_memory *const at = &solver->memory;
    const ht_num *const error = memory + at->errors, *const columns = memory + at->columns;
    const ht_num of_slide = solver->has_slides ? damping.hinge / damping.slide : ht_splat(1);
    ht_num *const mobilities = memory + at->mobilities, a[6][6], y[6];
    ht_fill_columns(solver, 0, rows, memory);
    HT_UNROLL
    for (int i = 0; i < rows; i++) {
        y[i] = error[i];
        HT_UNROLL
        for (int j = 0; j <= i; j++)
            a[i][j] = i == j ? damping.hinge : ht_splat(0);
    }
    for (int u = 0; u < solver->unknown_count; u++) {
        const ht_num *const column = columns + rows * u;
        const ht_mask blocked =
            ht_is_blocked(at, memory, u, ht_sum_of_products(column, error, rows));
        mobilities[u] =
            ht_select(blocked, ht_splat(0), solver->unknowns[u].slides ? of_slide : ht_splat(1));
        HT_UNROLL
        for (int i = 0; i < rows; i++) {
            const ht_num moved = column[i] * mobilities[u];
            HT_UNROLL
            for (int j = 0; j <= i; j++)
                a[i][j] = a[i][j] + moved * column[j];
        }
    }
    ht_solve_symmetric(a, y, rows);
    for (int u = 0; u < solver->unknown_count; u++)
        memory[at->step + u] = ht_sum_of_products(columns + rows * u, y, rows) * mobilities[u];
}

/* Adds a link's J'J to the normal matrix, and its J'e to the way downhill. */
HT_INLINE void ht_add_link(const ht_solver *solver, int index, int rows, ht_num *memory)
{
    const ht_lane_memory *const at = &solver->memory;
    const ht_num *const error = ((const ht_error *)(memory + at->errors))[index].parts;
    const ht_num *const columns = memory + at->columns;
    ht_fill_columns(solver, index, rows, memory);
    for (int u = solver->tasks[index].unknown; u >= 0; u = solver->unknowns[u].above) {
        const int depth = solver->unknowns[u].depth;
        ht_num *const row = memory + at->normal + solver->unknowns[u].row, column[6];
        HT_UNROLL
        for (int k = 0; k < rows; k++)
            column[k] = columns[rows * depth + k];
        memory[at->step + u] = memory[at->step + u] + ht_sum_of_products(column, error, rows);
        for (int d = 0; d <= depth; d++)
            row[d] = row[d] + ht_sum_of_products(column, columns + rows * d, rows);
    }
}

/* Solves the normal equations by L D L', from the leaves to the root. A blocked unknown gets an
 * inverse pivot of 0, so it neither moves nor acts on the others. */
HT_INLINE void ht_step_for_many_links(const ht_solver *solver, int rows, ht_damping damping,
                                      ht_num *memory, ht_progress *progress)
{
    const ht_lane_memory *const at = &solver->memory;
    const ht_unknown *const unknowns = solver->unknowns;
    ht_num *const step = memory + at->step, *const normal = memory + at->normal;
    ht_num *const is_free = memory + at->mobilities;
    for (int u = 0; u < solver->unknown_count; u++) {
        const ht_unknown *const unknown = &unknowns[u];
        const ht_num weight = ht_splat(unknown->rest_weight);
        for (int d = 0; d < unknown->depth; d++)
            normal[unknown->row + d] = ht_splat(0);
        normal[unknown->row + unknown->depth] =
            weight + (unknown->slides ? damping.slide : damping.hinge);
        step[u] = (ht_splat(unknown->rest) - memory[at->unknowns + u]) * weight;
    }
    /* With many links on long chains, even one step is too long to wait for. */
    for (int i = 0; i < solver->settings.goal_count; i++) {
        const int last = solver->tasks[i].unknown;
        if (last >= 0 && ht_goes_on(progress, unknowns[last].depth * unknowns[last].depth))
            ht_add_link(solver, i, rows, memory);
    }
    for (int u = 0; u < solver->unknown_count; u++)
        is_free[u] = ht_select(ht_is_blocked(at, memory, u, step[u]), ht_splat(0), ht_splat(1));

    for (int u = solver->unknown_count - 1; u >= 0; u--) {
        ht_num *const row = normal + unknowns[u].row;
        const ht_num inverse = is_free[u] / row[unknowns[u].depth], downhill = step[u];
        for (int i = unknowns[u].above, depth = unknowns[u].depth - 1; i >= 0;
             i = unknowns[i].above, depth--) {
            ht_num *const other = normal + unknowns[i].row;
            const ht_num factor = row[depth] * inverse;
            for (int d = depth; d >= 0; d--)
                other[d] = other[d] - factor * row[d];
            step[i] = step[i] - factor * downhill;
            row[depth] = factor;
        }
        step[u] = downhill * inverse;
    }
    for (int u = 0; u < solver->unknown_count; u++) {
        const ht_num *const row = normal + unknowns[u].row;
        ht_num sum = ht_splat(0);
        for (int i = unknowns[u].above, depth = unknowns[u].depth - 1; i >= 0;
             i = unknowns[i].above, depth--)
            sum = sum + row[depth] * step[i];
        step[u] = step[u] - sum;
    }
}

/* Takes the step in the running lanes. Half of the base's turn counts as a Gibbs vector, which
 * agrees with a rotation vector to the second order. */
HT_INLINE void ht_move_on(const ht_solver *solver, ht_mask running, ht_num *memory)
{
    const ht_lane_memory *const at = &solver->memory;
    const ht_num *const step = memory + at->step;
    ht_num *const q = memory + at->unknowns;
    if (solver->settings.floating) {
        const ht_context c = ht_new_context(0);
        const ht_pose base = ht_pose_at(memory + at->base);
        const ht_quat turn =
            ht_quaternion(ht_times(ht_vec_at(step + 3), ht_splat(0.5)), ht_splat(1));
        const ht_quat turned = ht_normalize(ht_multiply(turn, base.q));
        ht_write_pose(memory + at->base,
                      ht_placed(ht_select_quat(running, turned, base.q),
                                ht_select_vec(running, ht_add(base.t, ht_vec_at(step)), base.t)),
                      &c);
    }
    for (int u = solver->settings.floating ? HT_BASE_UNKNOWNS : 0; u < solver->unknown_count; u++) {
        const ht_num moved =
            ht_min(ht_max(q[u] + step[u], memory[at->lower + u]), memory[at->upper + u]);
        q[u] = ht_select(running, moved, q[u]);
    }
}

HT_INLINE int ht_step_with_rows(const ht_solver *solver, int rows, ht_num *memory,
                                ht_progress *progress)
{
    ht_mask missed = ht_no_lanes();
    const ht_num cost = ht_evaluate(solver, rows, memory, &missed);
    ht_judge(solver, cost, missed, memory);
    const ht_mask running = ht_equal(memory[HT_STATE], ht_splat(HT_RUNNING));
    if (ht_any(running) && solver->unknown_count > 0) {
        const ht_damping damping = ht_damping_at(solver, rows, cost, memory[HT_DAMPING]);
        if (solver->settings.goal_count == 1 && !solver->has_rest)
            ht_step_for_one_link(solver, rows, damping, memory);
        else
            ht_step_for_many_links(solver, rows, damping, memory, progress);
        ht_move_on(solver, running, memory);
    }
    return ht_any(ht_less(ht_splat(HT_RUNNING), memory[HT_STATE]));
}

static int ht_solver_step(const ht_solver *solver, int rows, void *memory, ht_progress *progress)
{
    return rows == 3 ? ht_step_with_rows(solver, 3, memory, progress)
                     : ht_step_with_rows(solver, 6, memory, progress);
}

const struct ht_solver_kernels HT_OF_PATH(ht_solver_kernels) = {ht_solver_step};
