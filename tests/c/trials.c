#include "trials.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "arrays.h"
#include "batches.h"

static uint64_t bits_of(double x)
{
    uint64_t bits = UINT64_MAX;
    if (x == x)
        memcpy(&bits, &x, sizeof bits);
    return bits;
}

int same_bits(const double *a, const double *b, int count)
{
    for (int i = 0; i < count; i++)
        if (bits_of(a[i]) != bits_of(b[i]))
            return 0;
    return 1;
}

const char *const *available_paths(void)
{
    /* Asking the CPU is slow in a virtual machine. */
    static const char *paths[8];
    static int count;
    if (count == 0)
        while ((paths[count] = ht_available_path(count)) != NULL)
            count++;
    return paths;
}

void absorb(digest *d, uint64_t word)
{
    d->hash = (d->hash ^ word) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    d->hash ^= d->hash >> 32;
}

void absorb_numbers(digest *d, const double *numbers, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        absorb(d, bits_of(numbers[i]));
        d->numbers += numbers[i] == numbers[i];
    }
}

typedef struct {
    const ht_operation *operation;
    ht_job job;
    int threads;
    batch batch;
    array inputs[HT_MAX_OPERANDS - 1], result;
    int overwritten; /* the input that is also the result, or -1 */
    double *expected;
    ht_outcome outcome;
} trial;

static void print_row(const char *label, const double *row, int columns)
{
    fprintf(stderr, "  %-8s", label);
    for (int i = 0; i < columns; i++)
        fprintf(stderr, " %.17g", row[i]);
    fprintf(stderr, "\n");
}

static void fail(const trial *t, const char *what, ptrdiff_t index)
{
    double row[HT_MAX_COLUMNS];
    fprintf(stderr, "%s, float%d, options %#x, %s path, %d threads, row %ld of %ld: %s\n",
            t->operation->name, t->job.type == HT_F64 ? 64 : 32, (unsigned)t->job.options,
            ht_current_path(), t->threads, (long)index, (long)t->batch.rows, what);
    if (index >= 0 && index < t->batch.rows) {
        for (int n = 0; n < t->operation->inputs; n++) {
            get_row(&t->inputs[n], index, row);
            print_row("input", row, t->inputs[n].columns);
        }
        get_row(&t->result, index, row);
        print_row("result", row, t->result.columns);
        print_row("expected", t->expected + index * t->result.columns, t->result.columns);
    }
    abort();
}

static ht_outcome run_alone(const trial *t, ptrdiff_t index, double *result)
{
    const int wide = t->job.type == HT_F64, inputs = t->operation->inputs;
    const ht_kernels *scalar = wide ? &ht_kernels_scalar_64 : &ht_kernels_scalar_32;
    double doubles[HT_MAX_OPERANDS][HT_MAX_COLUMNS], row[HT_MAX_COLUMNS];
    float floats[HT_MAX_OPERANDS][HT_MAX_COLUMNS];
    void *rows[HT_MAX_OPERANDS];
    for (int n = 0; n <= inputs; n++) {
        rows[n] = wide ? (void *)doubles[n] : (void *)floats[n];
        if (n < inputs) {
            get_row(&t->inputs[n], index, row);
            write_numbers(rows[n], wide ? 8 : 4, t->inputs[n].columns, row);
        }
    }
    ht_outcome outcome = {HT_OK, 0, -1};
    if (scalar->each[t->operation->formula](1, rows, t->job.options, &outcome) == 1) {
        read_numbers(rows[inputs], wide ? 8 : 4, t->result.columns, result);
        if (t->result.kind == HT_KIND_flag)
            result[0] = result[0] == 1;
    }
    return outcome;
}

/* Fills the inputs, and works out what they should give. A batch ends at its first bad row, so most
 * bad rows are drawn again. */
static void prepare(sampler *s, trial *t, digest *d)
{
    const int keeps_bad_rows = one_in(s, 4);
    t->outcome = (ht_outcome){HT_OK, 0, -1};
    for (ptrdiff_t i = 0; i < t->batch.rows; i++)
        draw_rows(s, t->inputs, t->operation->inputs, i, 1);
    for (ptrdiff_t i = 0; i < t->batch.rows; i++) {
        double *expected = t->expected + i * t->result.columns;
        ht_outcome alone;
        for (int attempts = keeps_bad_rows && one_in(s, 4) ? 1 : 16; attempts > 0; attempts--) {
            draw_rows(s, t->inputs, t->operation->inputs, i, 0);
            alone = run_alone(t, i, expected);
            absorb(d, (uint64_t)alone.status);
            if (alone.status == HT_OK)
                break;
            d->refusals++;
        }
        if (alone.status == HT_OK) {
            absorb(d, (uint64_t)alone.gimbal_lock);
            absorb_numbers(d, expected, t->result.columns);
            t->outcome.gimbal_lock |= alone.gimbal_lock;
        } else if (t->outcome.status == HT_OK) {
            t->outcome.status = alone.status;
            t->outcome.bad_row = i;
        }
    }
}

static void check_current_path(trial *t)
{
    const ptrdiff_t rows = t->batch.rows;
    double row[HT_MAX_COLUMNS];
    t->job.path = ht_chosen_path();
    if (t->overwritten >= 0)
        copy_rows(&t->inputs[t->overwritten], &t->result);
    const ht_outcome outcome = ht_run(&t->job, t->threads);
    const int refused = t->outcome.status != HT_OK;
    if (outcome.status != t->outcome.status || (refused && outcome.bad_row != t->outcome.bad_row))
        fail(t, "wrong status or bad row", refused ? t->outcome.bad_row : outcome.bad_row);
    if (!refused && outcome.gimbal_lock != t->outcome.gimbal_lock)
        fail(t, "wrong report of gimbal lock", -1);
    for (ptrdiff_t i = 0; i < rows; i++) {
        get_row(&t->result, i, row);
        const double *expected = t->expected + i * t->result.columns;
        if ((!refused || i < outcome.bad_row) && !same_bits(row, expected, t->result.columns))
            fail(t, "wrong bits", i);
        blank_row(&t->result, i);
    }
    if (!is_blank(&t->result))
        fail(t, "wrote between the rows", -1);
}

static void try_operation(sampler *s, int operation, digest *d)
{
    trial t = {.operation = &ht_operations[operation], .overwritten = -1};
    const int inputs = t.operation->inputs;
    t.batch = draw_batch(s);
    t.threads = t.batch.rows > 128 || one_in(s, 16) ? 1 + draw_below(s, 4) : 1;
    ht_start_job(&t.job, t.operation, s->type, draw_options(s), NULL);
    t.result = draw_array(s, &t.batch, t.operation->kinds[inputs].id, 0);
    t.job.operands[inputs] = as_operand(&t.result);
    for (int n = 0; n < inputs; n++) {
        const int kind = t.operation->kinds[n].id;
        t.inputs[n] = draw_array(s, &t.batch, kind, MAY_REPEAT);
        if (t.overwritten < 0 && kind == t.result.kind && one_in(s, 3))
            t.overwritten = n;
        t.job.operands[n] = as_operand(n == t.overwritten ? &t.result : &t.inputs[n]);
    }
    t.expected = allocate((size_t)(t.batch.rows * t.result.columns) * sizeof(double));
    draw_frame(s);
    prepare(s, &t, d);

    for (const char *const *path = available_paths(); *path != NULL; path++) {
        if (!ht_choose_path(*path))
            fail(&t, "a path that is listed cannot be chosen", -1);
        check_current_path(&t);
    }

    for (int n = 0; n < inputs; n++)
        free(t.inputs[n].memory);
    free(t.result.memory);
    free(t.expected);
}

void try_subject(sampler *s, int subject, digest *d)
{
    const ht_operation *operation = &ht_operations[subject];
    if (operation->scan != NULL)
        try_scan(s, operation, d);
    else if (operation->reduction != NULL)
        try_reduction(s, operation, d);
    else if (operation->table_kernel != NULL)
        try_curve(s, operation, d);
    else
        try_operation(s, subject, d);
}
