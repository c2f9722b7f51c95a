/* Work along a sequence, where each row depends on its neighbours. */
#ifndef HT_SEQUENCES_H
#define HT_SEQUENCES_H

#include "../batch/batch.h"

/* The rows of a scan, packed with the shape (steps, tracks). */
typedef struct {
    void *rows;
    ptrdiff_t steps, tracks;
    int options;
    ht_progress progress;
} ht_sequence;

static inline ht_sequence ht_sequence_of(const ht_job *job)
{
    const ht_operand *result = &job->operands[job->operation->inputs];
    const ptrdiff_t steps = result->shape[0];
    const ht_sequence s = {result->data,
                           steps,
                           steps > 0 ? ht_count_rows(result) / steps : 0,
                           job->options,
                           {job, 0, HT_OK}};
    return s;
}

/* Whether a track has this step, and the job is to go on. Each step waits for the one before, and
 * so takes the time of many rows. */
static inline int ht_has_step(ht_sequence *s, ptrdiff_t step)
{
    return step < s->steps && ht_goes_on(&s->progress, 16);
}

/* The number that an input holds, where it is the same for every row. */
static inline double ht_setting(const ht_job *job, int input)
{
    double space;
    return *(const double *)ht_read_rows(&job->operands[input], HT_F64, 0, 1, &space);
}

/* Unit quaternions to their running product. HT_WORLD_FRAME multiplies on the left. */
int ht_accumulate(const ht_job *job);
/* The same for poses with unit quaternions. */
int ht_accumulate_poses(const ht_job *job);
/* Quaternions, each to the sign that is nearer to the one before. */
int ht_unflip(const ht_job *job);
/* Rows of (axis, angle): each axis to the side of the one before, and angles without jumps. */
int ht_unwrap(const ht_job *job);
/* Euler angles, as quat_to_euler gives them with these options, to angles of the same rotations
 * that have no jumps. Within the second input of gimbal lock, a rotation counts as locked. */
int ht_unwrap_euler(const ht_job *job);

/* A reduction of a spline's pieces to the body rates at its knots, of which there is one more, that
 * make its acceleration continuous. */
int ht_spline_rates(const ht_job *job);

#endif
