/* What an operation is told, and what it reports. */
#ifndef HT_FORMULAS_CONTEXT_H
#define HT_FORMULAS_CONTEXT_H

/* The includer may have chosen other lanes. */
#ifndef HT_LANES
#include "../lanes/scalar.h"
#endif

typedef struct {
    ht_mask gaps; /* lanes whose input holds NaN: they cannot fail, and give NaN */
    int options;
    int status;      /* the first failure in any lane */
    int gimbal_lock; /* whether any lane met it */
} ht_context;

HT_INLINE ht_context ht_new_context(int options)
{
    ht_context c = {ht_no_lanes(), options, HT_OK, 0};
    return c;
}

/* The caller vouches for rotations, so nothing is checked or normalised. */
HT_INLINE int ht_assumes_valid(const ht_context *c) { return c->options & HT_ASSUME_VALID; }

HT_INLINE void ht_fail(ht_context *c, ht_mask where, int status)
{
    if (HT_RARELY(ht_any(where)) && ht_any(ht_and(where, ht_not(c->gaps))) && c->status == HT_OK)
        c->status = status;
}

HT_INLINE ht_mask ht_not_finite(ht_num magnitude)
{
    return ht_not(ht_at_most(magnitude, ht_splat(HT_LARGEST)));
}

HT_INLINE void ht_require_finite(ht_num x, ht_context *c)
{
    ht_fail(c, ht_not_finite(ht_abs(x)), HT_INFINITE);
}

#endif
