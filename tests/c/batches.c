#include "batches.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "arrays.h"
#include "curves/curves.h"
#include "fits/fits.h"
#include "sequences/sequences.h"

static void require(int holds, const ht_operation *operation, const char *what)
{
    if (!holds) {
        fprintf(stderr, "%s, %s path: %s\n", operation->name, ht_current_path(), what);
        abort();
    }
}

static array packed(const batch *b, int kind, int type)
{
    array a = {.batch = b, .kind = kind, .columns = ht_kinds[kind].height * ht_kinds[kind].width};
    a.across = a.number_bytes = type == HT_F32 ? 4 : 8;
    a.down = a.across * ht_kinds[kind].width;
    ptrdiff_t span = a.across * a.columns;
    for (int d = b->dimensions - 1; d >= 0; span *= b->shape[d--])
        a.strides[d] = span;
    a.memory_bytes = (size_t)span;
    a.data = a.memory = allocate(a.memory_bytes);
    return a;
}

static array packed_copy(const array *a)
{
    array copy = packed(a->batch, a->kind, a->number_bytes == 4 ? HT_F32 : HT_F64);
    copy_rows(a, &copy);
    return copy;
}

/* One number for every row of a batch. */
static ht_operand setting(const batch *b, double *number)
{
    static const ptrdiff_t none[MAX_DIMS];
    return (ht_operand){
        (char *)number, HT_F64, &ht_kinds[HT_KIND_number], b->dimensions, b->shape, none, 0, 0};
}

static void absorb_rows(digest *d, const array *a, ptrdiff_t count)
{
    double row[HT_MAX_COLUMNS];
    for (ptrdiff_t i = 0; i < count; i++) {
        get_row(a, i, row);
        absorb_numbers(d, row, a->columns);
    }
}

static int same_rows(const array *a, const array *b, ptrdiff_t count)
{
    double one[HT_MAX_COLUMNS], other[HT_MAX_COLUMNS];
    for (ptrdiff_t i = 0; i < count; i++) {
        get_row(a, i, one);
        get_row(b, i, other);
        if (!same_bits(one, other, a->columns))
            return 0;
    }
    return 1;
}

void try_scan(sampler *s, const ht_operation *operation, digest *d)
{
    batch b = {2, {0}, 0};
    b.shape[0] = draw_below(s, 80);
    b.shape[1] = draw_below(s, 4);
    b.rows = b.shape[0] * b.shape[1];
    /* A running product is given units. */
    const int is_product = operation == &ht_operations[HT_OP_accumulate];
    array rows = packed(&b, is_product ? HT_KIND_unit : operation->kinds[0].id, s->type);
    for (ptrdiff_t i = 0; i < b.rows; i++)
        draw_rows(s, &rows, 1, i, 0);
    /* The second input is the axis, or for Euler angles a tolerance. */
    double second = operation->has_f32 ? draw_below(s, 2) : 0;
    ht_job job;
    ht_start_job(&job, operation, s->type, draw_options(s), NULL);
    job.operands[1] = setting(&b, &second);
    job.operands[0] = job.operands[operation->inputs] = as_operand(&rows);
    require(ht_run(&job, 1).status == HT_OK, operation, "a scan failed");
    absorb_rows(d, &rows, b.rows);
    free(rows.memory);
}

static void try_spline(sampler *s, const ht_operation *operation, digest *d)
{
    const ptrdiff_t count = 1 + draw_below(s, 12);
    const batch pieces = {1, {count}, count}, knots = {1, {count + 1}, count + 1};
    const int hard = one_in(s, 4);
    array rotvecs = packed(&pieces, HT_KIND_vec3, HT_F64),
          durations = packed(&pieces, HT_KIND_number, HT_F64);
    array rates = packed(&knots, HT_KIND_vec3, HT_F64);
    for (ptrdiff_t i = 0; i < count; i++) {
        double row[4];
        draw_row(s, hard ? HT_KIND_axis_angle : HT_KIND_unit, row);
        row[3] = hard ? row[3] : 1 + fabs(row[3]);
        set_row(&rotvecs, i, row);
        set_row(&durations, i, row + 3);
    }
    double rounds = draw_below(s, 12), tolerance = 1e-9;
    ht_job job;
    ht_start_job(&job, operation, HT_F64, draw_below(s, 4) * HT_SPLINE_AT_REST, NULL);
    const ht_operand operands[] = {as_operand(&rotvecs), as_operand(&durations),
                                   setting(&pieces, &rounds), setting(&pieces, &tolerance),
                                   as_operand(&rates)};
    memcpy(job.operands, operands, sizeof operands);
    require(ht_run(&job, 1).status == HT_OK, operation, "the fit failed");
    absorb_rows(d, &rates, knots.rows);
    free(rotvecs.memory);
    free(durations.memory);
    free(rates.memory);
}

/* One hard row decides a whole fit, so most batches have none. */
static void draw_for_fit(sampler *s, array *a, int hard)
{
    const int is_weight = a->kind == HT_KIND_number;
    for (ptrdiff_t i = 0; i < a->batch->rows; i++) {
        double row[HT_MAX_COLUMNS], size;
        int attempts = hard && one_in(s, 8) ? 1 : 16;
        do {
            draw_row(s, a->kind, row);
            size = 0;
            for (int k = 0; k < a->columns; k++)
                size += fabs(row[k]);
        } while (--attempts > 0 && !(size < 1e30));
        row[0] = is_weight && !(hard && one_in(s, 64)) ? fabs(row[0]) : row[0];
        set_row(a, i, row);
    }
}

void try_reduction(sampler *s, const ht_operation *operation, digest *d)
{
    if (operation == &ht_operations[HT_OP_spline_rates]) {
        try_spline(s, operation, d);
        return;
    }
    static const int models[] = {0, HT_FIT_SENSITIVITY, HT_FIT_POINTS, HT_FIT_POINTS | HT_FIT_SCALE,
                                 HT_FIT_POINTS | HT_FIT_SKIP_GAPS};
    const int inputs = operation->inputs, aligns = operation->reduction == ht_align;
    const batch b = draw_batch(s);
    const ptrdiff_t count = aligns || b.dimensions == 1 ? 1 : b.shape[0];
    const batch kept = {1, {count}, count};
    const int hard = one_in(s, 3), options = models[draw_below(s, 5)], weighted = one_in(s, 2);
    array given[2][HT_MAX_OPERANDS];
    int statuses[2];
    double one = 1;
    for (int n = 0; n < inputs; n++) {
        /* What the classes hold is float64. A caller's numbers need not be. */
        s->type = (aligns || n > 0) && one_in(s, 3) ? HT_F32 : HT_F64;
        given[0][n] = draw_array(s, &b, operation->kinds[n].id, MAY_REPEAT);
        draw_for_fit(s, &given[0][n], hard);
        given[1][n] = packed_copy(&given[0][n]);
    }
    s->type = HT_F64;
    for (int form = 0; form < 2; form++) {
        ht_job job;
        ht_start_job(&job, operation, HT_F64, options, NULL);
        given[form][inputs] = packed(&kept, operation->kinds[inputs].id, HT_F64);
        for (int n = 0; n <= inputs; n++)
            job.operands[n] = as_operand(&given[form][n]);
        if (!weighted)
            job.operands[inputs - 1] = setting(&b, &one);
        statuses[form] = ht_run(&job, 1).status;
    }
    const ptrdiff_t written = statuses[0] == HT_REFUSED ? 0 : count;
    require(statuses[0] == statuses[1] && same_rows(&given[0][inputs], &given[1][inputs], written),
            operation, "the result depends on the layout");
    absorb(d, (uint64_t)statuses[0]);
    absorb_rows(d, &given[0][inputs], written);
    d->refusals += statuses[0] == HT_REFUSED;
    for (int n = 0; n <= inputs; n++) {
        free(given[0][n].memory);
        free(given[1][n].memory);
    }
}

enum { MOST_KNOTS = 12, MOST_TRACKS = 3 };

/* A curve, and all that it points to. */
typedef struct {
    ht_curve curve;
    double knots[MOST_KNOTS];
    ptrdiff_t chosen[MOST_KNOTS];
    batch batch;
    array tables[2][2];
    ht_operand samples;
} drawn_curve;

/* Fills a table with rows that a formula could have made, by running that formula. */
static void draw_segments(sampler *s, array *segments)
{
    for (ptrdiff_t i = 0; i < segments->batch->rows; i++) {
        double a[HT_MAX_COLUMNS], b[HT_MAX_COLUMNS], made[HT_MAX_COLUMNS] = {0, 0, 0, 1};
        void *rows[] = {a, b, made};
        draw_row(s, HT_KIND_transform, a);
        draw_row(s, HT_KIND_transform, b);
        ht_singles[HT_OP_transform_segment](rows, 0);
        set_row(segments, i, made);
    }
}

static void draw_curve(sampler *s, const ht_operation *operation, const batch *asked,
                       drawn_curve *c)
{
    const int resamples = operation->table_kernel == ht_between_samples;
    const ptrdiff_t knots = 2 - resamples + draw_below(s, MOST_KNOTS - 1);
    memset(c, 0, sizeof *c);
    for (ptrdiff_t i = 0; i < knots; i++) {
        c->knots[i] = i == 0 ? 0 : c->knots[i - 1] + 1 + draw_below(s, 4);
        c->chosen[i] = knots - 1 - i;
    }
    ht_curve *curve = &c->curve;
    curve->knots = c->knots;
    curve->pieces = knots - 1;
    curve->outside = draw_below(s, 4);
    curve->longest_step = one_in(s, 4) ? 3 : (double)INFINITY;
    curve->chosen = one_in(s, 2) ? c->chosen : NULL;
    curve->clock = (ht_clock){.scale = 1, .rate = 4, .ends = {0, c->knots[knots - 1]}};
    curve->clock.origin = one_in(s, 2) ? INT64_MAX - 1000 : INT64_MIN + 1000;
    curve->clock.has_gaps = one_in(s, 2);
    const ptrdiff_t groups = resamples ? asked->shape[0] : 1,
                    tracks = resamples ? asked->shape[2] : 1;
    c->batch = (batch){3, {groups, knots, tracks}, groups * knots * tracks};
    curve->axis = 1;
    curve->times = asked->shape[1];
    if (operation->formula < 0)
        return;
    const ht_operation *formula = &ht_operations[operation->formula];
    for (int n = 0; n < (resamples ? 1 : formula->inputs - operation->inputs); n++) {
        const int kind = formula->kinds[n].id;
        array *table = &c->tables[HT_F64][n];
        *table = resamples ? draw_array(s, &c->batch, kind, 0) : packed(&c->batch, kind, HT_F64);
        if (kind == HT_KIND_segment)
            draw_segments(s, table);
        else
            draw_for_fit(s, table, 0);
        c->tables[HT_F32][n] = packed(&c->batch, kind, HT_F32);
        copy_rows(table, &c->tables[HT_F32][n]);
        curve->tables[HT_F64][n] = table->data;
        curve->tables[HT_F32][n] = c->tables[HT_F32][n].data;
        curve->has_gaps = kind == HT_KIND_segment && one_in(s, 2);
        curve->is_far = 1;
    }
    c->samples = as_operand(&c->tables[HT_F64][0]);
    curve->samples = &c->samples;
}

/* Quarters of the knots' unit, mostly in order and among the knots, as floats or as stamps. */
static void draw_times(sampler *s, const drawn_curve *c, int as_stamps, array *times)
{
    const int span = 4 * (int)c->knots[c->curve.pieces] + 1, strays = one_in(s, 3);
    const int in_order = one_in(s, 2);
    for (ptrdiff_t i = 0; i < times->batch->rows; i++) {
        int quarters = in_order ? (int)(i * span / times->batch->rows) : draw_below(s, span);
        const int is_stray = strays && one_in(s, 32);
        quarters = is_stray ? draw_below(s, span + 40) - 20 : quarters;
        const int is_gap = is_stray && one_in(s, 3);
        const int64_t stamp = is_gap ? INT64_MIN : c->curve.clock.origin + quarters;
        const double time = is_gap ? (double)NAN : quarters / 4.0;
        memcpy(times->data + 8 * i, as_stamps ? (const void *)&stamp : (const void *)&time, 8);
    }
}

void try_curve(sampler *s, const ht_operation *operation, digest *d)
{
    const int inputs = operation->inputs, as_stamps = one_in(s, 2);
    const ptrdiff_t groups = 1 + draw_below(s, 2), tracks = 1 + draw_below(s, MOST_TRACKS);
    const ptrdiff_t count = draw_below(s, one_in(s, 4) ? 400 : 20);
    const batch b = {3, {groups, count, tracks}, groups * count * tracks};
    drawn_curve c;
    draw_curve(s, operation, &b, &c);
    array rows[3] = {packed(&b, HT_KIND_number, HT_F64)};
    draw_times(s, &c, as_stamps, &rows[0]);
    for (int n = 1; n <= inputs; n++)
        rows[n] = draw_array(s, &b, operation->kinds[n].id, 0);
    if (inputs > 1)
        draw_for_fit(s, &rows[1], 0);
    array expected = packed(&b, rows[inputs].kind, s->type);

    ht_job job;
    ht_start_job(&job, operation, s->type, draw_options(s) & (HT_SCREW | HT_SCALAR_FIRST),
                 &c.curve);
    for (int n = 0; n <= inputs; n++)
        job.operands[n] = as_operand(n < inputs ? &rows[n] : &expected);
    job.operands[0].kind = &operation->kinds[0];
    job.operands[0].type = as_stamps ? HT_I64 : HT_F64;
    ht_outcome alone = {HT_OK, 0, -1};
    ptrdiff_t good = 0;
    while (good < b.rows && (alone = ht_run_range(&job, good, good + 1)).status == HT_OK)
        good++;
    absorb(d, (uint64_t)alone.status);
    absorb_rows(d, &expected, good);
    d->refusals += alone.status != HT_OK;

    job.operands[inputs] = as_operand(&rows[inputs]);
    const int threads = 1 + draw_below(s, 3);
    for (const char *const *path = available_paths(); *path != NULL; path++) {
        ht_choose_path(*path);
        job.path = ht_chosen_path();
        const ht_outcome together = ht_run(&job, threads);
        require(together.status == alone.status && together.bad_row == alone.bad_row, operation,
                "wrong status or bad row");
        require(same_rows(&rows[inputs], &expected, good), operation, "wrong bits");
        for (ptrdiff_t i = 0; i < b.rows; i++)
            blank_row(&rows[inputs], i);
        require(is_blank(&rows[inputs]), operation, "wrote between the rows");
    }
    for (int n = 0; n <= inputs; n++)
        free(rows[n].memory);
    for (int n = 0; n < 4; n++)
        free(c.tables[n / 2][n % 2].memory);
    free(expected.memory);
}
