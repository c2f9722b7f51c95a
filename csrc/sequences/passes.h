/* Passes along a sequence. Each row waits for the one before, so they use the scalar lanes. */
#include "../lanes/scalar.h"
#include "../formulas/all.h"
#include "sequences.h"

HT_INLINE void ht_set_row(HT_REAL *row, ht_quat q, int options)
{
    const ht_context c = ht_new_context(options);
    ht_write_quat(row, q, &c);
}

int HT_PICK(ht_accumulate_64, ht_accumulate_32)(ht_sequence s)
{
    const ht_context c = ht_new_context(s.options);
    for (ptrdiff_t track = 0; track < s.tracks && s.progress.status == HT_OK; track++) {
        HT_REAL *row = (HT_REAL *)s.rows + ht_start_of(&s, track);
        ht_quat product = ht_ordered_quat(row, s.options);
        for (ptrdiff_t step = 1; ht_has_step(&s, step); step++) {
            row += 4 * s.stride;
            product = ht_in_frame(product, ht_ordered_quat(row, s.options), &c);
            ht_quat unit = ht_renormalize(product);
            ht_set_row(row, unit, s.options);
            /* The length drifts slowly, so the next product seldom has to wait for its repair. */
            if (HT_RARELY(step % 32 == 0))
                product = unit;
        }
    }
    return s.progress.status;
}

int HT_PICK(ht_accumulate_poses_64, ht_accumulate_poses_32)(ht_sequence s)
{
    ht_context c = ht_new_context(s.options);
    for (ptrdiff_t track = 0; track < s.tracks && s.progress.status == HT_OK; track++) {
        HT_REAL *row = (HT_REAL *)s.rows + ht_start_of(&s, track);
        ht_pose product = ht_read_object_pose(row, &c);
        for (ptrdiff_t step = 1; ht_has_step(&s, step); step++) {
            row += 7 * s.stride;
            product = ht_op_transform_compose(product, ht_read_object_pose(row, &c), &c);
            ht_write_object_pose(row, product, &c);
        }
    }
    return s.progress.status;
}

int HT_PICK(ht_unflip_64, ht_unflip_32)(ht_sequence s)
{
    for (ptrdiff_t track = 0; track < s.tracks && s.progress.status == HT_OK; track++) {
        HT_REAL *const first = (HT_REAL *)s.rows + ht_start_of(&s, track) + s.width - 4;
        ht_quat previous = ht_pure(ht_fill(0));
        for (ptrdiff_t step = 0; ht_has_step(&s, step); step++) {
            HT_REAL *row = first + step * s.stride * s.width;
            ht_quat q = ht_ordered_quat(row, s.options);
            if (isnan(q.w))
                continue;
            previous =
                ht_quat_times(q, ht_minus_one_where(ht_is_negative(ht_quat_dot(q, previous))));
            ht_set_row(row, previous, s.options);
        }
    }
    return s.progress.status;
}

#if HT_BITS == 64
#define IN_EITHER_TYPE(name)                                                                       \
    int name##_32(ht_sequence s);                                                                  \
    int name(const ht_job *job)                                                                    \
    {                                                                                              \
        const int axis = ht_count_rows(job->operands) > 0 ? (int)ht_setting(job, 1) : 0;           \
        return (job->type == HT_F64 ? name##_64 : name##_32)(ht_sequence_of(job, axis));           \
    }
IN_EITHER_TYPE(ht_accumulate)
IN_EITHER_TYPE(ht_accumulate_poses)
IN_EITHER_TYPE(ht_unflip)

int ht_unwrap(const ht_job *job)
{
    ht_sequence s = ht_sequence_of(job, 0);
    const double whole_turn = s.options & HT_DEGREES ? 360 : 2 * HT_PI;
    const ht_context c = ht_new_context(0);
    for (ptrdiff_t track = 0; track < s.tracks && s.progress.status == HT_OK; track++) {
        ht_axis_angle previous = {ht_fill(0), HT_NAN};
        for (ptrdiff_t step = 0; ht_has_step(&s, step); step++) {
            double *row = (double *)s.rows + 4 * (step * s.tracks + track);
            ht_axis_angle turn = {ht_vec(row[0], row[1], row[2]), row[3]};
            if (isnan(turn.angle))
                continue;
            if (!isnan(previous.angle)) {
                turn = ht_on_side(turn, previous.axis);
                turn.angle += whole_turn * ht_round((previous.angle - turn.angle) / whole_turn);
            }
            ht_write_axis_angle(row, turn, &c);
            previous = turn;
        }
    }
    return s.progress.status;
}
#endif
