/* Status codes in words. */
#ifndef HT_PRIVATE_MESSAGES_H
#define HT_PRIVATE_MESSAGES_H

#include "../codes.h"
#include "linkage.h"

/* A static string, never null. The wording may change. */
HT_PRIVATE_API const char *ht_status_message(int status)
{
    switch (status) {
    case HT_OK:
        return "success";
    case HT_INFINITE:
        return "an input holds infinity";
    case HT_ZERO_QUAT:
        return "a quaternion has length zero, so it is not a rotation";
    case HT_REFLECTION:
        return "a matrix is a reflection (its determinant is negative), not a rotation";
    case HT_SINGULAR:
        return "a matrix is singular, so it has no inverse and no nearest rotation";
    case HT_AXIS_LOST:
        return "a Gibbs vector has several infinite components, so its axis is lost";
    case HT_ZERO_VECTOR:
        return "a direction has length zero";
    case HT_PARALLEL:
        return "the two directions of a pair are parallel";
    case HT_HALF_TURN:
        return "the result does not exist at a half-turn";
    case HT_GAP:
        return "an input holds NaN";
    case HT_NOT_RIGID:
        return "the last row of a 4x4 matrix is not (0, 0, 0, 1)";
    case HT_SCALED:
        return "a matrix is scaled by a tenth or more, which a pose cannot hold";
    case HT_BAD_SEQUENCE:
        return "seq must be one to three of 'xyz' or of 'XYZ' (three, but for quat_from_euler), "
               "with no axis twice in a row";
    case HT_UNKNOWN_NAME:
        return "the tree has no such link or frame";
    case HT_FRAMES_APART:
        return "no chain of edges joins the two frames, or their chain has a loop";
    case HT_NO_POSE_THEN:
        return "a time lies beyond the samples of an edge, or in a step that is longer than "
               "max_gap";
    case HT_OUT_OF_MEMORY:
        return "there is not enough memory";
    default:
        return "unknown status";
    }
}

#endif
