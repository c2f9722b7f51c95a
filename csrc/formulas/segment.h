/* The way from one pose to the next, worked out once so that each place on it is cheap. */
#ifndef HT_FORMULAS_SEGMENT_H
#define HT_FORMULAS_SEGMENT_H

#include "context.h"
#include "pose.h"
#include "quaternion.h"
#include "rotvec.h"
#include "screw.h"
#include "vector.h"

/* The turn is in the frame of the start. So is the linear part under HT_SCREW. Otherwise that is
 * the straight step between the two positions. */
typedef struct {
    ht_pose start;
    ht_screw way;
} ht_segment;

HT_INLINE ht_segment ht_op_transform_segment(ht_pose a, ht_pose b, ht_context *c)
{
    ht_segment segment;
    segment.start = a;
    if (c->options & HT_SCREW) {
        segment.way = ht_unscrew(ht_seen_from(a, b), c);
    } else {
        segment.way.turn = ht_to_axis_angle(ht_multiply(ht_conjugate(a.q), b.q), 0, c);
        segment.way.linear = ht_sub(b.t, a.t);
    }
    return segment;
}

HT_INLINE ht_segment ht_op_unit_segment(ht_quat p, ht_quat q, ht_context *c)
{
    c->options &= ~HT_SCREW;
    return ht_op_transform_segment(ht_placed(p, ht_fill(0)), ht_placed(q, ht_fill(0)), c);
}

HT_INLINE ht_quat ht_turned_along(ht_segment segment, ht_num fraction, ht_context *c)
{
    return ht_multiply(segment.start.q, ht_turn_times(segment.way.turn, fraction, c));
}

HT_INLINE ht_pose ht_along(ht_segment segment, ht_num fraction, ht_context *c)
{
    if (c->options & HT_SCREW)
        return ht_chain(segment.start, ht_screw_times(segment.way, fraction, c));
    return ht_placed(ht_turned_along(segment, fraction, c),
                     ht_add(segment.start.t, ht_times(segment.way.linear, fraction)));
}

HT_INLINE ht_quat ht_op_segment_rotation(ht_segment segment, ht_num fraction, ht_context *c)
{
    return ht_renormalize(ht_turned_along(segment, fraction, c));
}

HT_INLINE ht_pose ht_op_segment_transform(ht_segment segment, ht_num fraction, ht_context *c)
{
    ht_pose pose = ht_along(segment, fraction, c);
    return ht_placed(ht_renormalize(pose.q), pose.t);
}

HT_INLINE ht_vec3 ht_op_segment_apply(ht_segment segment, ht_num fraction, ht_vec3 point,
                                      ht_context *c)
{
    return ht_move(ht_motion_of(ht_along(segment, fraction, c)), point);
}

HT_INLINE ht_pose ht_op_pose_interpolate(ht_pose a, ht_pose b, ht_num t, ht_context *c)
{
    a = ht_checked_pose(a, c);
    return ht_unit_pose(ht_along(ht_op_transform_segment(a, ht_checked_pose(b, c), c), t, c));
}

#endif
