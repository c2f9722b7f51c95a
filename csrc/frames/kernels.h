/* What a look-up asks of the lanes. All of it is float64.
 *
 * A block of rows starts at the source frame, as poses or as points, and is carried over one edge
 * after another. Meanwhile it lies in a buffer of seven numbers a row, in the lanes' own layout.
 * With one lane, that is the layout of a sample's pose. */
#ifndef HT_FRAMES_KERNELS_H
#define HT_FRAMES_KERNELS_H

#include <stddef.h>
#include <stdint.h>

#define HT_CARRIED_COLUMNS 7

/* Its first 64 bytes can be read as a row of the kind "transform". */
typedef struct {
    double pose[7]; /* (qx, qy, qz, qw, x, y, z) */
    int64_t time;
    struct ht_frame *parent;
} ht_sample;

/* For each row, a place on the way from one sample to another. */
typedef struct {
    const ht_sample **from, **to;
    double *fractions;
} ht_brackets;

/* Up to this many nanoseconds, the lanes can turn a time into a float. */
#define HT_LONGEST_SHARED_STEP (UINT64_C(1) << 51)

/* A step between two samples that many rows share. */
typedef struct {
    double segment[14];
    int64_t start;
    double length;
    double earliest, latest; /* of the times that it answers, since the start */
} ht_step;

/* How rows are carried over an edge. */
enum {
    HT_CARRY_POINTS = 1, /* they have no rotation */
    HT_CARRY_DOWN = 2,   /* from the parent to the child */
    HT_CARRY_FIRST = 4   /* they are the identity, and the buffer does not hold them yet */
};

/* Those that carry round `count` up to whole vectors. */
struct ht_frame_kernels {
    void (*by_pose)(ptrdiff_t count, const double *pose, int how, double *carried);
    /* `poses` is another block in the lanes' layout. */
    void (*by_poses)(ptrdiff_t count, const double *poses, int how, double *carried);
    void (*by_places)(ptrdiff_t count, const ht_brackets *places, int how, double *carried);
    /* Stops before a vector with a time that the step does not answer. Returns the rows done. */
    ptrdiff_t (*by_step)(ptrdiff_t count, const ht_step *step, const int64_t *times, int how,
                         double *carried);
    /* These take whole vectors of packed rows. `type` is an ht_type. */
    void (*read_points)(ptrdiff_t count, const void *points, int type, double *carried);
    void (*write_points)(ptrdiff_t count, const double *carried, int type, void *points);
    void (*write_poses)(ptrdiff_t count, const double *carried, int options, void *poses);
};

#endif
