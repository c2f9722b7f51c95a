/* Status codes and option bits. Both are part of the ABI: values are only ever added.
 * No public function returns the statuses 11 and 12.
 * HT_CANONICAL, HT_AS_RADIANS and the bits 19 to 29 are for the library's own use. */
#ifndef HT_CODES_H
#define HT_CODES_H

enum ht_status {
    HT_OK = 0,
    HT_INFINITE = 1,           /* an input holds infinity */
    HT_ZERO_QUAT = 2,          /* a quaternion has length zero */
    HT_REFLECTION = 3,         /* a matrix has a negative determinant */
    HT_SINGULAR = 4,           /* a matrix has determinant zero, within rounding */
    HT_AXIS_LOST = 5,          /* a Gibbs vector has two or three infinite components */
    HT_ZERO_VECTOR = 6,        /* an axis or a direction has length zero */
    HT_PARALLEL = 7,           /* two directions that must span a plane do not */
    HT_HALF_TURN = 8,          /* the result does not exist at a half-turn */
    HT_GAP = 9,                /* an input holds NaN, under HT_REFUSE_GAPS */
    HT_NOT_RIGID = 10,         /* the last row of a 4x4 matrix is not (0, 0, 0, 1) */
    HT_NOT_PERPENDICULAR = 11, /* consecutive Davenport axes are not at right angles */
    HT_NOT_SU2 = 12,           /* a 2x2 matrix does not have the Cayley-Klein form */
    HT_BAD_SEQUENCE = 13,      /* a string is not a sequence of Euler axes */
    HT_SCALED = 14,            /* the block of a pose's matrix is scaled by a tenth or more */
    HT_UNKNOWN_NAME = 15,      /* a tree has no such link or frame */
    HT_FRAMES_APART = 16,      /* no chain of edges joins two frames, or it has a loop */
    HT_NO_POSE_THEN = 17,      /* a time is beyond an edge's samples, or in too long a step */
    HT_OUT_OF_MEMORY = 18
};

/* What a time beyond the samples gives. */
enum { HT_OUTSIDE_RAISE, HT_OUTSIDE_NAN, HT_OUTSIDE_HOLD, HT_OUTSIDE_EXTRAPOLATE };

enum ht_option {
    HT_SCALAR_FIRST = 1,        /* quaternions are (w, x, y, z) */
    HT_DEGREES = 2,             /* angles are in degrees */
    HT_ASSUME_VALID = 4,        /* matrices are rotations, and quaternions have length 1 */
    HT_INVERSE = 8,             /* apply the inverse */
    HT_WORLD_FRAME = 16,        /* rates and steps are in the world frame */
    HT_REFUSE_GAPS = 32,        /* NaN is an error, not a gap */
    HT_CANONICAL = 64,          /* of q and -q, give the one with w > 0 */
    HT_EXTRINSIC = 128,         /* Euler or Davenport axes are fixed in the world */
    HT_LINEAR_FIRST = 1 << 14,  /* exponential coordinates are (v, omega) */
    HT_SCREW = 1 << 15,         /* interpolate along a screw */
    HT_ROWS = 1 << 16,          /* the 6D form holds rows, not columns */
    HT_AS_RADIANS = 1 << 17,    /* with HT_DEGREES: round to radians, so 180 keeps its direction */
    HT_ALIGNED_FRAME = 1 << 18, /* a pose's step turns and moves apart, along the world's axes */
    HT_COLUMN_MAJOR = 1 << 30   /* matrices lie column by column, as Eigen's do by default */
};

/* Option bits for the axes of Euler angles: 0, 1 and 2 are x, y and z. */
#define HT_AXES(first, second, third) ((first) << 8 | (second) << 10 | (third) << 12)
#define HT_AXIS(options, position) ((options) >> (8 + 2 * (position)) & 3)

#endif
