/* Least-squares fits to a whole batch, as reductions in float64 and constant memory. */
#ifndef HT_FITS_H
#define HT_FITS_H

#include "../batch/batch.h"

/* Options, above those of codes.h and of the engine. */
enum {
    HT_FIT_POINTS = 1 << 24,      /* a and b are points, so the fit has a translation */
    HT_FIT_SCALE = 1 << 25,       /* and b is scaled too */
    HT_FIT_SENSITIVITY = 1 << 26, /* of vectors */
    HT_FIT_SKIP_GAPS = 1 << 27    /* a pair that holds NaN has no weight */
};

/* HT_REFUSED means bad input. After this status the result is good, but within rounding other
 * rotations fit as well. */
enum { HT_FIT_TIED = HT_REFUSED + 1 };

/* A row of the kind "alignment". All NaN if the input has a gap. */
typedef struct {
    double pose[8];        /* as a RigidTransform holds it, so the quaternion comes first */
    double scale;          /* of b */
    double misfit;         /* the root of the sum of squares, or for points of their mean */
    double sensitivity[9]; /* only if asked for */
} ht_alignment;

/* Takes the rows of b onto those of a. A pair of infinite weight meets exactly, and so does a lone
 * pair of vectors.
 *
 * Refuses infinity in a or b, a negative weight, two infinite ones, a zero vector that must meet
 * exactly, a sensitivity when any must, and points without weight. */
int ht_align(const ht_job *job);

/* Each row of the result is the mean of an equal share of the rows, in turn. Refuses weights that
 * are negative, infinite, or all zero for one mean. */
int ht_means(const ht_job *job);

#endif
