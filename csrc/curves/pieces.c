/* Evaluates a curve from tables that have a row for each piece: segments, or cubics. */
#include "places.h"

#define SEGMENT HT_SEGMENT_WIDTH
#define WAY HT_SEGMENT_WAY
/* The most numbers that the tables have for one piece. */
#define WIDEST HT_COLUMNS_pose_piece

HT_INLINE double position_of(const double *knots, int fractions, const ht_places *p, ptrdiff_t i)
{
    const double start = knots[p->pieces[i]], since = p->times[i] - start;
    return fractions ? since / (knots[p->pieces[i] + 1] - start) : since;
}

/* A knot keeps its own value, even where the segment beside it is a gap. */
static void stop_at_knots(const ht_curve *curve, int type, const ht_places *p, char *segments)
{
    const ptrdiff_t bytes = ht_type_bytes(type);
    for (ptrdiff_t i = 0; i < p->count; i++) {
        const ptrdiff_t knot = p->pieces[i] + (p->times[i] != curve->knots[p->pieces[i]]);
        const double *way = (const double *)curve->tables[HT_F64][0] + p->pieces[i] * SEGMENT + WAY;
        char *segment = segments + i * SEGMENT * bytes;
        int finite = 1;
        for (int k = 0; p->times[i] == curve->knots[knot] && k < SEGMENT - WAY; k++)
            finite &= fabs(way[k]) <= (type == HT_F64 ? DBL_MAX : (double)FLT_MAX);
        if (!finite) {
            memcpy(segment, (const char *)curve->tables[type][0] + knot * SEGMENT * bytes,
                   (size_t)(WAY * bytes));
            memset(segment + WAY * bytes, 0, (size_t)((SEGMENT - WAY) * bytes));
        }
    }
}

/* Moves again, in float64, the float32 points whose digits cancelled against a far position. */
static void redo_cancelled(const ht_job *job, const ht_places *p, const float *points, float *moved)
{
    const ht_curve *curve = job->tables;
    double segments[HT_PLACES * SEGMENT], positions[HT_PLACES], wide[3 * HT_PLACES];
    ptrdiff_t places[HT_PLACES], count = 0;
    for (ptrdiff_t i = 0; i < p->count; i++) {
        const double *segment = (const double *)curve->tables[HT_F64][0] + p->pieces[i] * SEGMENT;
        const double distance = ht_size_of(segment + HT_SEGMENT_POSITION);
        const double found[] = {(double)moved[3 * i], (double)moved[3 * i + 1],
                                (double)moved[3 * i + 2]};
        if (!(distance > HT_FAR && 16 * ht_size_of(found) < distance))
            continue;
        memcpy(segments + count * SEGMENT, segment, SEGMENT * sizeof *segment);
        positions[count] = position_of(curve->knots, 1, p, i);
        for (int k = 0; k < 3; k++)
            wide[3 * count + k] = (double)points[3 * i + k];
        places[count++] = i;
    }
    ht_outcome outcome = {HT_OK, 0, -1};
    void *rows[] = {segments, positions, wide, wide};
    count = ht_run_formula(job, job->operation->formula, HT_F64, 0, count, rows, &outcome);
    /* Beside a gap, a knot keeps what it has been given. */
    for (ptrdiff_t i = 0; i < 3 * count; i++)
        if (!isnan(wide[i]))
            moved[3 * places[i / 3] + i % 3] = (float)wide[i];
}

/* Whether rows in one piece need no copy each of its numbers. */
HT_INLINE int can_share(const ht_job *job, int type)
{
    const ht_curve *curve = job->tables;
    return !curve->has_gaps && job->path->scalar[type]->fixed[job->operation->formula];
}

/* Runs the formula on one block. `rows` are the job's other inputs there, and its result. */
HT_INLINE ptrdiff_t evaluate(const ht_job *job, int type, int segments, const ht_places *p,
                             void *const *rows, ht_outcome *outcome)
{
    const ht_curve *curve = job->tables;
    const ht_operation *formula = &ht_operations[job->operation->formula];
    const int tables = formula->inputs - job->operation->inputs;
    const int shared = p->in_one_piece && can_share(job, type);
    double copies[HT_PLACES * WIDEST], positions[HT_PLACES];
    char *copy = (char *)copies;
    void *operands[HT_MAX_OPERANDS];
    for (ptrdiff_t i = 0; i < p->count; i++)
        ht_put(type, positions, i, position_of(curve->knots, segments, p, i));
    for (int n = 0; n < tables; n++) {
        const char *table = curve->tables[type][n];
        const ptrdiff_t bytes =
            ht_type_bytes(type) *
            (segments ? SEGMENT : formula->kinds[n].height * formula->kinds[n].width);
        operands[n] = shared ? (void *)(table + p->pieces[0] * bytes) : copy;
        if (!shared)
            ht_pick_rows(copy, table, p->pieces, p->count, bytes);
        copy += HT_PLACES * bytes;
    }
    if (curve->has_gaps)
        stop_at_knots(curve, type, p, (char *)copies);
    operands[tables] = positions;
    for (int n = tables + 1; n <= formula->inputs; n++)
        operands[n] = rows[n - tables];
    const ptrdiff_t done =
        ht_run_formula(job, formula->formula, type, shared, p->count, operands, outcome);
    if (type == HT_F32 && curve->is_far && done == p->count)
        redo_cancelled(job, p, rows[1], rows[2]);
    return done;
}

HT_INLINE ptrdiff_t along_pieces(const ht_job *job, int type, int segments, ptrdiff_t count,
                                 void *const *given, ht_outcome *outcome)
{
    ht_places p;
    ptrdiff_t done = 0;
    int status = HT_OK;
    for (p.count = 0; done < count && status == HT_OK;) {
        void *rows[HT_MAX_OPERANDS] = {NULL};
        for (int n = 1; n <= job->operation->inputs; n++)
            rows[n] =
                (char *)given[n] + done * job->operation->kinds[n].width * ht_type_bytes(type);
        ht_place(job, segments, can_share(job, type), (const double *)given[0] + done, count - done,
                 &p, &status);
        const ptrdiff_t did = evaluate(job, type, segments, &p, rows, outcome);
        status = did < p.count ? HT_BEYOND_FLOATS : status;
        done += did;
    }
    outcome->status = status;
    return done;
}

ptrdiff_t ht_along_segments(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                            ht_outcome *outcome)
{
    (void)first;
    return job->type == HT_F64 ? along_pieces(job, HT_F64, 1, count, rows, outcome)
                               : along_pieces(job, HT_F32, 1, count, rows, outcome);
}

ptrdiff_t ht_along_cubics(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                          ht_outcome *outcome)
{
    (void)first;
    return along_pieces(job, HT_F64, 0, count, rows, outcome);
}
