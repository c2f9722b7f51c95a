/* The capsule's table: stable signatures in front of the private batch layer. It is linked into
 * the engine, so that it runs on the path that the package chose. */
#include "table.h"

#include "../batch/batch.h"
#include "../lanes/common.h"
#include "sequence.h"

static int report(int status, ptrdiff_t row, ptrdiff_t *bad_row)
{
    if (bad_row != NULL)
        *bad_row = status == HT_OK ? -1 : row;
    return status;
}

int ht_run_strided(const ht_operation *operation, int type, const void *tables, ptrdiff_t count,
                   const ht_strided *operands, int options, ptrdiff_t *bad_row)
{
    ht_job job;
    ht_start_job(&job, operation, type, options, tables);
    for (int n = 0; n <= operation->inputs; n++) {
        const ht_kind *kind = &operation->kinds[n];
        ht_operand *operand = &job.operands[n];
        *operand = (ht_operand){.data = (char *)operands[n].data,
                                .kind = kind,
                                .dimensions = 1,
                                .shape = &count,
                                .strides = &operands[n].stride};
        operand->type = kind->id == HT_KIND_time ? HT_I64 : type;
        const ptrdiff_t bytes = ht_type_bytes(operand->type);
        const int by_columns = options & HT_COLUMN_MAJOR && kind->dimensions == 2;
        operand->across = by_columns ? bytes * kind->height : bytes;
        operand->down = by_columns ? bytes : bytes * kind->width;
    }
    const ht_outcome outcome = ht_run(&job, 1);
    return report(outcome.status, outcome.bad_row, bad_row);
}

/* Numba calls with one row at a time, which goes straight to the scalar kernel. */
HT_INLINE int run(int operation, int type, ptrdiff_t count, const ht_strided *operands, int inputs,
                  int options, ptrdiff_t *bad_row)
{
    void *data[HT_MAX_OPERANDS];
    uintptr_t addresses = 0;
    HT_UNROLL
    for (int n = 0; n <= inputs; n++) {
        data[n] = (void *)operands[n].data;
        addresses |= (uintptr_t)data[n];
    }
    if (count != 1 || addresses % (uintptr_t)ht_type_bytes(type) != 0 || options & HT_COLUMN_MAJOR)
        return ht_run_strided(&ht_operations[operation], type, NULL, count, operands, options,
                              bad_row);
    const ht_kernels *scalar = type == HT_F64 ? &ht_kernels_scalar_64 : &ht_kernels_scalar_32;
    ht_outcome outcome = {HT_OK, 0, 0};
    scalar->each[operation](1, data, options, &outcome);
    return report(outcome.status, 0, bad_row);
}

#define INPUT(T, a) const T *a, ptrdiff_t a##_stride
#define RESULT(T) int options, T *out, ptrdiff_t out_stride, ptrdiff_t *bad_row
#define ROWS(a) {a, a##_stride}

#define batch1(name, operation, T, type)                                                           \
    static int name(ptrdiff_t count, INPUT(T, a), RESULT(T))                                       \
    {                                                                                              \
        const ht_strided operands[] = {ROWS(a), ROWS(out)};                                        \
        return run(operation, type, count, operands, 1, options, bad_row);                         \
    }
#define batch2(name, operation, T, type)                                                           \
    static int name(ptrdiff_t count, INPUT(T, a), INPUT(T, b), RESULT(T))                          \
    {                                                                                              \
        const ht_strided operands[] = {ROWS(a), ROWS(b), ROWS(out)};                               \
        return run(operation, type, count, operands, 2, options, bad_row);                         \
    }
#define batch3(name, operation, T, type)                                                           \
    static int name(ptrdiff_t count, INPUT(T, a), INPUT(T, b), INPUT(T, c), RESULT(T))             \
    {                                                                                              \
        const ht_strided operands[] = {ROWS(a), ROWS(b), ROWS(c), ROWS(out)};                      \
        return run(operation, type, count, operands, 3, options, bad_row);                         \
    }
#define batch4(name, operation, T, type)                                                           \
    static int name(ptrdiff_t count, INPUT(T, a), INPUT(T, b), INPUT(T, c), INPUT(T, d),           \
                    RESULT(T))                                                                     \
    {                                                                                              \
        const ht_strided operands[] = {ROWS(a), ROWS(b), ROWS(c), ROWS(d), ROWS(out)};             \
        return run(operation, type, count, operands, 4, options, bad_row);                         \
    }
/* The kernels write a flag as a number, and only the batch layer turns it into a byte. */
#define batch_test(name, operation, T, type)                                                       \
    static int name(ptrdiff_t count, INPUT(T, a), RESULT(unsigned char))                           \
    {                                                                                              \
        const ht_strided operands[] = {ROWS(a), ROWS(out)};                                        \
        return ht_run_strided(&ht_operations[operation], type, NULL, count, operands, options,     \
                              bad_row);                                                            \
    }
#define batch_seq_each(name, operation, T, type)                                                   \
    static int name(ptrdiff_t count, const char *seq, INPUT(T, a), RESULT(T))                      \
    {                                                                                              \
        const int by_axes[] = {HT_OP_quat_from_angle, HT_OP_quat_from_euler2, operation};          \
        const ht_strided operands[] = {ROWS(a), ROWS(out)};                                        \
        const int axes = ht_private_read_sequence(seq, &options);                                  \
        return axes == 0 ? report(HT_BAD_SEQUENCE, -1, bad_row)                                    \
                         : run(by_axes[axes - 1], type, count, operands, 1, options, bad_row);     \
    }
#define batch_seq_three(name, operation, T, type)                                                  \
    static int name(ptrdiff_t count, const char *seq, INPUT(T, a), RESULT(T))                      \
    {                                                                                              \
        const ht_strided operands[] = {ROWS(a), ROWS(out)};                                        \
        const int axes = ht_private_read_sequence(seq, &options);                                  \
        return axes != 3 ? report(HT_BAD_SEQUENCE, -1, bad_row)                                    \
                         : run(operation, type, count, operands, 1, options, bad_row);             \
    }

#define DEFINE(SIGNATURE, name, operation, ...)                                                    \
    SIGNATURE(name, HT_OP_##operation, double, HT_F64)                                             \
    SIGNATURE(name##_f32, HT_OP_##operation, float, HT_F32)
HT_PUBLIC_FUNCTIONS(DEFINE)

#define ENTER(SIGNATURE, name, operation, ...) .name = name, .name##_f32 = name##_f32,

const ht_table ht_batch_table = {
    .version = HT_TABLE_VERSION, .simd_path = ht_current_path, HT_PUBLIC_FUNCTIONS(ENTER)};

#define NAMED(SIGNATURE, name, operation, ...)                                                     \
    {#name, (uintptr_t)name}, {#name "_f32", (uintptr_t)name##_f32},

uintptr_t ht_batch_address(const char *name)
{
    const struct {
        const char *name;
        uintptr_t address;
    } entries[] = {HT_PUBLIC_FUNCTIONS(NAMED)};
    for (size_t i = 0; i < sizeof entries / sizeof *entries; i++)
        if (strcmp(name, entries[i].name) == 0)
            return entries[i].address;
    return 0;
}
