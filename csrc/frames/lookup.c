/* Look-ups as operations of the batch layer: cuts the rows into blocks that share a route, and
 * carries each block over the route's hops. */
#include "bracket.h"

/* A block's buffers stay in the first-level cache. It holds whole vectors of any width. */
#define BLOCK 128
#define MOST_LANES 8
/* The lock is let go after this many rows, so that a writer waits for well under a millisecond. */
#define ROWS_IN_ONE_HOLD 4096
/* Rows times hops that take some milliseconds. The operation's cost cannot allow for a long route,
 * so after these the lock is let go too, and the caller is asked whether to stop. */
#define HOPS_BETWEEN_QUESTIONS (1 << 18)

/* One pair's route, and its times in the present block. */
typedef struct {
    ht_route route;
    const char *numbers; /* the caller's, from the block's first row on */
    int steady; /* whether all the rows have the first one's time. If so, only that is set */
    int64_t times[BLOCK];
} pair_walk;

typedef struct {
    const ht_frame_query *query;
    const ht_kernels *vector, *scalar;
    ht_frame_fault fault;
    ptrdiff_t count; /* of the block's rows. A fault cuts it short */
    int only_checks; /* whether it works for ht_frames_can_lookup */
    int has_gaps;
    unsigned char gaps[BLOCK];
    pair_walk walks[2];
    double target[7]; /* in the fixed frame, as last worked out for a whole block */
    int64_t target_time;
} work;

/* The first cache line in a buffer that has eight numbers to spare. */
HT_INLINE double *aligned(double *space) { return space + (0 - (uintptr_t)space) % 64 / 8; }

/* Rows after a bad one do not count. An earlier row may yet fail at another hop. */
static void fail_at(work *w, const pair_walk *walk, ptrdiff_t row, int64_t time, int status)
{
    w->count = row;
    w->fault.status = status;
    w->fault.pair = (int)(walk - w->walks);
    w->fault.time = time;
}

static void mark_gap(work *w, ptrdiff_t row)
{
    if (!w->has_gaps)
        memset(w->gaps, 0, sizeof w->gaps);
    w->has_gaps = w->gaps[row] = 1;
}

/* For a first row whose number is no time. Returns a status. */
static int take_infinity(const work *w, pair_walk *walk)
{
    const int64_t time = ht_infinity_at(walk->route.timebase, walk->numbers);
    if (time == 0 || ht_beyond_end(w->query->outside, HUGE_VAL, 0, 1) == HT_REFUSE)
        return HT_BAD_TIME;
    walk->times[0] = time;
    return w->only_checks ? HT_OUT_OF_SPAN : HT_OK;
}

/* Gives each pair a route for the block's first row. Returns 0 if that row is a gap, or fails. */
HT_INLINE int begin_block(work *w, int pairs)
{
    for (int n = 0; n < pairs; n++) {
        pair_walk *const walk = w->walks + n;
        if (!(n == 0 && w->query->latest))
            walk->times[0] = ht_time_at(walk->route.timebase, walk->numbers, 0);
        if (HT_RARELY(walk->times[0] == HT_GAP_TIME)) {
            w->count = 1;
            mark_gap(w, 0);
            return 0;
        }
    }
    for (pair_walk *walk = w->walks; walk < w->walks + pairs; walk++) {
        int status = HT_OK;
        if (HT_RARELY(!ht_is_time(walk->times[0])))
            status = take_infinity(w, walk);
        if (status == HT_OK && !ht_within(walk->route.valid, walk->times[0]))
            status = ht_plan_route(&walk->route, walk->times[0], w->scalar->frames);
        if (HT_RARELY(status != HT_OK)) {
            fail_at(w, walk, 0, walk->times[0], status);
            return 0;
        }
    }
    return 1;
}

/* With a constant `precision`, each kind of number has a short loop of its own. */
HT_INLINE void read_numbers(work *w, pair_walk *walk, int precision)
{
    ht_timebase timebase = *walk->route.timebase;
    ht_interval valid = walk->route.valid;
    timebase.precision = precision;
    ht_narrow_to(&valid, -HT_LATEST_TIME, INT64_MAX);
    const char *const numbers = walk->numbers;
    const uint64_t length = ht_elapsed(valid.first, valid.last);
    for (ptrdiff_t row = 1, count = w->count; row < count; row++) {
        const int64_t time = walk->times[row] = ht_time_at(&timebase, numbers, row);
        /* As ht_within, in one comparison, since an earlier time wraps round. */
        if (!HT_RARELY(ht_elapsed(valid.first, time) > length))
            continue;
        if (time == HT_GAP_TIME)
            mark_gap(w, row);
        else
            w->count = count = row;
    }
}

/* Ends the block before a row that needs another route, or whose time is bad. */
static void read_times(work *w, int pairs)
{
    for (int n = 0; n < pairs; n++) {
        pair_walk *const walk = w->walks + n;
        walk->steady = w->count == 1 || (n == 0 && w->query->latest) ||
                       memcmp(walk->numbers, walk->numbers + 8, (size_t)(w->count - 1) * 8) == 0;
        if (HT_RARELY(!walk->steady && llabs(walk->times[0]) == HT_INFINITE_TIME))
            w->count = walk->steady = 1;
        if (!walk->steady && walk->route.timebase->precision)
            read_numbers(w, walk, 64);
        else if (!walk->steady)
            read_numbers(w, walk, 0);
    }
    /* Gaps, and the lanes after the last row, go along with a row that is real. */
    for (pair_walk *walk = w->walks; walk < w->walks + pairs; walk++) {
        for (ptrdiff_t row = 0; !walk->steady && w->has_gaps && row < w->count; row++)
            walk->times[row] = w->gaps[row] ? walk->times[row - 1] : walk->times[row];
        for (ptrdiff_t row = w->count; !walk->steady && row % w->vector->lanes; row++)
            walk->times[row] = walk->times[row - 1];
    }
}

/* Notes it if the block's float32 times step over the samples of an edge. */
static void note_coarseness(const work *w, const pair_walk *walk)
{
    const double tick = (double)walk->route.timebase->tick;
    ht_coarseness *const noted = w->query->coarse + (walk - w->walks);
    for (ptrdiff_t n = 0; n < walk->route.count; n++) {
        const ht_frame *const child = walk->route.hops[n].child;
        const ht_span span = child ? ht_span_of_track(&child->track, walk->route.timebase->tick)
                                   : (ht_span){0, 0, 0, 0};
        const ptrdiff_t rows = ht_can_be_too_coarse(span) ? w->count : 0;
        for (ptrdiff_t row = 0; row < rows; row++) {
            const double time = ((const double *)walk->numbers)[row];
            if (!ht_is_too_coarse(span, time))
                continue;
            ht_begin_aside(w->query->tree->lock);
            if (noted->spacing == 0)
                *noted = (ht_coarseness){ht_float32_spacing_in(span, time) * tick,
                                         (span.last - span.first) / (double)span.steps * tick};
            ht_end_aside(w->query->tree->lock);
            return;
        }
    }
}

/* Whether the hop's last step seems to answer enough of the next rows to be worth preparing. */
HT_INLINE int stays_in_step(const work *w, const pair_walk *walk, const ht_hop *hop, ptrdiff_t row)
{
    const ptrdiff_t ahead = row + 2 * w->vector->lanes;
    return ht_within(hop->in_step, walk->times[(ahead < w->count ? ahead : w->count) - 1]) &&
           ht_within(hop->in_step, walk->times[row]) &&
           ht_elapsed(hop->from->time, hop->to->time) < HT_LONGEST_SHARED_STEP;
}

static const ht_step *prepare_step(const work *w, ht_hop *hop)
{
    ht_step *const step = &hop->step;
    if (hop->prepared != hop->from) {
        void *const rows[] = {(void *)hop->from, (void *)hop->to, step->segment};
        ht_outcome outcome = {HT_OK, 0, 0};
        w->scalar->each[HT_OP_transform_segment](1, rows, 0, &outcome);
        hop->prepared = hop->from;
    }
    step->start = hop->from->time;
    step->length = (double)(hop->to->time - hop->from->time);
    step->earliest = (double)(hop->in_step.first - step->start);
    step->latest = (double)(hop->in_step.last - step->start);
    return step;
}

/* Sets bracket n, for a row of the block. Returns 0 if the row fails. */
HT_INLINE int bracket_row(work *w, const pair_walk *walk, ht_hop *hop, ptrdiff_t row,
                          const ht_brackets *brackets, ptrdiff_t n)
{
    const int64_t time = walk->times[row];
    const int status = ht_find_bracket(&walk->route, hop, time, brackets->fractions + n);
    if (HT_RARELY(status != HT_OK)) {
        fail_at(w, walk, row, time, status);
        return 0;
    }
    brackets->from[n] = hop->from;
    brackets->to[n] = hop->to;
    return 1;
}

/* Fills the rest of the last vector. Returns the count with it. */
HT_INLINE ptrdiff_t pad(const ht_brackets *brackets, ptrdiff_t count, ptrdiff_t lanes)
{
    for (; count & (lanes - 1); count++) {
        brackets->from[count] = brackets->from[0];
        brackets->to[count] = brackets->to[0];
        brackets->fractions[count] = 0;
    }
    return count;
}

/* Brackets the rows from `first` on, until a whole vector is followed by rows that share a step. */
static ptrdiff_t bracket_rows(work *w, const pair_walk *walk, ht_hop *hop, ptrdiff_t first,
                              const ht_brackets *brackets)
{
    const ptrdiff_t lanes = w->vector->lanes;
    ptrdiff_t n = 0;
    while (first + n < w->count) {
        if (!bracket_row(w, walk, hop, first + n, brackets, n))
            break;
        const int ends_vector = (++n & (lanes - 1)) == 0;
        if (ends_vector && first + n < w->count && stays_in_step(w, walk, hop, first + n))
            break;
    }
    return pad(brackets, n, lanes);
}

/* Rows that share a step share the work on its two samples. The others each bring their own. */
static void carry_over_moving(work *w, const pair_walk *walk, ht_hop *hop, int how, double *carried)
{
    const struct ht_frame_kernels *const kernels = w->vector->frames;
    const ht_sample *from[BLOCK], *to[BLOCK];
    double fractions[BLOCK];
    const ht_brackets brackets = {from, to, fractions};
    for (ptrdiff_t row = 0, found; row < w->count; row += found) {
        if (stays_in_step(w, walk, hop, row))
            row += kernels->by_step(w->count - row, prepare_step(w, hop), walk->times + row, how,
                                    carried + row * HT_CARRIED_COLUMNS);
        if ((found = bracket_rows(w, walk, hop, row, &brackets)) > 0)
            kernels->by_places(found, &brackets, how, carried + row * HT_CARRIED_COLUMNS);
    }
}

static const double IDENTITY[7] = {0, 0, 0, 1, 0, 0, 0};

/* Carries `count` rows that all have the block's first time. Each edge is interpolated once, and
 * several together, since each alone would wait for its own results. */
HT_INLINE void carry_at_one_time(work *w, const pair_walk *walk,
                                 const struct ht_frame_kernels *kernels, ptrdiff_t count, int how,
                                 double *carried)
{
    enum { TOGETHER = 8 };
    const ht_sample *from[TOGETHER], *to[TOGETHER];
    double fractions[TOGETHER], poses[TOGETHER * HT_CARRIED_COLUMNS];
    const ht_brackets brackets = {from, to, fractions};
    ht_hop *const end = walk->route.hops + walk->route.count;
    for (ht_hop *hop = walk->route.hops, *ready = hop; hop < end;) {
        ptrdiff_t moving = 0;
        for (; ready < end && moving < TOGETHER; ready++)
            if (ready->child && !bracket_row(w, walk, ready, 0, &brackets, moving++))
                return;
        w->scalar->frames->by_places(moving, &brackets, HT_CARRY_FIRST, poses);
        for (moving = 0; hop < ready; hop++, how &= ~HT_CARRY_FIRST) {
            const double *pose = hop->child ? poses + HT_CARRIED_COLUMNS * moving++ : hop->pose;
            kernels->by_pose(count, pose, how | hop->how, carried);
        }
    }
}

/* `how` is HT_CARRY_POINTS or HT_CARRY_FIRST. With `one`, only the first row is carried. */
HT_INLINE void carry_along(work *w, pair_walk *walk, int one, int how, double *carried)
{
    const struct ht_frame_kernels *const kernels = (one ? w->scalar : w->vector)->frames;
    ht_hop *const end = walk->route.hops + walk->route.count;
    if (walk->route.count == 0 && how == HT_CARRY_FIRST)
        kernels->by_pose(one ? 1 : w->count, IDENTITY, how, carried);
    if (one || walk->steady) {
        carry_at_one_time(w, walk, kernels, one ? 1 : w->count, how, carried);
        return;
    }
    for (ht_hop *hop = walk->route.hops; hop < end; hop++, how &= ~HT_CARRY_FIRST) {
        if (hop->child)
            carry_over_moving(w, walk, hop, how | hop->how, carried);
        else
            kernels->by_pose(w->count, hop->pose, how | hop->how, carried);
    }
}

/* Carries the rows from the fixed frame down to the target. */
static void carry_to_target(work *w, int one, int how, double *carried)
{
    const struct ht_frame_kernels *const kernels = (one ? w->scalar : w->vector)->frames;
    pair_walk *const walk = w->walks + 1;
    double each[BLOCK * HT_CARRIED_COLUMNS + 8];
    if (!one && !walk->steady) {
        carry_along(w, walk, 0, HT_CARRY_FIRST, aligned(each));
        kernels->by_poses(w->count, aligned(each), how | HT_CARRY_DOWN, carried);
        return;
    }
    if (w->target_time != walk->times[0])
        carry_along(w, walk, 1, HT_CARRY_FIRST, w->target);
    w->target_time = walk->times[0];
    if (w->count > 0)
        kernels->by_pose(w->count, w->target, how | HT_CARRY_DOWN, carried);
}

static void fill_gaps(const work *w, int type, ptrdiff_t width, char *result)
{
    for (ptrdiff_t row = 0; row < w->count; row++) {
        for (ptrdiff_t i = row * width; w->gaps[row] && i < (row + 1) * width; i++) {
            if (type == HT_F64)
                ((double *)result)[i] = HT_NAN;
            else
                ((float *)result)[i] = (float)HT_NAN;
        }
    }
}

/* `points` is null for poses. The rows after the last whole vector go through a copy. */
HT_INLINE void run_block(work *w, const ht_job *job, int pairs, int one, const char *points,
                         ptrdiff_t row_bytes, char *result)
{
    const int how = points ? HT_CARRY_POINTS : 0;
    const struct ht_frame_kernels *const kernels = (one ? w->scalar : w->vector)->frames;
    const ptrdiff_t lanes = one ? 1 : w->vector->lanes;
    double tail[MOST_LANES * HT_CARRIED_COLUMNS];
    double rows[BLOCK * HT_CARRIED_COLUMNS + 8];
    double *const carried = aligned(rows);
    ptrdiff_t whole = w->count & -lanes;
    if (points)
        kernels->read_points(whole, points, job->type, carried);
    if (points && whole < w->count) {
        memset(tail, 0, (size_t)(lanes * row_bytes));
        memcpy(tail, points + whole * row_bytes, (size_t)((w->count - whole) * row_bytes));
        kernels->read_points(lanes, tail, job->type, carried + whole * HT_CARRIED_COLUMNS);
    }
    carry_along(w, w->walks, one, points ? how : HT_CARRY_FIRST, carried);
    if (pairs == 2 && w->count > 0)
        carry_to_target(w, one, how, carried);

    void (*const write)(ptrdiff_t, const double *, int, void *) =
        points ? kernels->write_points : kernels->write_poses;
    const int form = points ? job->type : job->options & HT_SCALAR_FIRST;
    whole = w->count & -lanes;
    write(whole, carried, form, result);
    if (whole < w->count) {
        write(lanes, carried + whole * HT_CARRIED_COLUMNS, form, tail);
        memcpy(result + whole * row_bytes, tail, (size_t)((w->count - whole) * row_bytes));
    }
}

HT_INLINE void open_walk(work *w, int pair)
{
    pair_walk *const walk = w->walks + pair;
    int status = ht_open_route(&walk->route, w->query, pair, &w->fault);
    if (status == HT_OK && pair == 0 && w->query->latest) {
        status = ht_common_end(&walk->route, 1, walk->times);
        walk->times[0] = status == HT_OK && walk->times[0] == INT64_MAX ? 0 : walk->times[0];
    }
    if (status != HT_OK)
        fail_at(w, walk, 0, 0, status);
}

HT_INLINE int ends_a_check(int status)
{
    return status == HT_BAD_TIME || status == HT_OUT_OF_MEMORY || status == HT_INTERRUPTED;
}

/* It goes by the block's place in the job, since strided rows come in many short runs. */
HT_INLINE int is_question_due(const work *w, int pairs, ptrdiff_t row)
{
    const int64_t hops = w->walks[0].route.count + (pairs == 2 ? w->walks[1].route.count : 0);
    return row * hops % HOPS_BETWEEN_QUESTIONS + w->count * hops >= HOPS_BETWEEN_QUESTIONS;
}

HT_INLINE ptrdiff_t run_rows(const ht_job *job, int pairs, int has_points, ptrdiff_t first,
                             ptrdiff_t count, void *const *rows, ht_outcome *outcome)
{
    const int inputs = pairs + has_points;
    const ptrdiff_t width = has_points ? 3 : 7, row_bytes = width * ht_type_bytes(job->type);
    ptrdiff_t done = 0;
    work w;
    w.query = job->tables;
    w.vector = job->path->vector[HT_F64];
    w.scalar = job->path->scalar[HT_F64];
    w.fault = (ht_frame_fault){0};
    w.only_checks = job->operation->kinds[inputs].id == HT_KIND_flag;
    do {
        const ptrdiff_t end = count - done > ROWS_IN_ONE_HOLD ? done + ROWS_IN_ONE_HOLD : count;
        int opened = 0, asks = 0;
        w.target_time = HT_GAP_TIME;
        ht_begin_reading(w.query->tree->lock);
        while (opened < pairs && w.fault.status == HT_OK)
            open_walk(&w, opened++);
        for (; done < end && w.fault.status == HT_OK && !asks; done += w.count) {
            char *const result = (char *)rows[inputs] + done * row_bytes;
            w.count = end - done < BLOCK ? end - done : BLOCK;
            w.has_gaps = 0;
            for (int n = 0; n < pairs; n++)
                w.walks[n].numbers = (const char *)rows[n] + done * 8;
            if (begin_block(&w, pairs)) {
                if (count > 1)
                    read_times(&w, pairs);
                for (int n = 0; n < pairs; n++)
                    if (HT_RARELY(w.query->pairs[n].timebase.precision == 32) && w.query->coarse)
                        note_coarseness(&w, w.walks + n);
                run_block(&w, job, pairs, count == 1 || w.count == 1,
                          has_points ? (const char *)rows[pairs] + done * row_bytes : NULL,
                          row_bytes, result);
                asks = job->interrupted && is_question_due(&w, pairs, first + done);
            }
            if (w.has_gaps)
                fill_gaps(&w, job->type, width, result);
        }
        while (opened > 0)
            ht_close_route(&w.walks[--opened].route);
        ht_end_reading(w.query->tree->lock);
        if (asks && w.fault.status == HT_OK && job->interrupted(job->caller)) {
            w.fault.status = HT_INTERRUPTED;
            done--; /* a run that stops must leave a row undone */
        }
    } while (done < count && w.fault.status == HT_OK);
    outcome->status = w.fault.status;
    if (HT_RARELY(outcome->status != HT_OK || w.fault.names.bytes)) {
        w.fault.status = w.only_checks && !ends_a_check(w.fault.status) ? HT_OK : w.fault.status;
        w.fault.row = first + done;
        ht_report_fault(w.query, &w.fault);
    }
    return done;
}

static ptrdiff_t run(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                     ht_outcome *outcome)
{
    const int inputs = job->operation->inputs;
    const int has_points = job->operation->kinds[inputs].width == 3;
    if (count == 1 &&
        inputs == 1) /* with these as constants, one look-up skips most of the loops */
        return run_rows(job, 1, 0, first, 1, rows, outcome);
    return run_rows(job, inputs - has_points, has_points, first, count, rows, outcome);
}

/* Looks the rows up, and keeps only whether each gave a pose. */
static ptrdiff_t check(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                       ht_outcome *outcome)
{
    double poses[BLOCK * 7], *const flags = rows[1];
    for (ptrdiff_t done = 0; done < count;) {
        const ptrdiff_t asked = count - done < BLOCK ? count - done : BLOCK;
        void *const block[] = {(char *)rows[0] + 8 * done, poses};
        const ptrdiff_t found = run(job, first + done, asked, block, outcome);
        for (ptrdiff_t row = 0; row < found; row++)
            flags[done++] = !isnan(poses[7 * row + 6]);
        if (ends_a_check(outcome->status))
            return done;
        for (ptrdiff_t row = found; row < asked; row++) {
            flags[done++] = 0;
            if (outcome->status != HT_UNKNOWN_FRAME)
                break;
        }
        outcome->status = HT_OK;
    }
    return count;
}

#define TIME {"time", HT_KIND_time, 0, 1, 1}
#define POINT {"point", HT_KIND_point, 1, 1, 3}
#define POSE {"pose", HT_KIND_pose, 1, 1, 7}
#define FLAG {"flag", HT_KIND_flag, 0, 1, 1}
#define OPERATION(title, kernel, count, narrow_too, ...)                                           \
    {.name = title,                                                                                \
     .formula = -1,                                                                                \
     .table_kernel = kernel,                                                                       \
     .has_f32 = narrow_too,                                                                        \
     .inputs = count,                                                                              \
     .cost = 16,                                                                                   \
     .kinds = {__VA_ARGS__},                                                                       \
     .units = {"any", "any", "any", "any"},                                                        \
     .float32_points = {-1, -1},                                                                   \
     .other_shape = -1}

const ht_operation ht_frames_lookup[2] = {OPERATION("lookup", run, 1, 0, TIME, POSE),
                                          OPERATION("lookup", run, 2, 0, TIME, TIME, POSE)};
const ht_operation ht_frames_apply[2] = {OPERATION("apply", run, 2, 1, TIME, POINT, POINT),
                                         OPERATION("apply", run, 3, 1, TIME, TIME, POINT, POINT)};
const ht_operation ht_frames_can_lookup = OPERATION("can_lookup", check, 1, 0, TIME, FLAG);
