/* Between two samples of a track. At t = 0 the first comes back as it is, apart from its length. */
#ifndef HT_FORMULAS_SAMPLES_H
#define HT_FORMULAS_SAMPLES_H

#include "context.h"
#include "pose.h"
#include "quaternion.h"
#include "rotvec.h"
#include "segment.h"
#include "vector.h"

HT_INLINE ht_quat ht_unless_at_start(ht_quat between, ht_quat start, ht_num t, ht_context *c)
{
    if (ht_any(ht_is_zero(t)))
        between = ht_select_quat(ht_is_zero(t), ht_op_unit_restore(start, c), between);
    return between;
}

HT_INLINE ht_quat ht_op_quat_between_samples(ht_quat p, ht_quat q, ht_num t, ht_context *c)
{
    return ht_unless_at_start(ht_op_quat_slerp(p, q, t, c), p, t, c);
}

HT_INLINE ht_pose ht_op_pose_between_samples(ht_pose a, ht_pose b, ht_num t, ht_context *c)
{
    const ht_pose between = ht_op_pose_interpolate(a, b, t, c);
    return ht_placed(ht_unless_at_start(between.q, a.q, t, c),
                     ht_select_vec(ht_is_zero(t), a.t, between.t));
}

#endif
