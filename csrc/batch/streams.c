/* Copies and casts rows between strided arrays and the packed buffer. */
#include "streams.h"

#include "../lanes/common.h"

#define ROWS_AHEAD 32

#if defined(__GNUC__) || defined(__clang__)
#define HT_BY_FOURS _Pragma("GCC unroll 4")
#define HT_PREFETCH(address) __builtin_prefetch((const void *)(address))
#else
#define HT_BY_FOURS
#define HT_PREFETCH(address) (void)(address)
#endif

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
#define SIZE(n)                                                                                    \
    case n:                                                                                        \
        copy_pieces(to, from, array, count, pieces, n);                                            \
        break;
    switch (bytes) {
        /* clang-format off */
    SIZE(4) SIZE(8) SIZE(12) SIZE(16) SIZE(24) SIZE(28) SIZE(32) SIZE(36) SIZE(48) SIZE(56) SIZE(72)
            /* clang-format on */
            default : copy_pieces(to, from, array, count, pieces, (size_t)bytes);
    }
}

#define CAST(To, From)                                                                             \
    for (ptrdiff_t i = 0; i < count; i++) {                                                        \
        HT_BY_FOURS                                                                                \
        for (ptrdiff_t j = 0; j < run; j++) {                                                      \
            From x;                                                                                \
            memcpy(&x, from.data + i * from.step + j * (ptrdiff_t)sizeof x, sizeof x);             \
            ((To *)(to.data + i * to.step))[j] = (To)x;                                            \
        }                                                                                          \
    }

/* Between the float types is the common case. Every instruction set casts them in vectors. */
#if defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 9)
#define CAST_FLOATS(To, From)                                                                      \
    typedef To to_vector __attribute__((vector_size(4 * sizeof(To))));                             \
    typedef From from_vector __attribute__((vector_size(4 * sizeof(From))));                       \
    for (ptrdiff_t i = 0; i < count; i++) {                                                        \
        const char *source = from.data + i * from.step;                                            \
        To *target = (To *)(to.data + i * to.step);                                                \
        ptrdiff_t j = 0;                                                                           \
        for (; j + 4 <= run; j += 4) {                                                             \
            from_vector x;                                                                         \
            memcpy(&x, source + j * (ptrdiff_t)sizeof(From), sizeof x);                            \
            const to_vector cast = __builtin_convertvector(x, to_vector);                          \
            memcpy(target + j, &cast, sizeof cast);                                                \
        }                                                                                          \
        HT_UNROLL                                                                                  \
        for (int k = 0; k < 3; k++) {                                                              \
            From x;                                                                                \
            if (j + k < run) {                                                                     \
                memcpy(&x, source + (j + k) * (ptrdiff_t)sizeof x, sizeof x);                      \
                target[j + k] = (To)x;                                                             \
            }                                                                                      \
        }                                                                                          \
    }
#else
#define CAST_FLOATS CAST
#endif

HT_INLINE void widen(side to, side from, ptrdiff_t count, ptrdiff_t run){CAST_FLOATS(double, float)}

HT_INLINE void narrow(side to, side from, ptrdiff_t count, ptrdiff_t run)
{
    CAST_FLOATS(float, double)
}

/* `count` times, casts `run` neighbouring numbers. Float64 is narrowed, and the rest are widened.
 */
static void cast_runs(side to, side from, ptrdiff_t count, ptrdiff_t run, int type)
{
    switch (type) {
    case HT_F32:
        if (run == 1)
            widen(to, from, count, 1);
        else if (run == 3)
            widen(to, from, count, 3);
        else
            widen(to, from, count, run);
        break;
        /* clang-format off */
    case HT_F64: narrow(to, from, count, run); break;
    case HT_I64: CAST(double, int64_t) break;
    case HT_I32: CAST(double, int32_t) break;
    case HT_I16: CAST(double, int16_t) break;
    case HT_I8: CAST(double, int8_t) break;
    case HT_U64: CAST(double, uint64_t) break;
    case HT_U32: CAST(double, uint32_t) break;
    case HT_U16: CAST(double, uint16_t) break;
    default: CAST(double, uint8_t)
        /* clang-format on */
    }
}

void ht_move_rows(const ht_stream *s, char *array, ptrdiff_t step, char *buffer, ptrdiff_t count,
                  int to_array)
{
    const ht_operand *operand = s->operand;
    const ptrdiff_t bytes = ht_type_bytes(operand->type), buffer_bytes = ht_type_bytes(s->type);
    const int casts = operand->type != s->type;
    if (operand->kind->id == HT_KIND_flag) {
        for (ptrdiff_t i = 0; i < count; i++)
            array[i * step] =
                s->type == HT_F64 ? ((double *)buffer)[i] == 1 : ((float *)buffer)[i] == 1;
        return;
    }
    /* The numbers that lie side by side go together: a line's, or a whole matrix's. */
    int height = operand->kind->height, width = operand->kind->width;
    const int joined = width == 1 || operand->across == bytes;
    if (joined && operand->down == width * bytes) {
        width *= height;
        height = 1;
    }
    if (casts && joined && height == 1 && step == width * bytes) {
        cast_runs((side){buffer, 0, 0}, (side){array, 0, 0}, 1, count * width, operand->type);
        return;
    }
    const int together = joined ? width : 1;
    /* Three lines of a matrix go in one pass, or else three columns of a row that lie apart. */
    const int lines = height == 3 && !casts ? 3 : 1;
    const int columns = !joined && lines == 1 && !casts && width >= 3 ? 3 : 1;
    const ptrdiff_t line_bytes = width * buffer_bytes;
    for (int i = 0; i < height; i += lines) {
        for (int next = 0; next < width; next += together * columns) {
            const int j = next + columns > width ? width - columns : next;
            const side far_side = {array + i * operand->down + j * operand->across, step,
                                   columns > 1 ? operand->across : operand->down};
            const side near_side = {buffer + i * line_bytes + j * buffer_bytes, s->row_bytes,
                                    columns > 1 ? buffer_bytes : line_bytes};
            const side to = to_array ? far_side : near_side, from = to_array ? near_side : far_side;
            if (casts)
                cast_runs(to, from, count, together, operand->type);
            else if (lines * columns == 3)
                copy_by_size(to, from, far_side, count, 3, together * bytes);
            else
                copy_by_size(to, from, far_side, count, 1, together * bytes);
        }
    }
}

/* It goes one stretch of the last dimension at a time. */
void ht_move_block(const ht_stream *s, ptrdiff_t first, ptrdiff_t count, int to_array)
{
    const int last = s->operand->dimensions - 1;
    const ptrdiff_t *shape = s->operand->shape, *strides = s->operand->strides;
    ptrdiff_t index[HT_MAX_DIMS], offset = 0;
    for (int d = last; d > 0; d--) {
        index[d] = first % shape[d];
        first /= shape[d];
        offset += index[d] * strides[d];
    }
    index[0] = first;
    offset += first * strides[0];

    for (ptrdiff_t done = 0; done < count;) {
        ptrdiff_t stretch = shape[last] - index[last];
        if (stretch > count - done)
            stretch = count - done;
        ht_move_rows(s, s->operand->data + offset, strides[last], s->buffer + done * s->row_bytes,
                     stretch, to_array);
        done += stretch;
        offset -= index[last] * strides[last];
        index[last] = 0;
        for (int d = last - 1; d >= 0; d--) {
            offset += strides[d];
            if (++index[d] < shape[d])
                break;
            offset -= index[d] * strides[d];
            index[d] = 0;
        }
    }
}

const void *ht_read_rows(const ht_operand *operand, int type, ptrdiff_t first, ptrdiff_t count,
                         void *space)
{
    ht_stream s = ht_stream_of(operand, type);
    if (ht_layout_of(&s) == HT_PACKED)
        return operand->data + first * s.row_bytes;
    s.buffer = space;
    ht_move_block(&s, first, count, 0);
    return space;
}
