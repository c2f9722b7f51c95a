/* Evaluates a curve in pieces: finds each time's piece, and runs a kernel on its numbers. */
#include "../lanes/common.h"
#include "streams.h"

#define BLOCK 128
/* After this many jumps in a block, its times are taken to be in no order. */
#define MOST_JUMPS 3
/* The most numbers that the tables have for one piece, and how many of a segment's are its start.
 */
#define WIDEST HT_COLUMNS_segment
#define SEGMENT_START 7

HT_INLINE int has_passed(double knot, double time, int fractions)
{
    return fractions ? knot < time : knot <= time;
}

/* Bisects for all the times together, since each alone would wait for every step. Returns 0 if one
 * is out of range. */
HT_INLINE int search(const ht_curve *curve, int fractions, const double *times, ptrdiff_t count,
                     ptrdiff_t *pieces)
{
    const double *knots = curve->knots;
    for (ptrdiff_t i = 0; i < count; i++) {
        pieces[i] = 0;
        if (curve->extrapolate ? isinf(times[i])
                               : !(knots[0] <= times[i] && times[i] <= knots[curve->pieces]))
            return 0;
    }
    for (ptrdiff_t span = curve->pieces; span > 1; span -= span / 2) {
        const ptrdiff_t half = span / 2;
        for (ptrdiff_t i = 0; i < count; i++)
            pieces[i] += half & -has_passed(knots[pieces[i] + half], times[i], fractions);
    }
    return 1;
}

/* Times usually come in order, so each is first sought in the piece of the one before, and in the
 * next. Returns -1 if one is out of range, 1 if all are known to share a piece, and otherwise 0. */
HT_INLINE int locate(const ht_curve *curve, int fractions, const double *times, ptrdiff_t count,
                     ptrdiff_t piece, ptrdiff_t *pieces)
{
    const double *knots = curve->knots;
    for (ptrdiff_t i = 0, jumps = 0; i < count;) {
        const ptrdiff_t begin = i;
        const double low = knots[piece], high = knots[piece + 1];
        while (i < count && has_passed(low, times[i], fractions) &&
               !has_passed(high, times[i], fractions))
            pieces[i++] = piece;
        if (i == count)
            return begin == 0;
        if (piece + 1 < curve->pieces && has_passed(high, times[i], fractions) &&
            !has_passed(knots[piece + 2], times[i], fractions)) {
            piece++;
            continue;
        }
        const ptrdiff_t asked = ++jumps > MOST_JUMPS ? count - i : 1;
        if (!search(curve, fractions, times + i, asked, pieces + i))
            return -1;
        piece = pieces[i];
        i += asked;
    }
    return 0;
}

HT_INLINE void set_positions(const ht_curve *curve, int type, const double *times,
                             const ptrdiff_t *pieces, ptrdiff_t count, void *positions)
{
    const double *knots = curve->knots;
    for (ptrdiff_t i = 0; i < count; i++) {
        const double start = knots[pieces[i]];
        double position = times[i] - start;
        if (curve->fractions)
            position /= knots[pieces[i] + 1] - start;
        if (type == HT_F64)
            ((double *)positions)[i] = position;
        else
            ((float *)positions)[i] = (float)position;
    }
}

ptrdiff_t ht_place_on_curve(const ht_curve *curve, double *time)
{
    ptrdiff_t piece;
    if (!search(curve, curve->fractions, time, 1, &piece))
        return -1;
    set_positions(curve, HT_F64, time, &piece, 1, time);
    return piece;
}

HT_INLINE void gather(char *to, const char *table, const ptrdiff_t *pieces, ptrdiff_t count,
                      ptrdiff_t bytes)
{
    for (ptrdiff_t i = 0; i < count; i++)
        memcpy(to + i * bytes, table + pieces[i] * bytes, (size_t)bytes);
}

static int is_finite_segment(const char *segment, int type)
{
    int finite = 1;
    for (int k = SEGMENT_START; k < WIDEST; k++)
        finite &= 0 != isfinite(type == HT_F64 ? ((const double *)segment)[k]
                                               : (double)((const float *)segment)[k]);
    return finite;
}

/* A knot keeps its own value, even where the segment beside it is a gap. `segments` holds the
 * copies. */
static void stop_at_knots(const ht_job *job, const double *knots, const double *times,
                          const ptrdiff_t *pieces, ptrdiff_t count, char *segments)
{
    const ptrdiff_t bytes = ht_type_bytes(job->type);
    for (ptrdiff_t i = 0; i < count; i++) {
        const ptrdiff_t knot = pieces[i] + (times[i] != knots[pieces[i]]);
        char *segment = segments + i * WIDEST * bytes;
        if (times[i] == knots[knot] && !is_finite_segment(segment, job->type)) {
            memcpy(segment, job->operands[0].data + knot * WIDEST * bytes,
                   (size_t)(SEGMENT_START * bytes));
            memset(segment + SEGMENT_START * bytes, 0, (size_t)((WIDEST - SEGMENT_START) * bytes));
        }
    }
}

int ht_run_curve(const ht_job *job, const ht_curve *curve)
{
    static const ptrdiff_t no_step = 0;
    const ptrdiff_t number_bytes = ht_type_bytes(job->type);
    const int tables = curve->tables;
    const ht_operand *given = &job->operands[tables];
    const ht_stream stream = {given, &ht_kinds[HT_KIND_number], HT_STRIDED, HT_F64, 8, NULL};
    const int packed =
        given->type == HT_F64 && given->strides[0] == 8 && (uintptr_t)given->data % 8 == 0;
    double copies[BLOCK * WIDEST], positions[BLOCK], cast[BLOCK];
    ptrdiff_t pieces[BLOCK], count = 0, guess = 0;
    ht_job block = *job;
    block.shape = &count;
    block.operands[tables] = (ht_operand){(char *)positions, &number_bytes, 0, 0, job->type};

    for (ptrdiff_t first = 0; first < job->shape[0]; first += count) {
        count = job->shape[0] - first < BLOCK ? job->shape[0] - first : BLOCK;
        char *source = given->data + first * given->strides[0], *copy = (char *)copies;
        const double *times = packed ? (const double *)source : cast;
        if (!packed)
            ht_move_rows(&stream, source, given->strides[0], (char *)cast, count, 0);
        const int found = curve->fractions ? locate(curve, 1, times, count, guess, pieces)
                                           : locate(curve, 0, times, count, guess, pieces);
        if (found < 0)
            return 0;
        guess = pieces[count - 1];
        if (job->type == HT_F64)
            set_positions(curve, HT_F64, times, pieces, count, positions);
        else
            set_positions(curve, HT_F32, times, pieces, count, positions);

        for (int n = 0; n < tables; n++) {
            const ht_operand *table = &job->operands[n];
            const ptrdiff_t bytes = table->strides[0];
            const int shared = found && !curve->has_gaps;
            block.operands[n].data = shared ? table->data + guess * bytes : copy;
            block.operands[n].strides = shared ? &no_step : table->strides;
            if (shared)
                continue;
            /* With a constant size, a row is a few moves. */
            if (bytes == WIDEST * 8)
                gather(copy, table->data, pieces, count, WIDEST * 8);
            else if (bytes == WIDEST * 4)
                gather(copy, table->data, pieces, count, WIDEST * 4);
            else
                gather(copy, table->data, pieces, count, bytes);
            copy += BLOCK * bytes;
        }
        if (curve->has_gaps)
            stop_at_knots(job, curve->knots, times, pieces, count, (char *)copies);
        for (int n = tables + 1; n <= ht_operations[job->operation].inputs; n++)
            block.operands[n].data = job->operands[n].data + first * job->operands[n].strides[0];
        if (ht_run_range(&block, 0, count).status != HT_OK)
            return 0;
    }
    return 1;
}
