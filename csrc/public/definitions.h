/* The functions of halfturn.h in one float type. The includer defines HT_BITS, HT_PRIVATE and
 * HT_PUBLIC; this file leaves no macro behind, not even those. */
#include "private_names.h"

#include "../formulas/all.h"

/* Where the number at `place` in a row-major matrix lies in a column-major one. */
#define HT_BY_COLUMNS(place, height, width) ((place) % (width) * (height) + (place) / (width))

/* A caller's row, in the order and the type that the formulas read. Only a matrix has a height. */
#define HT_FETCH HT_PRIVATE(ht_fetch)
HT_INLINE const ht_num *HT_FETCH(const HT_REAL *row, int height, int width, int options, ht_num *to)
{
    if (height > 1 && options & HT_COLUMN_MAJOR) {
        HT_UNROLL
        for (int i = 0; i < height * width; i++)
            to[i] = row[HT_BY_COLUMNS(i, height, width)];
    } else {
        ht_load_columns(row, height * width, to);
    }
    return to;
}

/* Results wait in a local row until now, so a destination may be an input and survives failure. */
#define HT_DELIVER_ROW HT_PRIVATE(ht_deliver_row)
HT_INLINE int HT_DELIVER_ROW(ht_num *result, int height, int width, const ht_context *c,
                             HT_REAL *out)
{
    if (HT_RARELY(c->gaps) && c->options & HT_REFUSE_GAPS)
        return HT_GAP;
    if (HT_RARELY(c->status != HT_OK))
        return c->status;
    if (height > 1 && c->options & HT_COLUMN_MAJOR) {
        HT_UNROLL
        for (int i = 0; i < height * width; i++)
            out[HT_BY_COLUMNS(i, height, width)] = result[i];
    } else {
        ht_store_columns(out, height * width, result);
    }
    return HT_OK;
}

#define HT_DELIVER_FLAG HT_PRIVATE(ht_deliver_flag)
HT_INLINE int HT_DELIVER_FLAG(ht_num *result, int height, int width, const ht_context *c, int *out)
{
    HT_REAL flag = 0;
    const int status = HT_DELIVER_ROW(result, height, width, c, &flag);
    if (status == HT_OK)
        *out = flag > 0;
    return status;
}

#define HT_LIST(...) __VA_ARGS__

/* The form with options is always inlined where it can be, so that constant ones cost nothing. */
#ifdef HT_EXPORT
#define HT_WITH_OPTIONS HT_PRIVATE_API
#else
#define HT_WITH_OPTIONS HT_INLINE
#endif

/* Both public forms of HT_PRIVATE(name). `parameters` and `arguments` are the inputs, in
 * parentheses. */
#define HT_PUBLISH(name, parameters, arguments, destination, out)                                  \
    HT_WITH_OPTIONS int HT_PUBLIC(name##_ex)(HT_LIST parameters, int options, destination)         \
    {                                                                                              \
        return HT_PRIVATE(name)(HT_LIST arguments, options, out);                                  \
    }                                                                                              \
    HT_PRIVATE_API int HT_PUBLIC(name)(HT_LIST parameters, destination)                            \
    {                                                                                              \
        return HT_PRIVATE(name)(HT_LIST arguments, 0, out);                                        \
    }

/* A function whose inputs hold `count` numbers in all, and whose result is a row of this kind and
 * size. The formula fetches its rows into `given`, and reads them with the context `in`. Where
 * `may_have_gaps` is false, what they note there is dead code. `has_axes` reads a sequence of Euler
 * axes into the options, if the function takes one. */
#define HT_DEFINE(name, parameters, arguments, count, has_axes, destination, out, kind, height,    \
                  width, delivery, may_have_gaps, formula)                                         \
    HT_INLINE int HT_PRIVATE(name##_row)(HT_LIST parameters, int options, int find_gaps,           \
                                         destination)                                              \
    {                                                                                              \
        if (!(has_axes))                                                                           \
            return HT_BAD_SEQUENCE;                                                                \
        ht_context c = ht_new_context(options), ignored = c, *in = find_gaps ? &c : &ignored;      \
        ht_num given[count], result[height * width];                                               \
        ht_write_##kind(result, formula, &c);                                                      \
        return HT_DELIVER_##delivery(result, height, width, &c, out);                              \
    }                                                                                              \
    HT_INLINE int HT_PRIVATE(name)(HT_LIST parameters, int options, destination)                   \
    {                                                                                              \
        return may_have_gaps ? HT_PRIVATE(name##_row)(HT_LIST arguments, options, 1, out)          \
                             : HT_PRIVATE(name##_row)(HT_LIST arguments, options, 0, out);         \
    }                                                                                              \
    HT_PUBLISH(name, parameters, arguments, destination, out)

/* The cheapest formulas test a quaternion's length anyway, and NaN fails that test. Making it first
 * saves the search for gaps, and the compiler drops the formula's own. Where lengths are not
 * tested, a look for NaN in a product takes half as long as one in its factors. */
#define HT_ODD(q)                                                                                  \
    HT_RARELY(options &HT_ASSUME_VALID ? ht_has_nan((q).v, (q).w) : ht_badly_scaled(q))
#define HT_UNLESS_VALID(p) (!(options & HT_ASSUME_VALID) || HT_RARELY(ht_has_nan((p).t, (p).q.w)))
#define HT_POSE(row) ht_placed(HT_QUAT((row) + 3), ht_vec((row)[0], (row)[1], (row)[2]))
#define HT_QUAT(row) HT_PRIVATE(ht_fetch_quat)(row, options)
HT_INLINE ht_quat HT_PRIVATE(ht_fetch_quat)(const HT_REAL *row, int options)
{
    const ht_num given[4] = {row[0], row[1], row[2], row[3]};
    return ht_ordered_quat(given, options);
}

#include "functions.h"

/* This one picks its formula by the number of axes. */

/* clang-format off */
HT_INLINE int HT_PRIVATE(ht_quat_from_euler)(const char *seq, const HT_REAL *angles, int options,
                                             HT_REAL out[4])
{
    const int axes = ht_private_read_sequence(seq, &options);
    if (axes == 0)
        return HT_BAD_SEQUENCE;
    ht_context c = ht_new_context(options);
    const ht_num given[3] = {angles[0], axes > 1 ? angles[1] : 0, axes > 2 ? angles[2] : 0};
    ht_num result[4];
    const ht_quat q = axes == 3   ? ht_op_quat_from_euler(ht_read_vec3(given, &c), &c)
                      : axes == 2 ? ht_op_quat_from_euler2(ht_read_vec2(given, &c), &c)
                                  : ht_op_quat_from_angle(ht_read_number(given, &c), &c);
    ht_write_quat(result, q, &c);
    return HT_DELIVER_ROW(result, 1, 4, &c, out);
}
HT_PUBLISH(ht_quat_from_euler, (const char *seq, const HT_REAL *angles), (seq, angles), HT_REAL q[4], q)
/* clang-format on */

#undef HT_QUAT
#undef HT_POSE
#undef HT_UNLESS_VALID
#undef HT_ODD
#undef HT_DEFINE
#undef HT_PUBLISH
#undef HT_WITH_OPTIONS
#undef HT_LIST
#undef HT_DELIVER_FLAG
#undef HT_DELIVER_ROW
#undef HT_FETCH
#undef HT_BY_COLUMNS
#undef HT_PUBLIC
#undef HT_PRIVATE
#undef HT_BITS
#include "private_names.h"
