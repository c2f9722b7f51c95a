/* Of the many triples of Euler angles that describe a rotation, the one that ROS gives.
 *
 * ROS reads every sequence as static x, y, z or x, y, x with the axes renamed, and negates the
 * angles if the renaming is a mirror. That decides the range of the middle angle, and which angle
 * is zero at gimbal lock. */
#ifndef HT_TF_EULER_H
#define HT_TF_EULER_H

#include <halfturn.h>
#include <math.h>

#define HT_TF_PI 3.14159265358979323846

/* The kernel lets the sign of q choose between pi and -pi. In ROS, a sine in the matrix does. */
static inline void ht_tf_sign_half_turns(const double m[9], int repeats, double angles[3])
{
    const double middle = fabs(angles[1]);
    const int locked = repeats ? middle == 0 || middle == HT_TF_PI : middle == HT_TF_PI / 2;
    if (fabs(angles[0]) == HT_TF_PI)
        angles[0] = (locked ? -m[5] : repeats ? m[1] : m[7]) < 0 ? -HT_TF_PI : HT_TF_PI;
    if (fabs(angles[2]) == HT_TF_PI)
        angles[2] = m[3] < 0 ? -HT_TF_PI : HT_TF_PI;
}

/* `options` has the sequence, as for the kernels. Returns a status. */
static inline int ht_tf_to_euler(const double q[4], int options, double angles[3])
{
    const int fixed = options & HT_EXTRINSIC;
    const int repeats = HT_AXIS(options, 0) == HT_AXIS(options, 2);
    const int i = HT_AXIS(options, fixed ? 0 : 2), j = HT_AXIS(options, 1);
    const double side = j == (i + 1) % 3 ? 1 : -1;
    const double renamed[4] = {side * q[i], side * q[j], side * q[3 - i - j], q[3]};
    double found[3], m[9];

    const int status = ht_quat_to_euler(repeats ? "xyx" : "xyz", renamed, found);
    if (status != HT_OK)
        return status;
    const int has_half_turn = fabs(found[0]) == HT_TF_PI || fabs(found[2]) == HT_TF_PI;
    if (has_half_turn && ht_quat_to_matrix(renamed, m) == HT_OK)
        ht_tf_sign_half_turns(m, repeats, found);
    for (int n = 0; n < 3; n++)
        angles[fixed ? n : 2 - n] = side * found[n] + 0.0; /* never -0 */
    return HT_OK;
}

#endif
