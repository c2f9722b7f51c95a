/* Operands in drawn layouts. Addresses are worked out here afresh, without the library's code. */
#ifndef ARRAYS_H
#define ARRAYS_H

#include "batch/batch.h"
#include "samples.h"

#define MAX_DIMS 3

typedef struct {
    int dimensions;
    ptrdiff_t shape[MAX_DIMS], rows;
} batch;

typedef struct {
    const batch *batch;
    int kind, columns, number_bytes;
    int repeats; /* whether a stride is zero */
    ptrdiff_t strides[MAX_DIMS], down, across;
    char *data;
    /* No larger than the rows need, so that AddressSanitizer sees any access beyond them. */
    char *memory;
    size_t memory_bytes;
} array;

/* Never returns null. */
void *allocate(size_t bytes);

batch draw_batch(sampler *s);
enum { MAY_REPEAT = 1, WHOLE_ROWS = 2 /* the numbers inside a row are contiguous */ };
/* A blank array of the sampler's float type. The caller frees its memory. */
array draw_array(sampler *s, const batch *b, int kind, int rules);
/* Fills one row of each array whose `repeats` is as given. */
void draw_rows(sampler *s, array *arrays, int count, ptrdiff_t index, int repeats);
ht_operand as_operand(const array *a);

void get_row(const array *a, ptrdiff_t index, double *row);
void set_row(array *a, ptrdiff_t index, const double *row);
void copy_rows(const array *from, array *to);
void blank_row(array *a, ptrdiff_t index);
int is_blank(const array *a);

/* `count` packed numbers of 1, 4 or 8 bytes each, at any address. */
void read_numbers(const void *from, int number_bytes, ptrdiff_t count, double *to);
void write_numbers(void *to, int number_bytes, ptrdiff_t count, const double *from);

#endif
