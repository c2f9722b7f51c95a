#include "arrays.h"

#include <stdlib.h>
#include <string.h>

#define BLANK 0x5a

void *allocate(size_t bytes)
{
    void *memory = malloc(bytes > 0 ? bytes : 1);
    if (memory == NULL)
        abort();
    return memset(memory, BLANK, bytes);
}

/* Most batches end within a few vectors. The rest fill several buffers, and several threads. */
batch draw_batch(sampler *s)
{
    batch b = {0, {0}, 1};
    b.dimensions = 1 + draw_below(s, MAX_DIMS);
    const int longest = draw_below(s, b.dimensions);
    for (int d = 0; d < b.dimensions; d++) {
        b.shape[d] = d == longest ? 1 : 1 + draw_below(s, 3);
        b.rows *= b.shape[d];
    }
    const int limit = one_in(s, 8) ? 1500 / (int)b.rows : 36;
    b.shape[longest] = draw_below(s, limit);
    b.rows *= b.shape[longest];
    return b;
}

array draw_array(sampler *s, const batch *b, int kind, int rules)
{
    enum { PACKED, ALSO_PACKED, SHARED, SCATTERED, LAYOUTS };
    array a = {.batch = b, .kind = kind, .columns = ht_kinds[kind].height * ht_kinds[kind].width};
    a.number_bytes = kind == HT_KIND_flag ? 1 : s->type == HT_F64 ? 8 : 4;

    /* Every axis, from the innermost: those inside a row, and then the batch's. */
    struct axis {
        ptrdiff_t length, *stride;
        int in_batch;
    } axes[2 + MAX_DIMS] = {{ht_kinds[kind].width, &a.across, 0},
                            {ht_kinds[kind].height, &a.down, 0}};
    const int count = 2 + b->dimensions;
    for (int d = 0; d < b->dimensions; d++)
        axes[count - 1 - d] = (struct axis){b->shape[d], &a.strides[d], 1};

    const int layout = draw_below(s, LAYOUTS), may_repeat = rules & MAY_REPEAT;
    const int fortran_order = layout == SCATTERED && !(rules & WHOLE_ROWS) && one_in(s, 3);
    ptrdiff_t span = a.number_bytes, start = 0;
    for (int i = 0; i < count; i++) {
        const struct axis axis = axes[fortran_order ? count - 1 - i : i];
        const int scattered = layout == SCATTERED && (axis.in_batch || !(rules & WHOLE_ROWS));
        if (may_repeat && axis.in_batch && (layout == SHARED || (scattered && one_in(s, 4)))) {
            a.repeats = 1;
            continue;
        }
        const ptrdiff_t step = span + (scattered && one_in(s, 3) ? draw_below(s, 17) : 0);
        const ptrdiff_t reach = axis.length > 0 ? step * (axis.length - 1) : 0;
        const int backwards = scattered && one_in(s, 3);
        *axis.stride = backwards ? -step : step;
        start += backwards ? reach : 0;
        span += reach;
    }
    const ptrdiff_t misalignment = one_in(s, 4) ? draw_below(s, 16) : 0;
    a.memory_bytes = (size_t)(misalignment + span);
    a.memory = allocate(a.memory_bytes);
    a.data = a.memory + misalignment + start;
    return a;
}

void draw_rows(sampler *s, array *arrays, int count, ptrdiff_t index, int repeats)
{
    double row[HT_MAX_COLUMNS];
    for (int n = 0; n < count; n++) {
        if (arrays[n].repeats == repeats) {
            draw_row(s, arrays[n].kind, row);
            set_row(&arrays[n], index, row);
        }
    }
}

ht_operand as_operand(const array *a)
{
    ht_operand operand = {a->data,
                          a->number_bytes == 4 ? HT_F32 : HT_F64,
                          &ht_kinds[a->kind],
                          a->batch->dimensions,
                          a->batch->shape,
                          a->strides,
                          a->down,
                          a->across};
    return operand;
}

void read_numbers(const void *from, int number_bytes, ptrdiff_t count, double *to)
{
    const char *number = from;
    for (ptrdiff_t i = 0; i < count; i++, number += number_bytes) {
        float narrow;
        if (number_bytes == 8) {
            memcpy(&to[i], number, 8);
        } else if (number_bytes == 4) {
            memcpy(&narrow, number, 4);
            to[i] = (double)narrow;
        } else {
            to[i] = *number;
        }
    }
}

void write_numbers(void *to, int number_bytes, ptrdiff_t count, const double *from)
{
    char *number = to;
    for (ptrdiff_t i = 0; i < count; i++, number += number_bytes) {
        const float narrow = (float)from[i];
        if (number_bytes == 8)
            memcpy(number, &from[i], 8);
        else
            memcpy(number, &narrow, 4);
    }
}

static void locate(const array *a, ptrdiff_t index, char **numbers)
{
    const int width = ht_kinds[a->kind].width;
    char *row = a->data;
    for (int d = a->batch->dimensions - 1; d >= 0; d--) {
        row += index % a->batch->shape[d] * a->strides[d];
        index /= a->batch->shape[d];
    }
    for (int i = 0; i < a->columns; i++)
        numbers[i] = row + (i / width * a->down + i % width * a->across);
}

void get_row(const array *a, ptrdiff_t index, double *row)
{
    char *numbers[HT_MAX_COLUMNS];
    locate(a, index, numbers);
    for (int i = 0; i < a->columns; i++)
        read_numbers(numbers[i], a->number_bytes, 1, row + i);
}

void set_row(array *a, ptrdiff_t index, const double *row)
{
    char *numbers[HT_MAX_COLUMNS];
    locate(a, index, numbers);
    for (int i = 0; i < a->columns; i++)
        write_numbers(numbers[i], a->number_bytes, 1, row + i);
}

void copy_rows(const array *from, array *to)
{
    double row[HT_MAX_COLUMNS];
    for (ptrdiff_t i = 0; i < from->batch->rows; i++) {
        get_row(from, i, row);
        set_row(to, i, row);
    }
}

void blank_row(array *a, ptrdiff_t index)
{
    char *numbers[HT_MAX_COLUMNS];
    locate(a, index, numbers);
    for (int i = 0; i < a->columns; i++)
        memset(numbers[i], BLANK, (size_t)a->number_bytes);
}

int is_blank(const array *a)
{
    return a->memory[0] == BLANK && memcmp(a->memory, a->memory + 1, a->memory_bytes - 1) == 0;
}
