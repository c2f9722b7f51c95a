/* Finds where on a curve each of a block of times lies. */
#ifndef HT_CURVES_PLACES_H
#define HT_CURVES_PLACES_H

#include "curves.h"

#define HT_PLACES 128
/* After this many jumps in a block, its times are taken to be in no order. A jump that ends a long
 * stay in one piece does not count: tracks that share their times make those. */
#define HT_MOST_JUMPS 3
#define HT_LONG_STAY 8
/* So many times in one piece are worth a block of their own, where they can share its numbers. */
#define HT_OWN_BLOCK 32

typedef struct {
    ptrdiff_t count;
    const double *times; /* counted as the knots are */
    ptrdiff_t pieces[HT_PLACES];
    int in_one_piece; /* whether that is known */
    double space[HT_PLACES];
} ht_places;

/* Returns `given` if those times need no counting, and otherwise `counted`. */
HT_INLINE const double *ht_count(const ht_curve *curve, int type, const void *given,
                                 ptrdiff_t count, double *counted)
{
    const ht_clock clock = curve->clock;
    if (type == HT_I64) {
        ht_count_stamps(clock, given, count, counted);
        return counted;
    }
    const double *times = given;
    if (clock.float_origin == 0 && clock.float_remainder == 0 &&
        clock.ends[1] == curve->knots[curve->pieces])
        return times;
    for (ptrdiff_t i = 0; i < count; i++) {
        const double time = times[i];
        counted[i] = (time - clock.float_origin) - clock.float_remainder;
        if (HT_RARELY(time == clock.ends[0] || time == clock.ends[1]))
            counted[i] = curve->knots[time == clock.ends[0] ? 0 : curve->pieces];
    }
    return counted;
}

/* A time on a knot is in the piece before it if `closed`, and otherwise in the piece after. */
HT_INLINE int ht_has_passed(double knot, double time, int closed)
{
    return closed ? knot < time : knot <= time;
}

/* Bisects for all the times together, since each alone would wait for every step. Returns whether
 * all lie among the knots. */
HT_INLINE int ht_search(const ht_curve *curve, int closed, const double *times, ptrdiff_t count,
                        ptrdiff_t *pieces)
{
    const double *knots = curve->knots;
    int inside = 1;
    for (ptrdiff_t i = 0; i < count; i++) {
        pieces[i] = 0;
        inside &= (knots[0] <= times[i]) & (times[i] <= knots[curve->pieces]);
    }
    for (ptrdiff_t span = curve->pieces; span > 1; span -= span / 2) {
        const ptrdiff_t half = span / 2;
        for (ptrdiff_t i = 0; i < count; i++)
            pieces[i] += half & -ht_has_passed(knots[pieces[i] + half], times[i], closed);
    }
    return inside;
}

/* Times usually come in order, so each is first sought in the piece of the one before, and in the
 * next. Returns whether all lie among the knots. */
HT_INLINE int ht_locate(const ht_curve *curve, int closed, int shares, ptrdiff_t piece,
                        ht_places *p)
{
    const double *knots = curve->knots, *times = p->times;
    const ptrdiff_t count = p->count;
    int inside = 1;
    p->in_one_piece = count == 1;
    if (curve->pieces == 0 || count == 1)
        return ht_search(curve, closed, times, count, p->pieces);
    for (ptrdiff_t i = 0, jumps = 0; i < count;) {
        const ptrdiff_t begin = i;
        const double low = knots[piece], high = knots[piece + 1];
        while (i < count && ht_has_passed(low, times[i], closed) &&
               !ht_has_passed(high, times[i], closed))
            p->pieces[i++] = piece;
        if (i == count || (shares && begin == 0 && i >= HT_OWN_BLOCK)) {
            p->in_one_piece = begin == 0;
            p->count = i;
            break;
        }
        if (piece + 1 < curve->pieces && ht_has_passed(high, times[i], closed) &&
            !ht_has_passed(knots[piece + 2], times[i], closed)) {
            piece++;
        } else {
            jumps += i - begin < HT_LONG_STAY;
            const ptrdiff_t asked = jumps > HT_MOST_JUMPS ? count - i : 1;
            inside &= ht_search(curve, closed, times + i, asked, p->pieces + i);
            piece = p->pieces[i];
            i += asked;
        }
    }
    return inside;
}

/* Gives the times beyond the knots what the curve says. It ends the block before one that fails. */
HT_OUT_OF_LINE void ht_treat_outside(const ht_curve *curve, int type, ht_places *p, int *status)
{
    const double knots[] = {curve->knots[0], curve->knots[curve->pieces]};
    const ht_clock *const clock = &curve->clock;
    const ht_span span = ht_span_of_clock(clock, curve->pieces);
    const int precision = type == HT_F32 || clock->was_float32 ? 32 : 64;
    const int converted =
        clock->converted + (curve->outside == HT_OUTSIDE_EXTRAPOLATE ? 0 : clock->exact_quantities);
    const double allowances[] = {ht_end_allowance(span, span.first, precision, converted),
                                 ht_end_allowance(span, span.last, precision, converted)};
    memmove(p->space, p->times, (size_t)p->count * sizeof *p->space);
    p->times = p->space;
    for (ptrdiff_t i = 0; i < p->count; i++) {
        const double time = p->space[i];
        const int end = time > knots[1];
        if (!end && time >= knots[0])
            continue;
        enum ht_verdict verdict = curve->refuses_gaps ? HT_REFUSE : HT_GIVE_GAP;
        if (!isnan(time))
            verdict =
                ht_beyond_end(curve->outside, fabs(time - knots[end]), allowances[end], span.steps);
        p->space[i] = verdict == HT_TAKE_END ? knots[end] : verdict == HT_GO_ON ? time : HT_NAN;
        if (verdict == HT_REFUSE) {
            *status = HT_BEYOND_KNOTS;
            p->count = i;
        }
    }
}

/* Places up to HT_PLACES of the `left` times from `times` on. `p` holds the block before, or has a
 * count of 0. With `shares`, it may place fewer, so that all lie in one piece. */
HT_INLINE void ht_place(const ht_job *job, int closed, int shares, const void *times,
                        ptrdiff_t left, ht_places *p, int *status)
{
    const ht_curve *curve = job->tables;
    const ptrdiff_t guess = p->count > 0 ? p->pieces[p->count - 1] : 0;
    p->count = left < HT_PLACES ? left : HT_PLACES;
    p->times = ht_count(curve, job->operands[0].type, times, p->count, p->space);
    if (!ht_locate(curve, closed, shares, guess, p))
        ht_treat_outside(curve, job->operands[0].type, p, status);
}

HT_INLINE void ht_pick(char *to, const char *table, const ptrdiff_t *places, ptrdiff_t count,
                       ptrdiff_t bytes)
{
    for (ptrdiff_t i = 0; i < count; i++)
        memcpy(to + i * bytes, table + places[i] * bytes, (size_t)bytes);
}

/* Copies chosen rows of a packed table. With a constant size, a row is a few moves. */
HT_INLINE void ht_pick_rows(char *to, const char *table, const ptrdiff_t *places, ptrdiff_t count,
                            ptrdiff_t bytes)
{
    enum { UNIT = HT_COLUMNS_unit, POSE = HT_COLUMNS_pose, PIECE = HT_COLUMNS_pose_piece };
    switch (bytes) {
        /* clang-format off */
    case 4 * UNIT: ht_pick(to, table, places, count, 4 * UNIT); break;
    case 4 * POSE: ht_pick(to, table, places, count, 4 * POSE); break;
    case 8 * UNIT: ht_pick(to, table, places, count, 8 * UNIT); break;
    case 8 * POSE: ht_pick(to, table, places, count, 8 * POSE); break;
    case 8 * HT_COLUMNS_mat3: ht_pick(to, table, places, count, 8 * HT_COLUMNS_mat3); break;
    case 8 * PIECE: ht_pick(to, table, places, count, 8 * PIECE); break;
    default: ht_pick(to, table, places, count, bytes);
        /* clang-format on */
    }
}

HT_INLINE void ht_put(int type, void *numbers, ptrdiff_t i, double x)
{
    if (type == HT_F64)
        ((double *)numbers)[i] = x;
    else
        ((float *)numbers)[i] = (float)x;
}

#endif
