/* The kernels of kernels.h, over the lanes that the includer has chosen. */
#include "../batch/batch.h"
#include "../formulas/all.h"
#include "kernels.h"

#if HT_BITS == 32
/* float32 points are carried in float64, since a map's origin may be thousands of km away. */
const struct ht_frame_kernels HT_OF_PATH(ht_frame_kernels) = {0};
#else
/* An edge's pose, made ready to carry rows one way. */
typedef struct {
    ht_quat q;
    ht_mat3 turn;
    ht_vec3 position;
} ht_crossing;

HT_INLINE ht_crossing ht_crossing_of(ht_pose edge, int how)
{
    const ht_quat q = how & HT_CARRY_DOWN ? ht_conjugate(edge.q) : edge.q;
    const ht_crossing crossing = {q, ht_to_matrix(q), edge.t};
    return crossing;
}

/* ht_chain, or on the way down ht_seen_from, with the matrix at hand. */
HT_INLINE void ht_cross_over(ht_crossing edge, int how, ht_pose *rows)
{
    if (how & HT_CARRY_DOWN)
        rows->t = ht_transform(edge.turn, ht_sub(rows->t, edge.position));
    else
        rows->t = ht_add(ht_transform(edge.turn, rows->t), edge.position);
    if (!(how & HT_CARRY_POINTS))
        rows->q = ht_multiply(edge.q, rows->q);
}

HT_INLINE void ht_carry(ht_pose edge, int how, ht_pose *rows)
{
    if (how == HT_CARRY_FIRST) {
        *rows = edge;
        return;
    }
    if (how & HT_CARRY_FIRST)
        *rows = ht_identity_pose();
    ht_cross_over(ht_crossing_of(edge, how), how, rows);
}

HT_INLINE ht_pose *ht_carried_at(const double *carried, ptrdiff_t row)
{
    return (ht_pose *)(carried + row * HT_CARRIED_COLUMNS);
}

HT_INLINE void ht_splat_each(const double *numbers, int count, ht_num *columns)
{
    HT_UNROLL
    for (int i = 0; i < count; i++)
        columns[i] = ht_splat(numbers[i]);
}

static void ht_carry_by_pose(ptrdiff_t count, const double *pose, int how, double *carried)
{
    ht_context c = ht_new_context(0);
    ht_num columns[7];
    ht_splat_each(pose, 7, columns);
    const ht_pose edge = ht_read_transform(columns, &c);
    if (how & HT_CARRY_FIRST) {
        for (ptrdiff_t row = 0; row < count; row += HT_LANES)
            ht_carry(edge, how, ht_carried_at(carried, row));
        return;
    }
    const ht_crossing crossing = ht_crossing_of(edge, how);
    for (ptrdiff_t row = 0; row < count; row += HT_LANES)
        ht_cross_over(crossing, how, ht_carried_at(carried, row));
}

static void ht_carry_by_poses(ptrdiff_t count, const double *poses, int how, double *carried)
{
    for (ptrdiff_t row = 0; row < count; row += HT_LANES)
        ht_carry(*ht_carried_at(poses, row), how, ht_carried_at(carried, row));
}

HT_INLINE ht_pose ht_gather_poses(const ht_sample *const *samples, ht_context *c)
{
#if HT_LANES == 1
    return ht_read_transform(samples[0]->pose, c);
#else
    double rows[HT_LANES * 8];
    ht_num columns[8];
    HT_UNROLL
    for (int lane = 0; lane < HT_LANES; lane++)
        memcpy(rows + 8 * lane, samples[lane], 8 * sizeof *rows);
    ht_load_columns(rows, 8, columns);
    return ht_read_transform(columns, c);
#endif
}

/* One vector's work is too long a chain to overlap the next's, so a few take each half together. */
static void ht_carry_by_places(ptrdiff_t count, const ht_brackets *places, int how, double *carried)
{
    enum { TOGETHER = 4 * HT_LANES };
    ht_context c = ht_new_context(0);
    ht_segment segments[TOGETHER / HT_LANES];
    for (ptrdiff_t first = 0; first < count; first += TOGETHER) {
        const ptrdiff_t end = count - first < TOGETHER ? count : first + TOGETHER;
        ht_segment *segment = segments;
        for (ptrdiff_t row = first; row < end; row += HT_LANES) {
            const ht_pose from = ht_gather_poses(places->from + row, &c);
            *segment++ = ht_op_transform_segment(from, ht_gather_poses(places->to + row, &c), &c);
        }
        segment = segments;
        for (ptrdiff_t row = first; row < end; row += HT_LANES) {
            ht_num fraction;
            memcpy(&fraction, places->fractions + row, sizeof fraction);
            ht_carry(ht_along(*segment++, fraction, &c), how, ht_carried_at(carried, row));
        }
    }
}

#if HT_LANES == 1
typedef float ht_narrow;
typedef uint64_t ht_bits;
#define HT_CONVERT(x, type) (type)(x)
#else
typedef float ht_narrow __attribute__((vector_size(4 * HT_LANES)));
typedef uint64_t ht_bits __attribute__((vector_size(8 * HT_LANES)));
#define HT_CONVERT(x, type) __builtin_convertvector(x, type)
#endif

static ptrdiff_t ht_carry_by_step(ptrdiff_t count, const ht_step *step, const int64_t *times,
                                  int how, double *carried)
{
    ht_context c = ht_new_context(0);
    ht_num columns[14], time;
    ht_splat_each(step->segment, 14, columns);
    const ht_segment segment = ht_read_segment(columns, &c);
    /* An integer within 2^51 of 0 that is added to the bits of `shift` is added to its value. Any
     * other gives a time that is outside the step. */
    const ht_num shift = ht_splat(1.5 / DBL_EPSILON), length = ht_splat(step->length);
    const uint64_t shift_less_start = UINT64_C(0x4338000000000000) - (uint64_t)step->start;
    const double earliest = step->earliest, latest = step->latest;
    ptrdiff_t row = 0;
    for (; row < count; row += HT_LANES) {
        ht_bits bits;
        memcpy(&bits, times + row, sizeof bits);
        bits += shift_less_start;
        memcpy(&time, &bits, sizeof time);
        time = time - shift;
        if (ht_any(ht_outside(time, earliest, latest)))
            break;
        ht_carry(ht_along(segment, time / length, &c), how, ht_carried_at(carried, row));
    }
    return row;
}

static void ht_read_carried_points(ptrdiff_t count, const void *points, int type, double *carried)
{
    for (ptrdiff_t row = 0; row < count; row += HT_LANES) {
        ht_num wide[3], columns[3];
        if (type == HT_F32) {
            HT_UNROLL
            for (int k = 0; k < 3; k++) {
                ht_narrow x;
                memcpy(&x, (const float *)points + 3 * row + k * HT_LANES, sizeof x);
                wide[k] = HT_CONVERT(x, ht_num);
            }
            ht_load_columns((const double *)wide, 3, columns);
        } else {
            ht_load_columns((const double *)points + 3 * row, 3, columns);
        }
        ht_carried_at(carried, row)->t = ht_vec(columns[0], columns[1], columns[2]);
    }
}

static void ht_write_carried_points(ptrdiff_t count, const double *carried, int type, void *points)
{
    for (ptrdiff_t row = 0; row < count; row += HT_LANES) {
        ht_num wide[3], columns[3];
        ht_write_point(columns, ht_carried_at(carried, row)->t, NULL);
        if (type == HT_F64) {
            ht_store_columns((double *)points + 3 * row, 3, columns);
            continue;
        }
        ht_store_columns((double *)wide, 3, columns);
        HT_UNROLL
        for (int k = 0; k < 3; k++) {
            const ht_narrow x = HT_CONVERT(wide[k], ht_narrow);
            memcpy((float *)points + 3 * row + k * HT_LANES, &x, sizeof x);
        }
    }
}

static void ht_write_carried_poses(ptrdiff_t count, const double *carried, int options, void *poses)
{
    for (ptrdiff_t row = 0; row < count; row += HT_LANES) {
        const ht_pose pose = *ht_carried_at(carried, row);
        ht_context c = ht_new_context(options);
        ht_num columns[7];
        c.gaps = ht_either_nan(pose.q.w, pose.q.w);
        ht_write_pose(columns, ht_placed(ht_renormalize(pose.q), pose.t), &c);
        ht_store_columns((double *)poses + 7 * row, 7, columns);
    }
}

const struct ht_frame_kernels HT_OF_PATH(ht_frame_kernels) = {
    ht_carry_by_pose,       ht_carry_by_poses,       ht_carry_by_places,    ht_carry_by_step,
    ht_read_carried_points, ht_write_carried_points, ht_write_carried_poses};
#endif
