/* Python.h must come first. Nothing of Python is linked. */
#include "public/table.h"

#include "public.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "arrays.h"
#include "halfturn.h"
#include "trials.h"

typedef struct {
    ptrdiff_t count;
    const char *seq;
    void *in[HT_MAX_OPERANDS - 1], *out;
    ptrdiff_t strides[HT_MAX_OPERANDS - 1], out_stride;
    int options;
    ptrdiff_t *bad_row;
} arguments;

#define ROW(n) a->in[n]
#define NUMBER(n) *(const real *)a->in[n]
#define STRIDED(n) a->in[n], a->strides[n]

/* For each signature: what the header takes before the rows, and the capsule's inputs. */
#define batch1(CALLERS, ...) CALLERS((), (STRIDED(0)), __VA_ARGS__)
#define batch2(CALLERS, ...) CALLERS((), (STRIDED(0), STRIDED(1)), __VA_ARGS__)
#define batch3(CALLERS, ...) CALLERS((), (STRIDED(0), STRIDED(1), STRIDED(2)), __VA_ARGS__)
#define batch4(CALLERS, ...)                                                                       \
    CALLERS((), (STRIDED(0), STRIDED(1), STRIDED(2), STRIDED(3)), __VA_ARGS__)
#define batch_seq_each(CALLERS, ...) CALLERS((a->seq, ), (a->seq, STRIDED(0)), __VA_ARGS__)
#define batch_seq_three batch_seq_each
#define batch_test batch1
#define LIST(...) __VA_ARGS__

#define CALLERS(seq, inputs, name, suffix, T, ...)                                                 \
    static int row_##name##suffix(const arguments *a)                                              \
    {                                                                                              \
        typedef T real;                                                                            \
        (void)sizeof(real);                                                                        \
        return a->options == 0 ? ht_##name##suffix(LIST seq __VA_ARGS__, a->out)                   \
                               : ht_##name##_ex##suffix(LIST seq __VA_ARGS__, a->options, a->out); \
    }                                                                                              \
    static int batch_##name##suffix(const arguments *a)                                            \
    {                                                                                              \
        return ht_batch_table.name##suffix(a->count, LIST inputs, a->options, a->out,              \
                                           a->out_stride, a->bad_row);                             \
    }
#define DEFINE(SIGNATURE, name, operation, ...)                                                    \
    SIGNATURE(CALLERS, name, , double, __VA_ARGS__)                                                \
    SIGNATURE(CALLERS, name, _f32, float, __VA_ARGS__)
HT_PUBLIC_FUNCTIONS(DEFINE)

typedef struct {
    const char *name;
    int operation;
    int (*row[2])(const arguments *), (*batch[2])(const arguments *); /* by ht_type */
} function;

#define ENTER(SIGNATURE, name, operation, ...)                                                     \
    {#name, HT_OP_##operation, {row_##name, row_##name##_f32}, {batch_##name, batch_##name##_f32}},
static const function functions[] = {HT_PUBLIC_FUNCTIONS(ENTER)};

int public_function_count(void) { return sizeof functions / sizeof *functions; }

typedef struct {
    const function *function;
    int type, options, input_count;
    char *seq;
    batch batch;
    array inputs[HT_MAX_OPERANDS - 1], result;
    int overwritten; /* the input that is also the result, or -1 */
    double *expected;
    int status;
    ptrdiff_t bad_row;
} trial;

static void require(int condition, const trial *t, const char *what, ptrdiff_t index)
{
    if (condition)
        return;
    fprintf(stderr, "%s, float%d, options %#x, seq %s, %s path, row %ld of %ld: %s\n",
            t->function->name, t->type == HT_F64 ? 64 : 32, (unsigned)t->options,
            t->seq ? t->seq : "null", ht_current_path(), (long)index, (long)t->batch.rows, what);
    abort();
}

/* Mostly letters of one case, in which an axis may still come twice in a row. May be null. */
static char *draw_sequence(sampler *s)
{
    if (one_in(s, 32))
        return NULL;
    const int length = one_in(s, 2) ? draw_below(s, 6) : 3;
    const char *letters = one_in(s, 2) ? "xyz" : "XYZ";
    char text[6] = "";
    for (int i = 0, axis = draw_below(s, 3); i < length; i++) {
        axis = (axis + (one_in(s, 16) ? 0 : 1 + draw_below(s, 2))) % 3;
        text[i] = one_in(s, 16) ? (char)draw_below(s, 256) : letters[axis];
    }
    return strcpy(allocate(strlen(text) + 1), text);
}

/* 0 for a bad sequence. The header and the capsule share one reader, so this is a second. */
static int count_axes(const char *seq)
{
    const size_t length = seq ? strlen(seq) : 0;
    if (length < 1 || length > 3 || (strspn(seq, "xyz") < length && strspn(seq, "XYZ") < length))
        return 0;
    for (size_t i = 1; i < length; i++)
        if (seq[i] == seq[i - 1])
            return 0;
    return (int)length;
}

/* A row in memory of its own, so that AddressSanitizer sees any access beyond it. */
static void *copy_of_row(const array *from, ptrdiff_t index)
{
    const size_t bytes = (size_t)(from->columns * from->number_bytes);
    return memcpy(allocate(bytes), from->data + index * from->strides[0], bytes);
}

/* The header's status for one row. `result` receives what the destination then holds. */
static int call_header(const trial *t, ptrdiff_t index, double *result)
{
    const int is_flag = t->result.kind == HT_KIND_flag;
    const size_t bytes =
        is_flag ? sizeof(int) : (size_t)(t->result.columns * t->result.number_bytes);
    char before[HT_MAX_COLUMNS * sizeof(double)];
    arguments a = {.seq = t->seq, .options = t->options};
    for (int n = 0; n < t->input_count; n++)
        a.in[n] = copy_of_row(&t->inputs[n], index);
    a.out = t->overwritten >= 0 ? a.in[t->overwritten] : allocate(bytes);
    memcpy(before, a.out, bytes);

    const int status = t->function->row[t->type](&a);
    require(status == HT_OK || memcmp(before, a.out, bytes) == 0, t,
            "the header failed, and changed the destination", index);
    require(strcmp(ht_status_message(status), ht_status_message(-1)) != 0, t,
            "the status has no message", index);
    array written = t->result;
    written.data = a.out;
    if (is_flag)
        *result = *(const int *)a.out;
    else
        get_row(&written, 0, result);

    for (int n = 0; n < t->input_count; n++)
        free(a.in[n]);
    if (t->overwritten < 0)
        free(a.out);
    return status;
}

/* Fills the inputs, and asks the header what they give. Most bad rows are drawn again. */
static void prepare(sampler *s, trial *t)
{
    const int bad_sequence = t->status == HT_BAD_SEQUENCE, keeps_bad_rows = one_in(s, 2);
    for (ptrdiff_t i = 0; i < t->batch.rows; i++)
        draw_rows(s, t->inputs, t->input_count, i, 1);
    for (ptrdiff_t i = 0; i < t->batch.rows; i++) {
        int status, attempts = bad_sequence || (keeps_bad_rows && one_in(s, 2)) ? 1 : 16;
        do {
            draw_rows(s, t->inputs, t->input_count, i, 0);
            status = call_header(t, i, t->expected + i * t->result.columns);
        } while (status != HT_OK && --attempts > 0);
        require((status == HT_BAD_SEQUENCE) == bad_sequence, t, "the header misread seq", i);
        if (status != HT_OK && t->status == HT_OK) {
            t->status = status;
            t->bad_row = i;
        }
    }
}

static void check_capsule(trial *t, int asks_for_bad_row)
{
    const ptrdiff_t rows = t->batch.rows, written = t->status == HT_OK ? rows : t->bad_row;
    const int columns = t->result.columns;
    ptrdiff_t bad_row = PTRDIFF_MIN;
    arguments a = {.count = rows, .seq = t->seq, .options = t->options, .out = t->result.data};
    a.out_stride = t->result.strides[0];
    a.bad_row = asks_for_bad_row ? &bad_row : NULL;
    for (int n = 0; n < t->input_count; n++) {
        const array *input = n == t->overwritten ? &t->result : &t->inputs[n];
        a.in[n] = input->data;
        a.strides[n] = input->strides[0];
    }
    double row[HT_MAX_COLUMNS], given[HT_MAX_COLUMNS];
    if (t->overwritten >= 0)
        copy_rows(&t->inputs[t->overwritten], &t->result);

    require(t->function->batch[t->type](&a) == t->status, t, "wrong status", t->bad_row);
    require(!asks_for_bad_row || bad_row == t->bad_row, t, "wrong bad row", bad_row);
    for (ptrdiff_t i = 0; i < rows; i++) {
        get_row(&t->result, i, row);
        if (i < written) {
            require(same_bits(row, t->expected + i * columns, columns), t, "wrong bits", i);
            blank_row(&t->result, i);
        } else if (t->overwritten >= 0) {
            get_row(&t->inputs[t->overwritten], i, given);
            require(same_bits(row, given, columns), t, "wrote from the bad row on", i);
            blank_row(&t->result, i);
        }
    }
    require(is_blank(&t->result), t, "wrote between the rows, or from the bad row on", t->bad_row);
}

/* For Euler angles, draws the sequence. Returns the operation that has the kinds of the rows. */
static const ht_operation *draw_operation(sampler *s, trial *t)
{
    int operation = t->function->operation;
    const char *seq = ht_operations[operation].seq;
    if (seq != NULL) {
        t->seq = draw_sequence(s);
        const int axes = count_axes(t->seq);
        if (axes == 0 || (axes < 3 && strcmp(seq, "three") == 0))
            t->status = HT_BAD_SEQUENCE;
        else if (axes < 3)
            operation = axes == 1 ? HT_OP_quat_from_angle : HT_OP_quat_from_euler2;
    }
    return &ht_operations[operation];
}

/* Whole rows, with a matrix's numbers in the order that the options give. */
static array draw_operand(sampler *s, const trial *t, const ht_kind *kind, int rules)
{
    array a = draw_array(s, &t->batch, kind->id, WHOLE_ROWS | rules);
    if (t->options & HT_COLUMN_MAJOR) {
        a.down = a.number_bytes;
        a.across = a.number_bytes * kind->height;
    }
    return a;
}

void try_public_function(sampler *s, int index)
{
    trial t = {.function = &functions[index], .type = s->type, .overwritten = -1, .bad_row = -1};
    const ht_operation *operation = draw_operation(s, &t);
    /* The capsule has a route of its own for one row. */
    const ptrdiff_t rows = one_in(s, 4) ? 1 : draw_below(s, one_in(s, 16) ? 400 : 36);
    t.batch = (batch){1, {rows}, rows};
    t.options = one_in(s, 3) ? 0 : draw_options(s);
    t.options |= one_in(s, 3) ? HT_COLUMN_MAJOR : 0;
    t.input_count = operation->inputs;
    t.result = draw_operand(s, &t, &operation->kinds[t.input_count], 0);
    for (int n = 0; n < t.input_count; n++) {
        t.inputs[n] = draw_operand(s, &t, &operation->kinds[n], MAY_REPEAT);
        const int fits = t.inputs[n].columns == t.result.columns;
        if (t.overwritten < 0 && fits && one_in(s, 3))
            t.overwritten = n;
    }
    t.expected = allocate((size_t)(rows * t.result.columns) * sizeof(double));
    const int asks_for_bad_row = !one_in(s, 8);
    draw_frame(s);
    prepare(s, &t);

    for (const char *const *path = available_paths(); *path != NULL; path++) {
        ht_choose_path(*path);
        require(strcmp(ht_batch_table.simd_path(), *path) == 0, &t, "names another path", -1);
        check_capsule(&t, asks_for_bad_row);
    }

    for (int n = 0; n < t.input_count; n++)
        free(t.inputs[n].memory);
    free(t.result.memory);
    free(t.expected);
    free(t.seq);
}
