/* Resamples tracks straight from their samples, with no table in between. */
#include "../batch/streams.h"
#include "places.h"

#define WIDEST HT_COLUMNS_pose

/* The samples on either side of each time, and the position between them. */
typedef struct {
    ptrdiff_t before[HT_PLACES], after[HT_PLACES];
    double positions[HT_PLACES];
} steps;

/* Finds the track of each of the job's rows in turn. The dimensions after the axis make a group of
 * `width` tracks, and those before it count the groups. */
typedef struct {
    ptrdiff_t width, group_samples, group_rows;
    ptrdiff_t group_start; /* among the samples */
    ptrdiff_t track, row;  /* within the group */
} cursor;

static cursor cursor_at(const ht_curve *curve, ptrdiff_t row)
{
    const ht_operand *samples = curve->samples;
    ptrdiff_t groups = 1;
    for (int d = 0; d < curve->axis; d++)
        groups *= samples->shape[d];
    cursor c = {.group_samples = ht_count_rows(samples) / groups};
    c.width = c.group_samples / samples->shape[curve->axis];
    c.group_rows = curve->times * c.width;
    c.group_start = row / c.group_rows * c.group_samples;
    c.row = row % c.group_rows;
    c.track = row % c.width;
    return c;
}

HT_INLINE void move_on(cursor *c)
{
    c->track = c->track + 1 < c->width ? c->track + 1 : 0;
    if (++c->row == c->group_rows) {
        c->row = 0;
        c->group_start += c->group_samples;
    }
}

/* Exact stamps are rounded too when they become knots, unless those are whole numbers. Between such
 * knots, only max_gap itself can have been rounded. */
HT_INLINE int is_too_long(const ht_curve *curve, double start, double end)
{
    const double excess = end - start - curve->longest_step;
    if (!HT_RARELY(excess > 0))
        return 0;
    const int precision = curve->clock.precision;
    const double size = fmax(fabs(start), fabs(end));
    if (precision == 0 && size <= 2 / DBL_EPSILON && start == floor(start) && end == floor(end))
        return excess > ht_step_allowance(64, end - start);
    return excess > ht_step_allowance(precision ? precision : 64, size);
}

/* Fills in the steps. It ends the block before a time in a step that is refused as too long. */
HT_INLINE void find_steps(const ht_curve *curve, int type, cursor *c, ht_places *p, steps *s,
                          int *status)
{
    for (ptrdiff_t i = 0; i < p->count; i++, move_on(c)) {
        ptrdiff_t before = p->pieces[i], after = before + (curve->pieces > 0);
        const double time = p->times[i], start = curve->knots[before], end = curve->knots[after];
        double position = (time - start) / (end - start);
        if (time == start || time == end) {
            /* Its neighbour, which may be a gap, has no say. */
            before = after = time == end ? after : before;
            position = 0;
        } else if (HT_RARELY(is_too_long(curve, start, end)) && start < time && time < end) {
            position = HT_NAN;
            if (ht_in_long_step(curve->outside) == HT_REFUSE) {
                *status = HT_IN_LONG_STEP;
                p->count = i;
            }
        }
        ht_put(type, s->positions, i, position);
        const ptrdiff_t track = c->group_start + c->track;
        s->before[i] = (curve->chosen ? curve->chosen[before] : before) * c->width + track;
        s->after[i] = (curve->chosen ? curve->chosen[after] : after) * c->width + track;
    }
}

static void gather(ht_stream s, const ptrdiff_t *places, ptrdiff_t count, void *to)
{
    if (s.layout == HT_PACKED) {
        ht_pick_rows(to, s.operand->data, places, count, s.row_bytes);
        return;
    }
    for (ptrdiff_t i = 0, run; i < count; i += run) {
        for (run = 1; i + run < count && places[i + run] == places[i] + run;)
            run++;
        s.buffer = (char *)to + i * s.row_bytes;
        ht_move_block(&s, places[i], run, 0);
    }
}

ptrdiff_t ht_between_samples(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                             ht_outcome *outcome)
{
    const ht_curve *curve = job->tables;
    cursor c = cursor_at(curve, first);
    ht_stream samples = ht_stream_of(curve->samples, job->type);
    double before[HT_PLACES * WIDEST], after[HT_PLACES * WIDEST];
    ht_places p;
    steps s;
    ptrdiff_t done = 0;
    int status = HT_OK;
    samples.layout = ht_layout_of(&samples);
    for (p.count = 0; done < count && status == HT_OK;) {
        void *operands[] = {before, after, s.positions, (char *)rows[1] + done * samples.row_bytes};
        ht_place(job, 0, 0, (const double *)rows[0] + done, count - done, &p, &status);
        find_steps(curve, job->type, &c, &p, &s, &status);
        gather(samples, s.before, p.count, before);
        gather(samples, s.after, p.count, after);
        const ptrdiff_t did =
            ht_run_formula(job, job->operation->formula, job->type, 0, p.count, operands, outcome);
        status = did < p.count ? HT_BEYOND_FLOATS : status;
        done += did;
    }
    outcome->status = status;
    return done;
}
