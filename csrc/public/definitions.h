/* The functions of halfturn.h in one float type. The includer defines HT_BITS, HT_PRIVATE and
 * HT_PUBLIC; this file leaves no macro behind, not even those. */
#include "private_names.h"

#include "../formulas/all.h"

/* Results wait in a local row until now, so a destination may be an input and survives failure. */
#define HT_DELIVER_ROW HT_PRIVATE(ht_deliver_row)
HT_INLINE int HT_DELIVER_ROW(const HT_REAL *result, int width, const ht_context *c, HT_REAL *out)
{
    if (HT_RARELY(c->gaps) && c->options & HT_REFUSE_GAPS)
        return HT_GAP;
    if (HT_RARELY(c->status != HT_OK))
        return c->status;
    HT_UNROLL
    for (int i = 0; i < width; i++)
        out[i] = result[i];
    return HT_OK;
}

#define HT_DELIVER_FLAG HT_PRIVATE(ht_deliver_flag)
HT_INLINE int HT_DELIVER_FLAG(const HT_REAL *result, int width, const ht_context *c, int *out)
{
    HT_REAL flag = 0;
    const int status = HT_DELIVER_ROW(result, width, c, &flag);
    if (status == HT_OK)
        *out = flag > 0;
    return status;
}

#define HT_LIST(...) __VA_ARGS__

/* The form without options. `parameters` and `arguments` are the inputs, in parentheses. */
#define HT_PLAIN(name, parameters, arguments, destination, out)                                    \
    static inline int HT_PUBLIC(name)(HT_LIST parameters, destination)                             \
    {                                                                                              \
        return HT_PUBLIC(name##_ex)(HT_LIST arguments, 0, out);                                    \
    }

/* Both forms, for a formula whose result is a row of this kind and width. It reads its rows with
 * the context `in`. Where `may_have_gaps` is false, what they note there is dead code.
 * `has_axes` reads a sequence of Euler axes into the options, if the function takes one. */
#define HT_DEFINE(name, parameters, arguments, has_axes, destination, out, kind, width, delivery,  \
                  may_have_gaps, formula)                                                          \
    HT_INLINE int HT_PRIVATE(name)(HT_LIST parameters, int options, int find_gaps, destination)    \
    {                                                                                              \
        if (!(has_axes))                                                                           \
            return HT_BAD_SEQUENCE;                                                                \
        ht_context c = ht_new_context(options), ignored = c, *in = find_gaps ? &c : &ignored;      \
        HT_REAL result[width];                                                                     \
        ht_write_##kind(result, formula, &c);                                                      \
        return HT_DELIVER_##delivery(result, width, &c, out);                                      \
    }                                                                                              \
    HT_INLINE int HT_PUBLIC(name##_ex)(HT_LIST parameters, int options, destination)               \
    {                                                                                              \
        return may_have_gaps ? HT_PRIVATE(name)(HT_LIST arguments, options, 1, out)                \
                             : HT_PRIVATE(name)(HT_LIST arguments, options, 0, out);               \
    }                                                                                              \
    HT_PLAIN(name, parameters, arguments, destination, out)

/* The cheapest formulas test a quaternion's length anyway, and NaN fails that test. Making it first
 * saves the search for gaps, and the compiler drops the formula's own. Where lengths are not
 * tested, a look for NaN in a product takes half as long as one in its factors. */
#define HT_ODD(q)                                                                                  \
    HT_RARELY(options &HT_ASSUME_VALID ? ht_has_nan((q).v, (q).w) : ht_badly_scaled(q))
#define HT_UNLESS_VALID(p) (!(options & HT_ASSUME_VALID) || HT_RARELY(ht_has_nan((p).t, (p).q.w)))
#define HT_POSE(row) ht_placed(HT_QUAT((row) + 3), ht_vec((row)[0], (row)[1], (row)[2]))
#define HT_QUAT(row) ht_ordered_quat(row, options)

#include "functions.h"

/* This one picks its formula by the number of axes. */

/* clang-format off */
HT_INLINE int HT_PUBLIC(ht_quat_from_euler_ex)(const char *seq, const HT_REAL *angles, int options,
                                               HT_REAL out[4])
{
    const int axes = ht_private_read_sequence(seq, &options);
    if (axes == 0)
        return HT_BAD_SEQUENCE;
    ht_context c = ht_new_context(options);
    HT_REAL result[4];
    const ht_quat q = axes == 3   ? ht_op_quat_from_euler(ht_read_vec3(angles, &c), &c)
                      : axes == 2 ? ht_op_quat_from_euler2(ht_read_vec2(angles, &c), &c)
                                  : ht_op_quat_from_angle(ht_read_number(angles, &c), &c);
    ht_write_quat(result, q, &c);
    return HT_DELIVER_ROW(result, 4, &c, out);
}
HT_PLAIN(ht_quat_from_euler, (const char *seq, const HT_REAL *angles), (seq, angles), HT_REAL q[4], q)
/* clang-format on */

#undef HT_QUAT
#undef HT_POSE
#undef HT_UNLESS_VALID
#undef HT_ODD
#undef HT_DEFINE
#undef HT_PLAIN
#undef HT_LIST
#undef HT_DELIVER_FLAG
#undef HT_DELIVER_ROW
#undef HT_PUBLIC
#undef HT_PRIVATE
#undef HT_BITS
#include "private_names.h"
