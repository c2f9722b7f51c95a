/* Curves through knots in time. Each kernel's job has an ht_curve for its tables. */
#ifndef HT_CURVES_H
#define HT_CURVES_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "../batch/batch.h"
#include "../times/clock.h"

/* The statuses of a time that has no value. */
enum { HT_BEYOND_KNOTS = HT_REFUSED, HT_IN_LONG_STEP, HT_BEYOND_FLOATS };

typedef struct {
    ht_clock clock;
    const double *knots; /* rising */
    ptrdiff_t pieces;    /* one fewer than the knots */
    int outside;
    int refuses_gaps; /* among the times that are asked */

    /* For segments and cubics: the formula's first inputs, by float type, with a row for each
     * piece. A last segment holds the last knot. */
    const void *tables[2][2];
    int has_gaps; /* whether some segment is not finite */
    int is_far;   /* whether some segment starts beyond HT_FAR */

    /* For resampling: tracks that run along `axis`. Of a track's rows, `chosen`, unless it is null,
     * picks one for each knot. */
    const ht_operand *samples;
    int axis;
    ptrdiff_t times; /* how many are asked of each track */
    const ptrdiff_t *chosen;
    double longest_step;
} ht_curve;

/* From this distance on, a pose that brings float32 points near the origin does so in float64. */
#define HT_FAR 64.0

/* A segment holds its start, as a unit and a position, and then its way: an axis, an angle and a
 * step. These are where they begin. */
enum { HT_SEGMENT_POSITION = 4, HT_SEGMENT_WAY = 7, HT_SEGMENT_ANGLE = 10, HT_SEGMENT_WIDTH = 14 };

static inline double ht_size_of(const double *v) { return fabs(v[0]) + fabs(v[1]) + fabs(v[2]); }

/* Given a segment for each piece, sets the curve's flags, and adds the one that holds `last_knot`,
 * which is a unit or a transform. */
static inline void ht_finish_segments(ht_curve *curve, double *segment, const double *last_knot,
                                      int moves)
{
    for (ptrdiff_t n = 0; n < curve->pieces; n++, segment += HT_SEGMENT_WIDTH) {
        const double *const angle = segment + HT_SEGMENT_ANGLE;
        curve->has_gaps |= !isfinite(angle[0] + angle[1] + angle[2] + angle[3]);
        curve->is_far |= ht_size_of(segment + HT_SEGMENT_POSITION) > HT_FAR;
    }
    memset(segment, 0, HT_SEGMENT_WIDTH * sizeof *segment);
    memcpy(segment, last_knot, (moves ? HT_SEGMENT_WAY : HT_SEGMENT_POSITION) * sizeof *segment);
}

/* The table kernels. Each finds the piece of every time, and runs its line's formula there. */

/* The formula takes a segment, and a position on it from 0 to 1. */
ptrdiff_t ht_along_segments(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                            ht_outcome *outcome);
/* The formula takes the tables, and the time since the piece began. */
ptrdiff_t ht_along_cubics(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                          ht_outcome *outcome);
/* The formula takes two samples, and a position between them. The job has the samples' shape, with
 * the times' in place of the axis. */
ptrdiff_t ht_between_samples(const ht_job *job, ptrdiff_t first, ptrdiff_t count, void *const *rows,
                             ht_outcome *outcome);

#endif
