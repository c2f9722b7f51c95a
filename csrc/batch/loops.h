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

/* Gives what `ahead` holds, and refills it with the next vector, or with this one if it is the
 * last. The formula then need not wait for its loads behind the stores of the vector before. */
HT_INLINE const ht_num *ht_fetch_early(const void *rows, ptrdiff_t row, ptrdiff_t count, int width,
                                       ht_num *columns, ht_num *ahead)
{
    HT_UNROLL
    for (int i = 0; i < width; i++)
        columns[i] = ahead[i];
    ht_fetch(rows, row + 2 * HT_LANES <= count ? row + HT_LANES : row, width, ahead);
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

/* Gives packed rows the signs of `pattern`, which is one vector of rows. NaN passes as it is. */
HT_INLINE ptrdiff_t ht_flip_signs(ptrdiff_t count, void *const *rows, const HT_REAL *pattern,
                                  int width)
{
    const char *const in = (const char *)rows[0];
    char *const out = (char *)rows[1];
    const size_t bytes = (size_t)width * sizeof(ht_num);
    ht_num signs, x;
    for (size_t at = 0; at < (size_t)(count / HT_LANES) * bytes; at += bytes) {
        HT_UNROLL
        for (size_t k = 0; k < bytes; k += sizeof x) {
            memcpy(&signs, (const char *)pattern + k, sizeof x);
            memcpy(&x, in + at + k, sizeof x);
            x = ht_select(ht_and(ht_less(signs, ht_splat(0)), ht_equal(x, x)), -x, x);
            memcpy(out + at + k, &x, sizeof x);
        }
    }
    return count / HT_LANES * HT_LANES;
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

enum { HT_SPECIALIZED HT_SPECIALIZED_END };

/* Defines the kernel ht_FORM_NAME, whose body follows. */
#define HT_KERNEL(form, name)                                                                      \
    HT_INLINE ptrdiff_t ht_body_##form##_##name(ptrdiff_t, void *const *, int, ht_outcome *);      \
    static ptrdiff_t ht_##form##_##name(ptrdiff_t count, void *const *rows, int options,           \
                                        ht_outcome *outcome)                                       \
    {                                                                                              \
        if (options & HT_SPECIALIZED_##name)                                                       \
            return ht_body_##form##_##name(count, rows, options | HT_SPECIALIZED_##name, outcome); \
        return ht_body_##form##_##name(count, rows, options & ~HT_SPECIALIZED_##name, outcome);    \
    }                                                                                              \
    HT_INLINE ptrdiff_t ht_body_##form##_##name(ptrdiff_t count, void *const *rows, int options,   \
                                                ht_outcome *outcome)

#define HT_EACH(name, inputs, result_kind, formula)                                                \
    HT_KERNEL(each, name)                                                                          \
    {                                                                                              \
        ht_context c = ht_new_context(options);                                                    \
        HT_LOOP(inputs, result_kind, ht_no_lanes(), formula)                                       \
    }

/* The kernel for a first input that all the rows share. `setup` uses it, as `first`, only once. */
#define HT_FIXED(name, inputs, A, result_kind, setup, formula)                                     \
    HT_KERNEL(fixed, name)                                                                         \
    {                                                                                              \
        ht_context c = ht_new_context(options);                                                    \
        ht_num space[HT_COLUMNS_##A];                                                              \
        const ht_num *first = ht_fetch_shared(rows[0], HT_COLUMNS_##A, space);                     \
        setup;                                                                                     \
        const ht_mask gaps = c.gaps;                                                               \
        HT_LOOP(inputs, result_kind, gaps, formula)                                                \
    }

/* The kinds of line in the table, each with its number of inputs. */

#define HT_FETCH_ONLY_INPUT                                                                        \
    (early ? ht_fetch_early(in[0], row, count, width, columns[0], ahead)                           \
           : ht_fetch(in[0], row, width, columns[0]))

/* Reading early pays where the stores outnumber the loads. Elsewhere it only takes up registers. */
#define HT_LINE_plain1(name, A, R)                                                                 \
    HT_KERNEL(each, name)                                                                          \
    {                                                                                              \
        const int width = HT_COLUMNS_##A, early = HT_LANES > 1 && width < HT_COLUMNS_##R;          \
        ht_context c = ht_new_context(options);                                                    \
        ht_num ahead[HT_COLUMNS_##A];                                                              \
        if (count < HT_LANES)                                                                      \
            return ht_report(&c, 0, outcome);                                                      \
        if (early)                                                                                 \
            ht_fetch(rows[0], 0, width, ahead);                                                    \
        HT_LOOP(1, R, ht_no_lanes(), ht_op_##name(ht_read_##A(HT_FETCH_ONLY_INPUT, &c), &c))       \
    }
#define HT_LINE_plain2(name, A, B, R)                                                              \
    HT_EACH(name, 2, R, ht_op_##name(HT_READ(0, A), HT_READ(1, B), &c))
#define HT_LINE_plain3(name, A, B, C, R)                                                           \
    HT_EACH(name, 3, R, ht_op_##name(HT_READ(0, A), HT_READ(1, B), HT_READ(2, C), &c))
#define HT_LINE_plain4(name, A, B, C, D, R)                                                        \
    HT_EACH(name, 4, R,                                                                            \
            ht_op_##name(HT_READ(0, A), HT_READ(1, B), HT_READ(2, C), HT_READ(3, D), &c))

/* The point is written as a vec3, so that a gap in the motion shows. */
#define HT_LINE_motion2(name, A, B, R)                                                             \
    HT_EACH(name, 2, vec3, ht_move(ht_op_##name(HT_READ(0, A), &c), HT_READ(1, B)))                \
    HT_FIXED(name, 2, A, vec3, const ht_motion motion = ht_op_##name(ht_read_##A(first, &c), &c),  \
             ht_move(motion, HT_READ(1, B)))

/* A shared motion with no anchor gets a loop of its own, since this one is short enough for a
 * single test to show. */
#define HT_LINE_anchored2(name, A, B, R)                                                           \
    HT_EACH(name, 2, vec3, ht_move_anchored(ht_op_##name(HT_READ(0, A), &c), HT_READ(1, B)))       \
    HT_KERNEL(fixed, name)                                                                         \
    {                                                                                              \
        ht_context c = ht_new_context(options);                                                    \
        ht_num space[HT_COLUMNS_##A];                                                              \
        const ht_num *first = ht_fetch_shared(rows[0], HT_COLUMNS_##A, space);                     \
        const ht_anchored m = ht_op_##name(ht_read_##A(first, &c), &c);                            \
        const ht_mask gaps = c.gaps;                                                               \
        if (m.is_anchored) {                                                                       \
            HT_LOOP(2, vec3, gaps, ht_move_anchored(m, HT_READ(1, B)))                             \
        } else {                                                                                   \
            HT_LOOP(2, vec3, gaps, ht_move(m.motion, HT_READ(1, B)))                               \
        }                                                                                          \
    }

#define HT_LINE_shared2(name, A, B, R)                                                             \
    HT_LINE_plain2(name, A, B, R)                                                                  \
        HT_FIXED(name, 2, A, R, const ht_##A shared = ht_read_##A(first, &c),                      \
                 ht_op_##name(shared, HT_READ(1, B), &c))
#define HT_LINE_shared3(name, A, B, C, R)                                                          \
    HT_LINE_plain3(name, A, B, C, R)                                                               \
        HT_FIXED(name, 3, A, R, const ht_##A shared = ht_read_##A(first, &c),                      \
                 ht_op_##name(shared, HT_READ(1, B), HT_READ(2, C), &c))

/* The formula, on a row of ones, tells which signs it flips. */
#define HT_LINE_signs1(name, A, R)                                                                 \
    HT_KERNEL(each, name)                                                                          \
    {                                                                                              \
        ht_context c = ht_new_context(options);                                                    \
        if (HT_LANES > 1 && !(options & HT_REFUSE_GAPS)) {                                         \
            ht_num ones[HT_COLUMNS_##A], signs[HT_MAX_COLUMNS];                                    \
            HT_REAL pattern[HT_COLUMNS_##R * HT_LANES];                                            \
            HT_UNROLL                                                                              \
            for (int i = 0; i < HT_COLUMNS_##A; i++)                                               \
                ones[i] = ht_splat(1);                                                             \
            ht_write_##R(signs, ht_op_##name(ht_read_##A(ones, &c), &c), &c);                      \
            ht_store_columns(pattern, HT_COLUMNS_##R, signs);                                      \
            return ht_report(&c, ht_flip_signs(count, rows, pattern, HT_COLUMNS_##R), outcome);    \
        }                                                                                          \
        HT_LOOP(1, R, ht_no_lanes(), ht_op_##name(HT_READ(0, A), &c))                              \
    }

#define HT_KERNELS(line, types, ...) HT_IF_##types(HT_LINE_##line(__VA_ARGS__))
HT_OPERATIONS(HT_KERNELS)

#define HT_FIXED_plain1(name) NULL
#define HT_FIXED_plain2(name) NULL
#define HT_FIXED_plain3(name) NULL
#define HT_FIXED_plain4(name) NULL
#define HT_FIXED_signs1(name) NULL
#define HT_FIXED_motion2(name) ht_fixed_##name
#define HT_FIXED_anchored2(name) ht_fixed_##name
#define HT_FIXED_shared2(name) ht_fixed_##name
#define HT_FIXED_shared3(name) ht_fixed_##name

#define HT_EACH_ENTRY(line, types, name, ...) HT_IF_##types([HT_OP_##name] = ht_each_##name, )
#define HT_FIXED_ENTRY(line, types, name, ...)                                                     \
    HT_IF_##types([HT_OP_##name] = HT_FIXED_##line(name), )

extern const struct ht_tree_kernels HT_OF_PATH(ht_tree_kernels);
extern const struct ht_frame_kernels HT_OF_PATH(ht_frame_kernels);
extern const struct ht_solver_kernels HT_OF_PATH(ht_solver_kernels);

const ht_kernels HT_OF_PATH(ht_kernels) = {HT_LANES,
                                           {HT_OPERATIONS(HT_EACH_ENTRY)},
                                           {HT_OPERATIONS(HT_FIXED_ENTRY)},
                                           &HT_OF_PATH(ht_tree_kernels),
                                           &HT_OF_PATH(ht_frame_kernels),
                                           HT_PICK(&HT_OF_PATH(ht_solver_kernels), NULL)};
