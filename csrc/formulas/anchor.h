/* Moving points that lie near the one which goes to the origin, far from where they started.
 * There turn p + shift cancels, and turn (p - anchor) does not. */
#ifndef HT_FORMULAS_ANCHOR_H
#define HT_FORMULAS_ANCHOR_H

#include "context.h"
#include "matrix.h"
#include "vector.h"

/* The point that a motion takes to the origin, as a sum. Zero stands for one that is not known. */
typedef struct {
    ht_vec3 high, low;
} ht_anchor;

typedef struct {
    ht_motion motion;
    ht_anchor anchor;
    ht_num limit;    /* a result below this has lost four bits or more beside the shift */
    ht_num reach;    /* how far from the anchor a point still gains by it */
    ht_num least;    /* a point within reach is larger than this, in x or else in y */
    int is_along_y;  /* which of the two that is */
    int is_anchored; /* if not, the anchor is never looked at */
} ht_anchored;

HT_INLINE ht_anchored ht_with_anchor(ht_motion motion, ht_anchor anchor)
{
    const ht_num x = ht_abs(anchor.high.x), y = ht_abs(anchor.high.y);
    const ht_num size = ht_largest(anchor.high);
    const int is_along_y = ht_any(ht_less(x, y));
    ht_anchored m = {motion,
                     anchor,
                     ht_largest(motion.shift) * ht_splat(1.0 / 16),
                     size * ht_splat(0.25),
                     (is_along_y ? y : x) - size * ht_splat(0.5),
                     is_along_y,
                     ht_any(ht_less(ht_splat(0), size))};
    return m;
}

HT_INLINE ht_anchored ht_anchored_at(ht_motion motion, ht_vec3 point, int is_anchored)
{
    ht_anchor anchor = {point, ht_fill(0)};
    ht_anchored m = ht_with_anchor(motion, anchor);
    m.is_anchored = is_anchored;
    return m;
}

/* Going forward, a shift under 512 costs a float32 result no more than about 1e-4. Such motions go
 * without an anchor, since a sensor's own cloud may reach as far, and would be slow to search. */
HT_INLINE ht_mask ht_is_far_shift(ht_vec3 shift)
{
    return ht_at_most(ht_splat(512), ht_largest(shift));
}

/* In float64, gives a high part that float32 holds exactly: Veltkamp's split, by 2^29 + 1. */
HT_INLINE ht_anchor ht_split(ht_vec3 point)
{
    ht_vec3 spread = ht_times(point, ht_splat(536870913));
    ht_vec3 high = ht_sub(spread, ht_sub(spread, point));
    ht_anchor anchor = {high, ht_sub(point, high)};
    return anchor;
}

HT_INLINE ht_vec3 ht_move_anchored(ht_anchored m, ht_vec3 p)
{
    ht_vec3 moved = ht_move(m.motion, p);
    /* One coordinate clears a sensor's own cloud, and need not wait for the products. */
    if (!m.is_anchored || !HT_RARELY(ht_any(ht_less(m.least, ht_abs(m.is_along_y ? p.y : p.x)))))
        return moved;
    /* Two of the result clear nearly every other point, and the third would slow them all. */
    ht_mask cancelled = ht_less(ht_max(ht_abs(moved.x), ht_abs(moved.y)), m.limit);
    if (HT_RARELY(ht_any(cancelled))) {
        ht_vec3 offset = ht_sub(ht_sub(p, m.anchor.high), m.anchor.low);
        cancelled = ht_and(cancelled, ht_less(ht_abs(moved.z), m.limit));
        /* Under a block that flattens space, a point far from the anchor can cancel too. */
        cancelled = ht_and(cancelled, ht_less(ht_largest(offset), m.reach));
        moved =
            ht_select_vec(cancelled, ht_plain_zeros(ht_transform(m.motion.turn, offset)), moved);
    }
    return moved;
}

#endif
