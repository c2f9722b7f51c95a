/* Euler angles without jumps.
 *
 * Away from gimbal lock a rotation has two sets of angles, apart from whole turns, and each row
 * takes the one that is nearer to the row before. At the lock only the sum or the difference of the
 * outer angles is fixed. There the third goes evenly from its value before the lock to its value
 * after it, and the first makes up the rest. */
#define HT_BITS 64
#include "../lanes/scalar.h"
#include "../formulas/all.h"
#include "sequences.h"

/* Within this many radians of the lock, the outer angles on their own are only rounding. */
#define LOCK (6 * HT_EPSILON)

typedef struct {
    double half_turn;
    double pole;    /* the lock is at this middle angle, and at each half-turn from it */
    double sign;    /* at that pole, first + sign * third is what is fixed */
    double lock;    /* a middle angle that is this near to a pole counts as locked */
    ptrdiff_t next; /* numbers from one row of a track to the next */
    ht_progress *progress;
} sequence;

static double nearest(double angle, double target, const sequence *s)
{
    return angle + 2 * s->half_turn * ht_round((target - angle) * (0.5 / s->half_turn));
}

HT_INLINE ht_vec3 nearest_angles(ht_vec3 angles, ht_vec3 target, const sequence *s)
{
    return ht_vec(nearest(angles.x, target.x, s), nearest(angles.y, target.y, s),
                  nearest(angles.z, target.z, s));
}

/* The half-turns from the first pole to the one that is nearest to this middle angle. */
static double pole_of(double middle, const sequence *s)
{
    return ht_round((middle - s->pole) * (1 / s->half_turn));
}

static double sign_at(double middle, const sequence *s)
{
    const double half = pole_of(middle, s) / 2;
    return ht_round(half) == half ? s->sign : -s->sign;
}

static double lock_near(double middle, const sequence *s)
{
    return s->pole + s->half_turn * pole_of(middle, s);
}

static int is_locked(double middle, const sequence *s)
{
    return ht_abs(middle - lock_near(middle, s)) <= s->lock;
}

/* At the lock, the same rotation with another third angle. */
static void set_third(double *row, double third, const sequence *s)
{
    row[0] += sign_at(row[1], s) * (row[2] - third);
    row[2] = third;
}

static ht_vec3 locked_step(double *row, ht_vec3 before, const sequence *s)
{
    set_third(row, before.z, s);
    return nearest_angles(ht_vec(row[0], lock_near(row[1], s), row[2]), before, s);
}

HT_INLINE ht_vec3 free_step(const double *row, ht_vec3 before, const sequence *s)
{
    const ht_vec3 mirrored = ht_vec(row[0] - ht_copysign(s->half_turn, row[0]),
                                    ht_copysign(2 * s->pole, row[1]) - row[1],
                                    row[2] - ht_copysign(s->half_turn, row[2]));
    const ht_vec3 one = nearest_angles(ht_vec(row[0], row[1], row[2]), before, s);
    const ht_vec3 other = nearest_angles(mirrored, before, s);
    const ht_vec3 to_one = ht_sub(one, before), to_other = ht_sub(other, before);
    return ht_dot(to_other, to_other) < ht_dot(to_one, to_one) ? other : one;
}

/* Leaves the row at `start` as it is, and works through `count` more, `next` numbers apart. */
static void follow(double *start, ptrdiff_t count, ptrdiff_t next, const sequence *s)
{
    const ht_context c = ht_new_context(0);
    ht_vec3 before = ht_vec(start[0], start[1], start[2]);
    ptrdiff_t last_free = 0;
    for (ptrdiff_t step = 1; step <= count && ht_goes_on(s->progress, 16); step++) {
        double *row = start + step * next;
        if (isnan(row[1]))
            continue;
        if (HT_RARELY(is_locked(row[1], s)))
            before = locked_step(row, before, s);
        else {
            const double locked = before.z;
            before = free_step(row, before, s);
            /* The rows since the last free one are locked, or are gaps. */
            for (ptrdiff_t i = last_free + 1; i < step; i++) {
                const double share = (double)(i - last_free) / (double)(step - last_free);
                if (!isnan(start[i * next + 1]))
                    set_third(start + i * next, locked + share * (before.z - locked), s);
            }
            last_free = step;
        }
        ht_write_point(row, ht_plain_zeros(before), &c);
    }
}

/* The row that keeps its angles: the first one away from the lock, or else the first of any. */
static ptrdiff_t anchor_of(const double *rows, ptrdiff_t steps, const sequence *s)
{
    ptrdiff_t first = -1;
    for (ptrdiff_t step = 0; step < steps; step++) {
        const double middle = rows[step * s->next + 1];
        if (isnan(middle))
            continue;
        if (!is_locked(middle, s))
            return step;
        first = first < 0 ? step : first;
    }
    return first;
}

int ht_unwrap_euler(const ht_job *job)
{
    ht_sequence all = ht_sequence_of(job, 0);
    const ptrdiff_t steps = all.steps, tracks = all.tracks;
    const int options = job->options;
    if (tracks == 0)
        return HT_OK;
    const int proper = HT_AXIS(options, 0) == HT_AXIS(options, 2);
    const int cyclic = HT_AXIS(options, 1) == (HT_AXIS(options, 0) + 1) % 3;
    const double half_turn = options & HT_DEGREES ? 180 : HT_PI;
    const sequence s = {half_turn,
                        proper ? 0 : half_turn / 2,
                        proper || cyclic == !(options & HT_EXTRINSIC) ? 1 : -1,
                        ht_max(ht_setting(job, 1), LOCK / HT_PI * half_turn),
                        3 * tracks,
                        &all.progress};
    for (ptrdiff_t track = 0; track < tracks && ht_goes_on(&all.progress, 1); track++) {
        double *first = (double *)all.rows + 3 * track;
        const ptrdiff_t anchor = anchor_of(first, steps, &s);
        if (anchor >= 0) {
            follow(first + anchor * s.next, steps - 1 - anchor, s.next, &s);
            follow(first + anchor * s.next, anchor, -s.next, &s);
        }
    }
    return all.progress.status;
}
