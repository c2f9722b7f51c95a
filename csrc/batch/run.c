/* Feeds strided arrays to the kernels, which only know packed rows.
 *
 * An operand that is packed is used where it lies. Any other goes through a small buffer, a block
 * of rows at a time, so it takes the vector path too and needs no memory that grows with the batch.
 */
#include "../lanes/common.h"
#include "batch.h"

/* A quarter of the smallest first-level cache in common use, which the arrays pass through too. */
#define BUFFER_BYTES 8192
/* A block is a whole number of the widest vectors. */
#define BLOCK_MULTIPLE 16
#define ROWS_AHEAD 32

#if defined(__GNUC__) || defined(__clang__)
#define HT_PREFETCH(address) __builtin_prefetch((const void *)(address))
#else
#define HT_PREFETCH(address) (void)(address)
#endif

typedef enum { PACKED, SHARED, STRIDED } layout;

typedef struct {
    const ht_operand *operand;
    const ht_kind *kind;
    layout layout;
    ptrdiff_t number_bytes, row_bytes;
    char *buffer;
} stream;

static layout layout_of(const ht_job *job, const stream *s)
{
    const ht_operand *operand = s->operand;
    ptrdiff_t expected = s->row_bytes;
    int shared = 1;
    int packed = ((uintptr_t)operand->data & (uintptr_t)(s->number_bytes - 1)) == 0 &&
                 (s->kind->width == 1 || operand->across == s->number_bytes) &&
                 (s->kind->height == 1 || operand->down == s->number_bytes * s->kind->width);
    for (int d = job->dimensions - 1; d >= 0; d--) {
        if (job->shape[d] == 1)
            continue;
        packed &= operand->strides[d] == expected;
        shared &= operand->strides[d] == 0;
        if (packed)
            expected *= job->shape[d];
    }
    return packed ? PACKED : shared ? SHARED : STRIDED;
}

/* One side of a copy: where it starts, and the bytes between rows and between a row's pieces. */
typedef struct {
    char *data;
    ptrdiff_t step, down;
} side;

/* `pieces` and `bytes` are constants at each call, so that a row becomes a few moves. The array's
 * rows are too far apart for the CPU to see them coming, so they are fetched ahead. */
HT_INLINE void copy_pieces(side to, side from, side array, ptrdiff_t count, int pieces,
                           size_t bytes)
{
    uintptr_t ahead = (uintptr_t)array.data + ROWS_AHEAD * (uintptr_t)array.step;
    for (ptrdiff_t i = 0; i < count; i++, ahead += (uintptr_t)array.step) {
        HT_PREFETCH(ahead);
        if (pieces > 1)
            HT_PREFETCH(ahead + (uintptr_t)((pieces - 1) * array.down) + bytes - 1);
        HT_UNROLL
        for (int k = 0; k < pieces; k++)
            memcpy(to.data + i * to.step + k * to.down, from.data + i * from.step + k * from.down,
                   bytes);
    }
}

HT_INLINE void copy_by_size(side to, side from, side array, ptrdiff_t count, int pieces,
                            ptrdiff_t bytes)
{
    switch (bytes) {
    case 4:
        copy_pieces(to, from, array, count, pieces, 4);
        break;
    case 8:
        copy_pieces(to, from, array, count, pieces, 8);
        break;
    case 12:
        copy_pieces(to, from, array, count, pieces, 12);
        break;
    case 16:
        copy_pieces(to, from, array, count, pieces, 16);
        break;
    case 24:
        copy_pieces(to, from, array, count, pieces, 24);
        break;
    case 32:
        copy_pieces(to, from, array, count, pieces, 32);
        break;
    default:
        copy_pieces(to, from, array, count, pieces, (size_t)bytes);
    }
}

/* Moves `count` evenly spaced rows between an array and the buffer. */
static void move_rows(const stream *s, char *array, ptrdiff_t step, char *buffer, ptrdiff_t count,
                      int to_array)
{
    if (s->kind == &ht_kinds[HT_KIND_flag]) {
        for (ptrdiff_t i = 0; i < count; i++)
            array[i * step] =
                s->number_bytes == 8 ? ((double *)buffer)[i] == 1 : ((float *)buffer)[i] == 1;
        return;
    }
    const int together = s->operand->across == s->number_bytes ? s->kind->width : 1;
    const int lines = s->kind->height == 3 ? 3 : 1; /* a 3x3 matrix goes in one pass */
    const ptrdiff_t line_bytes = s->kind->width * s->number_bytes;
    for (int i = 0; i < s->kind->height; i += lines) {
        for (int j = 0; j < s->kind->width; j += together) {
            const side far_side = {array + i * s->operand->down + j * s->operand->across, step,
                                   s->operand->down};
            const side near_side = {buffer + i * line_bytes + j * s->number_bytes, s->row_bytes,
                                    line_bytes};
            const side to = to_array ? far_side : near_side, from = to_array ? near_side : far_side;
            if (lines == 3)
                copy_by_size(to, from, far_side, count, 3, together * s->number_bytes);
            else
                copy_by_size(to, from, far_side, count, 1, together * s->number_bytes);
        }
    }
}

/* Moves rows `first` to `first + count`, in C order, one stretch of the last dimension at a time.
 */
static void move_block(const ht_job *job, const stream *s, ptrdiff_t first, ptrdiff_t count,
                       int to_array)
{
    const int last = job->dimensions - 1;
    const ptrdiff_t *strides = s->operand->strides;
    ptrdiff_t index[HT_MAX_DIMS], offset = 0;
    for (int d = last; d > 0; d--) {
        index[d] = first % job->shape[d];
        first /= job->shape[d];
        offset += index[d] * strides[d];
    }
    index[0] = first;
    offset += first * strides[0];

    for (ptrdiff_t done = 0; done < count;) {
        ptrdiff_t stretch = job->shape[last] - index[last];
        if (stretch > count - done)
            stretch = count - done;
        move_rows(s, s->operand->data + offset, strides[last], s->buffer + done * s->row_bytes,
                  stretch, to_array);
        done += stretch;
        offset -= index[last] * strides[last];
        index[last] = 0;
        for (int d = last - 1; d >= 0; d--) {
            offset += strides[d];
            if (++index[d] < job->shape[d])
                break;
            offset -= index[d] * strides[d];
            index[d] = 0;
        }
    }
}

/* The vector kernel takes what it can. The scalar one, which gives the same bits, takes the last
 * few rows, and any vector that failed: it finds the row and the exact cause. Returns the rows
 * done. */
static ptrdiff_t run_packed(const ht_kernel kernels[2], ptrdiff_t lanes, ptrdiff_t count,
                            void **rows, const ptrdiff_t *steps, int operands, int options,
                            ht_outcome *outcome)
{
    ptrdiff_t done = 0;
    for (int scalar = count < lanes; done < count; scalar = !scalar) {
        ptrdiff_t asked = scalar && count - done > lanes ? lanes : count - done;
        ptrdiff_t did = kernels[scalar](asked, rows, options, outcome);
        done += did;
        if (scalar && did < asked)
            break;
        outcome->status = HT_OK;
        for (int n = 0; n < operands; n++)
            rows[n] = (char *)rows[n] + did * steps[n];
    }
    return done;
}

ht_outcome ht_run_range(const ht_job *job, ptrdiff_t begin, ptrdiff_t end)
{
    const ht_operation *operation = &ht_operations[job->operation];
    const int result = operation->inputs, operands = result + 1;
    const ht_kernels *vector = ht_current_kernels(job->type);
    const ht_kernels *scalar = job->type == HT_F64 ? &ht_kernels_scalar_64 : &ht_kernels_scalar_32;
    ht_kernel kernels[2] = {vector->each[job->operation], scalar->each[job->operation]};
    ht_outcome outcome = {HT_OK, 0, -1};
    stream streams[HT_MAX_OPERANDS];
    ptrdiff_t steps[HT_MAX_OPERANDS], buffered_bytes = 0;
    if (begin >= end)
        return outcome;

    for (int n = 0; n < operands; n++) {
        stream *s = &streams[n];
        s->operand = &job->operands[n];
        s->kind = &ht_kinds[operation->kinds[n]];
        s->number_bytes = job->type == HT_F64 ? 8 : 4;
        s->row_bytes = steps[n] = s->number_bytes * s->kind->height * s->kind->width;
        s->layout = layout_of(job, s);
        if (n == result && (s->layout == SHARED || operation->kinds[n] == HT_KIND_flag))
            s->layout = STRIDED;
        if (n == 0 && s->layout == SHARED && vector->fixed[job->operation] != NULL) {
            kernels[0] = vector->fixed[job->operation];
            kernels[1] = scalar->fixed[job->operation];
            steps[0] = 0;
        }
        if (s->layout != PACKED)
            buffered_bytes += steps[n];
    }

    /* The spare room is for one fixed row, and for starting on a cache line. */
    double space[(BUFFER_BYTES + 128) / sizeof(double)];
    char *free_space = (char *)space + (-(uintptr_t)space & 63);
    ptrdiff_t block = end - begin;
    if (buffered_bytes > 0 && block > BUFFER_BYTES / buffered_bytes)
        block = BUFFER_BYTES / buffered_bytes / BLOCK_MULTIPLE * BLOCK_MULTIPLE;
    for (int n = result; n >= 0; n--) {
        stream *s = &streams[n];
        if (s->layout == PACKED)
            continue;
        const ptrdiff_t held = steps[n] == 0 ? 1 : block;
        s->buffer = free_space;
        free_space += held * s->row_bytes;
        if (s->layout == SHARED)
            move_rows(s, s->operand->data, 0, s->buffer, held, 0);
    }

    for (ptrdiff_t first = begin; first < end; first += block) {
        const ptrdiff_t count = end - first < block ? end - first : block;
        void *rows[HT_MAX_OPERANDS];
        for (int n = 0; n < operands; n++) {
            const stream *s = &streams[n];
            rows[n] = s->layout == PACKED ? s->operand->data + first * s->row_bytes : s->buffer;
            if (s->layout == STRIDED && n != result)
                move_block(job, s, first, count, 0);
        }
        ptrdiff_t done = run_packed(kernels, vector->lanes, count, rows, steps, operands,
                                    job->options, &outcome);
        if (streams[result].layout == STRIDED)
            move_block(job, &streams[result], first, done, 1);
        if (done < count) {
            outcome.bad_row = first + done;
            break;
        }
    }
    return outcome;
}
