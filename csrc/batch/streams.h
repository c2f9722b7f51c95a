/* An operand on its way between an array and the buffer. */
#ifndef HT_STREAMS_H
#define HT_STREAMS_H

#include <stdint.h>

#include "batch.h"

typedef enum { HT_PACKED, HT_SHARED, HT_STRIDED } ht_layout;

typedef struct {
    const ht_operand *operand;
    ht_layout layout;
    int type; /* this and row_bytes are those of the buffer */
    ptrdiff_t row_bytes;
    char *buffer;
} ht_stream;

static inline ht_stream ht_stream_of(const ht_operand *operand, int type)
{
    const ptrdiff_t row_bytes = ht_type_bytes(type) * operand->kind->height * operand->kind->width;
    const ht_stream s = {operand, HT_STRIDED, type, row_bytes, NULL};
    return s;
}

/* Whether the rows are already as the buffer would hold them, or else are all one row. */
static inline ht_layout ht_layout_of(const ht_stream *s)
{
    const ht_operand *operand = s->operand;
    const ptrdiff_t bytes = ht_type_bytes(s->type), width = operand->kind->width;
    ptrdiff_t expected = s->row_bytes;
    int shared = 1;
    int packed = operand->type == s->type &&
                 ((uintptr_t)operand->data & (uintptr_t)(bytes - 1)) == 0 &&
                 (width == 1 || operand->across == bytes) &&
                 (operand->kind->height == 1 || operand->down == bytes * width);
    for (int d = operand->dimensions - 1; d >= 0; d--) {
        if (operand->shape[d] == 1)
            continue;
        packed &= operand->strides[d] == expected;
        shared &= operand->strides[d] == 0;
        if (packed)
            expected *= operand->shape[d];
    }
    return packed ? HT_PACKED : shared ? HT_SHARED : HT_STRIDED;
}

/* Where a row lies, given its place in C order. */
static inline char *ht_row_address(const ht_operand *operand, ptrdiff_t row)
{
    char *address = operand->data;
    for (int d = operand->dimensions - 1; d > 0; d--) {
        address += row % operand->shape[d] * operand->strides[d];
        row /= operand->shape[d];
    }
    return address + row * operand->strides[0];
}

/* Moves `count` rows that lie `step` bytes apart between an array and a buffer. */
void ht_move_rows(const ht_stream *s, char *array, ptrdiff_t step, char *buffer, ptrdiff_t count,
                  int to_array);
/* Moves rows `first` to `first + count`, in C order, to or from the stream's buffer. */
void ht_move_block(const ht_stream *s, ptrdiff_t first, ptrdiff_t count, int to_array);

#endif
