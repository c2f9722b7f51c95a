/* The kernels for trees, over the lanes that the includer has chosen. Each lane holds one
 * configuration. Their memory is a fixed amount of stack, whatever the size of the tree. */
#include "walk.h"

HT_INLINE void ht_scatter_add(HT_REAL *rows, int stride, ht_num x)
{
    HT_UNROLL
    for (int lane = 0; lane < HT_LANES; lane++)
        rows[lane * stride] += HT_LANE(x, lane);
}

/* Rows of a tree are long, and written out of order, so the CPU would not fetch them in time. This
 * asks for the `part`th vector of links in the rows that come next. */
HT_INLINE void ht_prefetch_links(const HT_REAL *rows, int stride, int part, int width)
{
#if HT_LANES > 1
    ht_prefetch(rows + (stride + part * width) * HT_LANES, width);
#else
    (void)rows, (void)stride, (void)part, (void)width;
#endif
}

HT_INLINE void ht_store_pose(HT_REAL *rows, int stride, ht_pose pose, const ht_context *c)
{
    ht_num columns[HT_COLUMNS_pose];
    ht_write_pose(columns, pose, c);
    ht_store_apart(rows, stride, HT_COLUMNS_pose, columns);
}

/* Here each lane holds another joint of one configuration. */
static void ht_half_circles(const ht_hinge *hinges, int count, const void *q, void *cosines,
                            void *sines)
{
    for (int first = 0; first < count; first += HT_LANES) {
        ht_num angles = ht_splat(0);
        HT_UNROLL
        for (int lane = 0; lane < HT_LANES; lane++) {
            const ht_drive *const drive = &hinges[first + lane].drive;
            HT_LANE(angles, lane) =
                ((const HT_REAL *)q)[drive->column] * (HT_REAL)drive->multiplier +
                (HT_REAL)drive->offset;
        }
        const ht_vec2 half = ht_half_circle(angles);
        memcpy((HT_REAL *)cosines + first, &half.x, sizeof half.x);
        memcpy((HT_REAL *)sines + first, &half.y, sizeof half.y);
    }
}

/* A vector of rows is checked before any of it is written. NaN passes, and excuses no infinity. */
HT_INLINE void ht_require_finite_rows(const HT_REAL *rows, int width, ht_context *c)
{
    ht_mask infinite = ht_no_lanes();
    for (int i = 0; i < width; i++) {
        ht_num x;
        memcpy(&x, rows + i * HT_LANES, sizeof x);
        infinite = ht_or(infinite, ht_less(ht_splat(HT_LARGEST), ht_abs(x)));
    }
    c->gaps = ht_no_lanes();
    ht_fail(c, infinite, HT_INFINITE);
}

/* The poses of the roots in a vector of rows. Without `bases`, they are the identity. */
HT_INLINE ht_pose ht_checked_root(const void *bases, ptrdiff_t row, ht_context *c)
{
    if (bases == NULL)
        return ht_identity_pose();
    ht_num columns[HT_COLUMNS_pose];
    ht_load_columns((const HT_REAL *)bases + row * HT_COLUMNS_pose, HT_COLUMNS_pose, columns);
    ht_pose base = ht_op_pose_normalize(ht_read_pose(columns, c), c);
    base.q.w = ht_select(c->gaps, ht_splat(HT_NAN), base.q.w);
    return base;
}

static ptrdiff_t ht_forward_rows(const ht_job *job, ptrdiff_t row, ptrdiff_t count,
                                 void *const *rows, int *status)
{
    const ht_selection selection = *(const ht_selection *)job->tables;
    const int joints = selection.tree->joint_count, stride = selection.count * HT_COLUMNS_pose;
    ht_context c = ht_new_context(job->options);
    ht_pose slots[HT_SLOTS];
    ht_angles angles;
    for (; row + HT_LANES <= count; row += HT_LANES) {
        const HT_REAL *const q = (const HT_REAL *)rows[0] + row * joints;
        HT_REAL *const out = (HT_REAL *)rows[job->operation->inputs] + row * stride;
        ht_require_finite_rows(q, joints, &c);
        ht_pose pose = ht_checked_root(job->operation->inputs > 1 ? rows[1] : NULL, row, &c);
        if (HT_RARELY(c.status != HT_OK))
            break;
        angles.q = q;
        angles.first = -HT_GROUP;
        const ht_link *link = selection.tree->links;
        for (int i = 0; i < selection.count; i++) {
            const ht_target target = selection.targets[i];
            for (; link <= target.link; link++) {
                link = ht_towards(target.link, link);
                pose = ht_walk_on(pose, slots, link, ht_joints_of_rows(job, joints, &angles));
            }
            c.gaps = ht_either_nan(pose.q.w, pose.q.w);
            ht_prefetch_links(out, stride, i, HT_COLUMNS_pose);
            ht_store_pose(out + target.place * HT_COLUMNS_pose, stride, pose, &c);
        }
    }
    *status = c.status;
    return row;
}

HT_INLINE int ht_in_body(const ht_context *c)
{
    return !(c->options & (HT_WORLD_FRAME | HT_ALIGNED_FRAME));
}

/* The root for a walk that gives twists. In all but the world's frame its position cancels, and a
 * far one would only cost digits. */
HT_INLINE ht_pose ht_root_of_twists(const void *bases, ptrdiff_t row, ht_context *c)
{
    const ht_pose base = ht_checked_root(bases, row, c);
    return ht_in_world(c) ? base : ht_placed(base.q, ht_fill(0));
}

/* The Jacobians of one link in a vector of rows, and where that link lies. */
typedef struct {
    HT_REAL *numbers;
    int stride, joints;
    ht_mat3 to_body;
    ht_vec3 point;
} ht_jacobians;

/* Turns their zeros to NaN in each gap. */
HT_OUT_OF_LINE void ht_spoil_jacobians(HT_REAL *numbers, int stride, int size, ht_mask gaps)
{
    for (int i = 0; i < size; i++)
        ht_scatter_add(numbers + i, stride, ht_select(gaps, ht_splat(HT_NAN), ht_splat(0)));
}

/* A joint that moves, and where its axis lies. */
typedef struct {
    ht_line line;
    const ht_link *link;
} ht_placed_joint;

/* A mimic shares its leader's column. */
HT_INLINE void ht_add_columns(ht_jacobians to, const ht_placed_joint *placed, int count,
                              ht_context c)
{
    for (int i = 0; i < count; i++) {
        const ht_link *const link = placed[i].link;
        ht_twist twist = ht_joint_twist(link, placed[i].line, to.point);
        if (ht_in_body(&c)) {
            twist.angular = ht_transform(to.to_body, twist.angular);
            twist.linear = ht_transform(to.to_body, twist.linear);
        }
        ht_num column[6];
        ht_write_twist(column, twist, &c);
        HT_UNROLL
        for (int k = 0; k < 6; k++)
            ht_scatter_add(to.numbers + k * to.joints + link->drive.column, to.stride, column[k]);
    }
}

/* A column needs the target's pose, so the joints on the way to it are kept until then. Beyond a
 * group of them, the rest of the way is walked a second time, from `link` at `pose`. */
HT_OUT_OF_LINE void ht_add_far_columns(const ht_job *job, const HT_REAL *q, const ht_link *link,
                                       ht_pose pose, const ht_link *target, ht_jacobians to,
                                       ht_context c)
{
    ht_placed_joint placed[HT_GROUP];
    ht_angles angles;
    angles.q = q;
    angles.first = -HT_GROUP;
    while (link < target) {
        int depth = 0;
        while (link < target && depth < HT_GROUP) {
            link = ht_towards(target, link + 1);
            pose = ht_place_link(pose, link, ht_joints_of_rows(job, to.joints, &angles));
            if (link->kind != HT_FIXED_JOINT)
                placed[depth++] = (ht_placed_joint){ht_joint_line(link, pose), link};
        }
        ht_add_columns(to, placed, depth, c);
    }
}

static ptrdiff_t ht_jacobian_rows(const ht_job *job, ptrdiff_t row, ptrdiff_t count,
                                  void *const *rows, int *status)
{
    const ht_selection selection = *(const ht_selection *)job->tables;
    const int joints = selection.tree->joint_count, stride = selection.count * 6 * joints;
    ht_context c = ht_new_context(job->options);
    ht_pose slots[HT_SLOTS], last_kept = ht_identity_pose();
    ht_placed_joint above[HT_GROUP];
    ht_angles angles;
    for (; row + HT_LANES <= count; row += HT_LANES) {
        const HT_REAL *const q = (const HT_REAL *)rows[0] + row * joints;
        HT_REAL *const out = (HT_REAL *)rows[job->operation->inputs] + row * stride;
        ht_require_finite_rows(q, joints, &c);
        ht_pose pose = ht_root_of_twists(job->operation->inputs > 1 ? rows[1] : NULL, row, &c);
        if (HT_RARELY(c.status != HT_OK))
            break;
        memset(out, 0, (size_t)stride * sizeof(ht_num));
        angles.q = q;
        angles.first = -HT_GROUP;
        const ht_link *link = selection.tree->links;
        for (int i = 0, depth = 0; i < selection.count; i++) {
            const ht_target target = selection.targets[i];
            while (depth > 0 &&
                   above[depth - 1].link + above[depth - 1].link->node.size <= target.link)
                depth--;
            for (; link <= target.link; link++) {
                link = ht_towards(target.link, link);
                pose = ht_walk_on(pose, slots, link, ht_joints_of_rows(job, joints, &angles));
                if (link->kind != HT_FIXED_JOINT && depth < HT_GROUP) {
                    above[depth++] = (ht_placed_joint){ht_joint_line(link, pose), link};
                    if (HT_RARELY(depth == HT_GROUP))
                        last_kept = pose;
                }
            }
            const ht_jacobians to = {out + target.place * 6 * joints, stride, joints,
                                     ht_to_matrix(ht_conjugate(pose.q)),
                                     ht_in_world(&c) ? ht_fill(0) : pose.t};
            c.gaps = ht_either_nan(pose.q.w, pose.q.w);
            if (HT_RARELY(ht_any(c.gaps)))
                ht_spoil_jacobians(to.numbers, stride, 6 * joints, c.gaps);
            ht_add_columns(to, above, depth, c);
            if (HT_RARELY(depth == HT_GROUP))
                ht_add_far_columns(job, q, above[depth - 1].link, last_kept, target.link, to, c);
        }
    }
    *status = c.status;
    return row;
}

/* The root's twist, along the axes of the walk. In a gap, its linear part is NaN. */
HT_INLINE ht_twist ht_root_twist(const HT_REAL *rows, ht_quat root, ht_context *c)
{
    ht_num columns[HT_COLUMNS_twist];
    ht_require_finite_rows(rows, HT_COLUMNS_twist, c);
    ht_load_apart(rows, HT_COLUMNS_twist, HT_COLUMNS_twist, columns);
    ht_twist twist = ht_read_twist(columns, c);
    if (ht_in_body(c)) {
        twist.angular = ht_rotate_by_unit(root, twist.angular);
        twist.linear = ht_rotate_by_unit(root, twist.linear);
    }
    twist.linear.x = ht_select(c->gaps, ht_splat(HT_NAN), twist.linear.x);
    return twist;
}

/* Taken about one point, the origin of the walk, a link's twist is its parent's plus its joint's.
 */
static ptrdiff_t ht_velocity_rows(const ht_job *job, ptrdiff_t row, ptrdiff_t count,
                                  void *const *rows, int *status)
{
    const ht_selection selection = *(const ht_selection *)job->tables;
    const int joints = selection.tree->joint_count, stride = selection.count * HT_COLUMNS_twist;
    const int inputs = job->operation->inputs;
    const int has_base = inputs > 2 && job->operation->kinds[2].id == HT_KIND_pose;
    ht_context c = ht_new_context(job->options);
    ht_pose slots[HT_SLOTS];
    ht_twist twists[HT_SLOTS];
    ht_angles angles;
    for (; row + HT_LANES <= count; row += HT_LANES) {
        const HT_REAL *const q = (const HT_REAL *)rows[0] + row * joints;
        const HT_REAL *const rates = (const HT_REAL *)rows[1] + row * joints;
        HT_REAL *const out = (HT_REAL *)rows[inputs] + row * stride;
        ht_require_finite_rows(q, joints, &c);
        ht_require_finite_rows(rates, joints, &c);
        ht_pose pose = ht_root_of_twists(has_base ? rows[2] : NULL, row, &c);
        ht_twist twist = {ht_fill(0), ht_fill(0)};
        if (inputs > 2 + has_base)
            twist = ht_root_twist((const HT_REAL *)rows[inputs - 1] + row * HT_COLUMNS_twist,
                                  pose.q, &c);
        if (HT_RARELY(c.status != HT_OK))
            break;
        angles.q = q;
        angles.first = -HT_GROUP;
        const ht_link *link = selection.tree->links;
        for (int i = 0; i < selection.count; i++) {
            const ht_target target = selection.targets[i];
            for (; link <= target.link; link++) {
                link = ht_towards(target.link, link);
                pose = ht_walk_on(pose, slots, link, ht_joints_of_rows(job, joints, &angles));
                if (link->node.parent >= 0)
                    twist = twists[link->node.parent];
                if (link->kind != HT_FIXED_JOINT) {
                    ht_line line = ht_joint_line(link, pose);
                    line.axis = ht_times(line.axis, ht_gather(rates + link->drive.column, joints));
                    const ht_twist own = ht_joint_twist(link, line, ht_fill(0));
                    twist.angular = ht_add(twist.angular, own.angular);
                    twist.linear = ht_add(twist.linear, own.linear);
                }
                if (link->node.slot >= 0)
                    twists[link->node.slot] = twist;
            }
            ht_twist seen = twist;
            if (!ht_in_world(&c))
                seen.linear = ht_add(twist.linear, ht_cross(twist.angular, pose.t));
            if (ht_in_body(&c)) {
                seen.angular = ht_rotate_by_unit(ht_conjugate(pose.q), seen.angular);
                seen.linear = ht_rotate_by_unit(ht_conjugate(pose.q), seen.linear);
            }
            ht_num columns[HT_COLUMNS_twist];
            c.gaps = ht_either_nan(pose.q.w, twist.linear.x);
            ht_write_twist(columns, seen, &c);
            ht_prefetch_links(out, stride, i, HT_COLUMNS_twist);
            ht_store_apart(out + target.place * HT_COLUMNS_twist, stride, HT_COLUMNS_twist,
                           columns);
        }
    }
    *status = c.status;
    return row;
}

static ptrdiff_t ht_accumulate_rows(const ht_job *job, ptrdiff_t row, ptrdiff_t count,
                                    void *const *rows, int *status)
{
    const ht_skeleton *const skeleton = (const ht_skeleton *)job->tables;
    const int stride = skeleton->count * HT_COLUMNS_pose;
    ht_context c = ht_new_context(job->options);
    ht_pose slots[HT_SLOTS], pose = {{ht_fill(0), ht_splat(1)}, ht_fill(0)};
    for (; row + HT_LANES <= count; row += HT_LANES) {
        const HT_REAL *const in = (const HT_REAL *)rows[0] + row * stride;
        HT_REAL *const out = (HT_REAL *)rows[1] + row * stride;
        for (int i = 0; i < skeleton->count; i++) {
            const ht_node node = skeleton->nodes[i];
            ht_num columns[HT_COLUMNS_pose];
            ht_prefetch_links(in, stride, i, HT_COLUMNS_pose);
            ht_prefetch_links(out, stride, i, HT_COLUMNS_pose);
            ht_load_apart(in + node.index * HT_COLUMNS_pose, stride, HT_COLUMNS_pose, columns);
            c.gaps = ht_no_lanes();
            const ht_pose local = ht_checked_pose(ht_read_pose(columns, &c), &c);
            if (HT_RARELY(c.status != HT_OK)) {
                *status = HT_REFUSED;
                return row;
            }
            if (node.parent >= 0)
                pose = slots[node.parent];
            pose = ht_unit_pose(node.parent == HT_NO_PARENT ? local : ht_chain(pose, local));
            pose.q.w = ht_select(c.gaps, ht_splat(HT_NAN), pose.q.w);
            if (node.slot >= 0)
                slots[node.slot] = pose;
            c.gaps = ht_either_nan(pose.q.w, pose.q.w);
            ht_store_pose(out + node.index * HT_COLUMNS_pose, stride, pose, &c);
        }
    }
    *status = HT_OK;
    return row;
}

const struct ht_tree_kernels HT_OF_PATH(ht_tree_kernels) = {
    ht_half_circles, {ht_forward_rows, ht_jacobian_rows, ht_velocity_rows, ht_accumulate_rows}};
