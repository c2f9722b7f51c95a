/* The one walk down a robot, over the lanes that the includer has chosen. Forward kinematics, its
 * derivatives and the solver all place their links with it. */
#ifndef HT_ROBOTS_WALK_H
#define HT_ROBOTS_WALK_H

#include "../formulas/all.h"
#include "robots.h"

HT_INLINE ht_vec3 ht_shared_vec(const double *v)
{
    return ht_vec(ht_splat(v[0]), ht_splat(v[1]), ht_splat(v[2]));
}

/* By way of memory, a vector would wait for the stores of its lanes. */
#if HT_LANES > 1
#define HT_LANE(x, lane) (x)[lane]
#else
#define HT_LANE(x, lane) (x)
#endif

/* One number of each row. */
HT_INLINE ht_num ht_gather(const HT_REAL *rows, int stride)
{
    ht_num x = ht_splat(0);
    HT_UNROLL
    for (int lane = 0; lane < HT_LANES; lane++)
        HT_LANE(x, lane) = rows[lane * stride];
    return x;
}

HT_INLINE ht_num ht_joint_value(const ht_drive *drive, const HT_REAL *q, int lanes_apart,
                                int columns_apart)
{
    return ht_gather(q + drive->column * columns_apart, lanes_apart) * ht_splat(drive->multiplier) +
           ht_splat(drive->offset);
}

/* The cosine and sine of half a joint's angle. */
HT_INLINE ht_vec2 ht_half_circle(ht_num angle)
{
    const ht_num h = angle * ht_splat(0.5);
    const ht_mask others = ht_out_of_reach(h * h);
    ht_vec2 half = ht_cos_sinc(h * h);
    half.y = half.y * h;
    return ht_any(others) ? ht_select_pair(others, ht_cos_sin(h, 0), half) : half;
}

/* A vector of configurations, with the half-angles of one group of its revolute joints. Each sine
 * is a long chain of operations, and a group of them can overlap. */
typedef struct {
    const HT_REAL *q;
    int first; /* of the group */
    ht_num cosines[HT_GROUP], sines[HT_GROUP];
} ht_angles;

HT_OUT_OF_LINE void ht_fill_group(const ht_job *job, int first, ht_angles *angles)
{
    const ht_selection *const selection = (const ht_selection *)job->tables;
    const ht_tree *const tree = selection->tree;
    const ht_hinge *const hinges = tree->hinges + first;
    const int count = tree->hinge_count - first < HT_GROUP ? tree->hinge_count - first : HT_GROUP;
    angles->first = first;
#if HT_LANES == 1
    job->path->vector[job->type]->robots->half_circles(hinges, count, angles->q, angles->cosines,
                                                       angles->sines);
#else
    int wanted[HT_GROUP], found = 0;
    for (int i = 0; i < count; i++) {
        const ht_link *const link = hinges[i].link;
        if (link <= selection->targets[selection->count - 1].link &&
            link + link->node.size > selection->targets[0].link) {
            angles->sines[i] = ht_joint_value(&hinges[i].drive, angles->q, tree->joint_count, 1);
            wanted[found++] = i;
        }
    }
    for (int k = 0; k < found; k++) {
        const ht_vec2 half = ht_half_circle(angles->sines[wanted[k]]);
        angles->cosines[wanted[k]] = half.x;
        angles->sines[wanted[k]] = half.y;
    }
#endif
}

/* A configuration in each lane, as a walk reads it. */
typedef struct {
    const HT_REAL *q;
    int lanes_apart, columns_apart;
    const ht_num *cosines, *sines; /* of half of each hinge's angle */
    const ht_job *job;
    ht_angles *group; /* unless null, it holds them, and the walk fills it as it goes */
} ht_joints;

/* For a job's packed rows of `count` joints. */
HT_INLINE ht_joints ht_joints_of_rows(const ht_job *job, int count, ht_angles *group)
{
    return (ht_joints){group->q, count, 1, group->cosines, group->sines, job, group};
}

HT_INLINE ht_vec2 ht_half_circle_of(const ht_link *link, ht_joints joints)
{
    int i = link->hinge;
    if (joints.group != NULL) {
        if (HT_RARELY(i >= joints.group->first + HT_GROUP))
            ht_fill_group(joints.job, i / HT_GROUP * HT_GROUP, joints.group);
        i -= joints.group->first;
    }
    return ht_pair(joints.cosines[i], joints.sines[i]);
}

/* q times the quaternion (sine * vector, cosine). Most turns of a robot are about x, y or z, which
 * takes a third of the operations. */
HT_INLINE ht_quat ht_then_turn(ht_quat q, int axis, const double *vector, ht_vec2 half)
{
    const ht_context c = ht_new_context(0);
    if (axis == 2)
        return ht_then_about(q, 2, half, &c);
    if (axis == 1)
        return ht_then_about(q, 1, half, &c);
    if (axis == 0)
        return ht_then_about(q, 0, half, &c);
    return ht_multiply(q, ht_turn_about(ht_shared_vec(vector), half));
}

/* The pose of a link from that of its parent. Below a gap, w is NaN. */
HT_INLINE ht_pose ht_place_link(ht_pose pose, const ht_link *link, ht_joints joints)
{
    if (link->shifts) {
        ht_vec3 shift = ht_shared_vec(link->origin);
        if (link->kind == HT_PRISMATIC_JOINT) {
            const ht_num slide =
                ht_joint_value(&link->drive, joints.q, joints.lanes_apart, joints.columns_apart);
            shift = ht_add(shift, ht_times(ht_shared_vec(link->motion), slide));
            if (HT_RARELY(ht_any(ht_either_nan(slide, slide))))
                pose.q.w = ht_select(ht_either_nan(slide, slide), slide, pose.q.w);
        }
        pose.t = ht_add(pose.t, ht_rotate_by_unit(pose.q, shift));
    }
    if (link->origin_axis != HT_NO_AXIS) {
        const ht_vec2 half = ht_pair(ht_splat(link->origin[6]), ht_splat(link->origin_sine));
        pose.q = ht_then_turn(pose.q, link->origin_axis, link->origin + 3, half);
    }
    if (link->kind == HT_REVOLUTE_JOINT) {
        const ht_vec2 half = ht_half_circle_of(link, joints);
        pose.q = ht_then_turn(pose.q, link->joint_axis, link->motion, half);
    }
    if (link->renormalizes)
        pose.q = ht_renormalize(pose.q);
    return pose;
}

/* The first link from `link` on that is `target` or lies above it. */
HT_INLINE const ht_link *ht_towards(const ht_link *target, const ht_link *link)
{
    while (link + link->node.size <= target)
        link += link->node.size;
    return link;
}

/* Places the next link of a walk to several targets. `pose` is that of the link before, and `slots`
 * has room for HT_SLOTS poses. */
HT_INLINE ht_pose ht_walk_on(ht_pose pose, ht_pose *slots, const ht_link *link, ht_joints joints)
{
    if (link->node.parent >= 0)
        pose = slots[link->node.parent];
    pose = ht_place_link(pose, link, joints);
    if (link->node.slot >= 0)
        slots[link->node.slot] = pose;
    return pose;
}

/* A joint's axis where it now lies. Its length is the joint's multiplier. */
typedef struct {
    ht_vec3 axis, through;
} ht_line;

HT_INLINE ht_line ht_joint_line(const ht_link *link, ht_pose pose)
{
    const ht_line line = {ht_rotate_by_unit(pose.q, ht_shared_vec(link->axis)), pose.t};
    return line;
}

/* The joint's column of the aligned Jacobian of a link below it, which lies at `point`. */
HT_INLINE ht_twist ht_joint_twist(const ht_link *link, ht_line line, ht_vec3 point)
{
    ht_twist twist = {ht_fill(0), line.axis};
    if (link->kind == HT_REVOLUTE_JOINT) {
        twist.angular = line.axis;
        twist.linear = ht_cross(line.axis, ht_sub(point, line.through));
    }
    return twist;
}

#endif
