/* Work along a sequence, where each row depends on its neighbours. */
#ifndef HT_SEQUENCES_H
#define HT_SEQUENCES_H

#include "../batch/batch.h"

/* The packed rows of a scan. Each track has `steps` of them, which lie `stride` rows apart. */
typedef struct {
    void *rows;
    ptrdiff_t steps, tracks, stride;
    int width;
    int options;
    ht_progress progress;
} ht_sequence;

/* `axis` is the dimension of the batch along which the tracks run. */
static inline ht_sequence ht_sequence_of(const ht_job *job, int axis)
{
    const ht_operand *result = &job->operands[job->operation->inputs];
    ht_sequence s = {.rows = result->data,
                     .steps = 1,
                     .tracks = 1,
                     .stride = 1,
                     .width = job->operation->kinds[0].width,
                     .options = job->options,
                     .progress = {job, 0, HT_OK}};
    for (int d = 0; d < result->dimensions; d++) {
        *(d == axis ? &s.steps : &s.tracks) *= result->shape[d];
        s.stride *= d > axis ? result->shape[d] : 1;
    }
    s.tracks = s.steps > 0 ? s.tracks : 0;
    return s;
}

/* Where a track begins, in numbers from the first. */
static inline ptrdiff_t ht_start_of(const ht_sequence *s, ptrdiff_t track)
{
    return (track / s->stride * s->steps * s->stride + track % s->stride) * s->width;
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
/* Rows that end in a quaternion, each to the sign that is nearer to the one before. */
int ht_unflip(const ht_job *job);
/* Rows of (axis, angle): each axis to the side of the one before, and angles without jumps. */
int ht_unwrap(const ht_job *job);
/* Euler angles, as quat_to_euler gives them with these options, to angles of the same rotations
 * that have no jumps. Within the second input of gimbal lock, a rotation counts as locked. */
int ht_unwrap_euler(const ht_job *job);

/* Options of the spline's fit. */
enum {
    HT_SPLINE_AT_REST = 1 << 24,  /* the rates at the two ends are zero */
    HT_SPLINE_POSITIONS = 1 << 25 /* the pieces are straight steps, and the rates velocities */
};

/* A reduction of a spline's pieces to the body rates at its knots, of which there is one more, that
 * make its acceleration continuous. */
int ht_spline_rates(const ht_job *job);

#endif
