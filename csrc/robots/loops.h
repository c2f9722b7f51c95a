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
 * asks for the `part`th vector of poses in the rows that come next. */
HT_INLINE void ht_prefetch_poses(const HT_REAL *rows, int stride, int part)
{
#if HT_LANES > 1
    ht_prefetch(rows + (stride + part * HT_COLUMNS_pose) * HT_LANES, HT_COLUMNS_pose);
#else
    (void)rows, (void)stride, (void)part;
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

/* Checks a vector of rows before any of it is written, and gives the poses of their roots. */
HT_INLINE ht_pose ht_checked_root(const ht_job *job, void *const *rows, ptrdiff_t row,
                                  const HT_REAL *q, int joints, ht_context *c)
{
    ht_mask infinite = ht_no_lanes();
    for (int i = 0; i < joints; i++) {
        ht_num x;
        memcpy(&x, q + i * HT_LANES, sizeof x);
        infinite = ht_or(infinite, ht_equal(ht_abs(x), ht_splat(HT_INFINITY)));
    }
    c->gaps = ht_no_lanes();
    ht_fail(c, infinite, HT_INFINITE);
    if (job->operation->inputs == 1)
        return ht_identity_pose();
    ht_num columns[HT_COLUMNS_pose];
    ht_load_columns((const HT_REAL *)rows[1] + row * HT_COLUMNS_pose, HT_COLUMNS_pose, columns);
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
        ht_pose pose = ht_checked_root(job, rows, row, q, joints, &c);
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
            ht_prefetch_poses(out, stride, i);
            ht_store_pose(out + target.place * HT_COLUMNS_pose, stride, pose, &c);
        }
    }
    *status = c.status;
    return row;
}

/* A joint that moves, with the pose of its link. */
typedef struct {
    ht_pose pose;
    const ht_link *link;
} ht_placed_joint;

/* Adds the joints' columns to the Jacobians of a link at `tip`. A mimic shares its leader's. */
HT_INLINE void ht_add_columns(const ht_placed_joint *placed, int count, ht_pose tip, HT_REAL *out,
                              int joints, const ht_context *c)
{
    const ht_mat3 to_body = ht_to_matrix(ht_conjugate(tip.q));
    const ht_vec3 point = ht_in_world(c) ? ht_fill(0) : tip.t;
    for (int i = 0; i < count; i++) {
        const ht_link *const link = placed[i].link;
        ht_twist twist = ht_joint_twist(link, ht_joint_line(link, placed[i].pose), point);
        if (!(c->options & (HT_WORLD_FRAME | HT_ALIGNED_FRAME))) {
            twist.angular = ht_transform(to_body, twist.angular);
            twist.linear = ht_transform(to_body, twist.linear);
        }
        ht_num column[6];
        ht_write_twist(column, twist, c);
        HT_UNROLL
        for (int k = 0; k < 6; k++)
            ht_scatter_add(out + k * joints + link->drive.column, 6 * joints, column[k]);
    }
}

/* Zeros, or NaN for a gap. */
HT_INLINE void ht_clear_jacobians(HT_REAL *out, int stride, const ht_context *c)
{
    memset(out, 0, (size_t)stride * sizeof(ht_num));
    if (HT_RARELY(ht_any(c->gaps))) {
        for (int i = 0; i < stride; i++)
            ht_scatter_add(out + i, stride, ht_select(c->gaps, ht_splat(HT_NAN), ht_splat(0)));
    }
}

static ptrdiff_t ht_jacobian_rows(const ht_job *job, ptrdiff_t row, ptrdiff_t count,
                                  void *const *rows, int *status)
{
    const ht_selection *const selection = (const ht_selection *)job->tables;
    const ht_link *const target = selection->targets->link;
    const int joints = selection->tree->joint_count;
    ht_context c = ht_new_context(job->options);
    ht_placed_joint placed[HT_GROUP];
    ht_angles angles;
    for (; row + HT_LANES <= count; row += HT_LANES) {
        const HT_REAL *const q = (const HT_REAL *)rows[0] + row * joints;
        HT_REAL *const out = (HT_REAL *)rows[job->operation->inputs] + row * 6 * joints;
        ht_pose root = ht_checked_root(job, rows, row, q, joints, &c);
        if (HT_RARELY(c.status != HT_OK))
            break;
        /* In the other frames the root's position cancels, and a far one would only cost digits. */
        if (!ht_in_world(&c))
            root.t = ht_fill(0);
        /* The columns need the tip. So a chain of more than one group is walked a second time. */
        ht_pose pose = root, tip = root;
        angles.q = q;
        angles.first = -HT_GROUP;
        const ht_link *link = selection->tree->links;
        for (int groups = 1, has_tip = 0; link <= target; groups++) {
            int moving = 0;
            for (; link <= target && moving < HT_GROUP; link++) {
                link = ht_towards(target, link);
                pose = ht_place_link(pose, link, ht_joints_of_rows(job, joints, &angles));
                if (link->kind != HT_FIXED_JOINT)
                    placed[moving++] = (ht_placed_joint){pose, link};
            }
            if (!has_tip && link > target) {
                has_tip = 1;
                tip = pose;
                c.gaps = ht_either_nan(tip.q.w, tip.q.w);
                ht_clear_jacobians(out, 6 * joints, &c);
                if (groups > 1) {
                    pose = root;
                    link = selection->tree->links;
                    angles.first = -HT_GROUP;
                    continue;
                }
            }
            if (has_tip)
                ht_add_columns(placed, moving, tip, out, joints, &c);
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
            ht_prefetch_poses(in, stride, i);
            ht_prefetch_poses(out, stride, i);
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
    ht_half_circles, {ht_forward_rows, ht_jacobian_rows, ht_accumulate_rows}};
