/* The kernels of one instruction set and float type. The includer has chosen the lanes, and names
 * the table with HT_PATH. */
#include "../formulas/all.h"
#include "batch.h"

#define HT_IF_BOTH(...) __VA_ARGS__
#if HT_BITS == 64
#define HT_IF_F64(...) __VA_ARGS__
#else
#define HT_IF_F64(...)
#endif

HT_INLINE const ht_num *ht_fetch(const void *rows, ptrdiff_t row, int width, ht_num *columns)
{
    ht_load_columns((const HT_REAL *)rows + row * width, width, columns);
    return columns;
}

HT_INLINE const ht_num *ht_fetch_shared(const void *row, int width, ht_num *columns)
{
    HT_UNROLL
    for (int i = 0; i < width; i++)
        columns[i] = ht_splat((double)((const HT_REAL *)row)[i]);
    return columns;
}

HT_INLINE int ht_failed(ht_context *c)
{
    if (HT_RARELY(ht_any(c->gaps)) && c->options & HT_REFUSE_GAPS)
        c->status = HT_GAP;
    return c->status != HT_OK;
}

HT_INLINE ptrdiff_t ht_report(const ht_context *c, ptrdiff_t done, ht_outcome *outcome)
{
    outcome->status = c->status;
    outcome->gimbal_lock |= c->gimbal_lock;
    return done;
}

#define HT_READ(n, kind) ht_read_##kind(ht_fetch(in[n], row, HT_COLUMNS_##kind, columns[n]), &c)

/* The one loop. Every input is read before the result is written, so the result may be an input. */
#define HT_LOOP(inputs, result_kind, shared_gaps, formula)                                         \
    const void *in[inputs];                                                                        \
    HT_REAL *const out = (HT_REAL *)rows[inputs];                                                  \
    ptrdiff_t row = 0;                                                                             \
    HT_UNROLL                                                                                      \
    for (int n = 0; n < (inputs); n++)                                                             \
        in[n] = rows[n];                                                                           \
    for (; row + HT_LANES <= count; row += HT_LANES) {                                             \
        ht_num columns[inputs][HT_MAX_COLUMNS], result[HT_MAX_COLUMNS];                            \
        c.gaps = shared_gaps;                                                                      \
        ht_write_##result_kind(result, formula, &c);                                               \
        if (HT_RARELY(ht_failed(&c)))                                                              \
            break;                                                                                 \
        ht_store_columns(out + row * HT_COLUMNS_##result_kind, HT_COLUMNS_##result_kind, result);  \
    }                                                                                              \
    return ht_report(&c, row, outcome);

#define HT_SIGNATURE(name)                                                                         \
    static ptrdiff_t name(ptrdiff_t count, void *const *rows, int options, ht_outcome *outcome)

#define HT_KERNEL(types, name, inputs, result_kind, formula)                                       \
    HT_IF_##types(HT_SIGNATURE(ht_each_##name) {                                                   \
        ht_context c = ht_new_context(options);                                                    \
        HT_LOOP(inputs, result_kind, ht_no_lanes(), formula)                                       \
    })

#define HT_KERNEL1(types, name, A, R) HT_KERNEL(types, name, 1, R, ht_op_##name(HT_READ(0, A), &c))
#define HT_KERNEL2(types, name, A, B, R)                                                           \
    HT_KERNEL(types, name, 2, R, ht_op_##name(HT_READ(0, A), HT_READ(1, B), &c))
#define HT_KERNEL3(types, name, A, B, C, R)                                                        \
    HT_KERNEL(types, name, 3, R, ht_op_##name(HT_READ(0, A), HT_READ(1, B), HT_READ(2, C), &c))
#define HT_KERNEL4(types, name, A, B, C, D, R)                                                     \
    HT_KERNEL(types, name, 4, R,                                                                   \
              ht_op_##name(HT_READ(0, A), HT_READ(1, B), HT_READ(2, C), HT_READ(3, D), &c))

/* The second kernel makes its matrix once, for all the points. */
#define HT_APPLY_KERNELS(types, name, A)                                                           \
    HT_KERNEL(types, name, 2, vec3, ht_move(ht_op_##name(HT_READ(0, A), &c), HT_READ(1, point)))   \
    HT_IF_##types(HT_SIGNATURE(ht_fixed_##name) {                                                  \
        ht_context c = ht_new_context(options);                                                    \
        ht_num shared[HT_MAX_COLUMNS];                                                             \
        const ht_motion motion =                                                                   \
            ht_op_##name(ht_read_##A(ht_fetch_shared(rows[0], HT_COLUMNS_##A, shared), &c), &c);   \
        const ht_mask gaps = c.gaps;                                                               \
        HT_LOOP(2, vec3, gaps, ht_move(motion, HT_READ(1, point)))                                 \
    })

HT_OPERATIONS(HT_KERNEL1, HT_KERNEL2, HT_KERNEL3, HT_KERNEL4, HT_APPLY_KERNELS)

#define HT_EACH(types, name, ...) HT_IF_##types([HT_OP_##name] = ht_each_##name, )
#define HT_FIXED(types, name, ...) HT_IF_##types([HT_OP_##name] = ht_fixed_##name, )
#define HT_NONE(...)

const ht_kernels HT_JOIN(HT_JOIN(ht_kernels_, HT_PATH), HT_PICK(_64, _32)) = {
    HT_LANES,
    {HT_OPERATIONS(HT_EACH, HT_EACH, HT_EACH, HT_EACH, HT_EACH)},
    {HT_OPERATIONS(HT_NONE, HT_NONE, HT_NONE, HT_NONE, HT_FIXED)},
};
