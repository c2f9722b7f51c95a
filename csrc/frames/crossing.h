/* Carries rows over one edge, in the lanes that the includer has chosen. */
#ifndef HT_FRAMES_CROSSING_H
#define HT_FRAMES_CROSSING_H

#include "../formulas/all.h"
#include "kernels.h"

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

HT_INLINE void ht_write_carried(ht_num *columns, ht_pose pose, int options)
{
    ht_context c = ht_new_context(options);
    c.gaps = ht_either_nan(pose.q.w, pose.q.w);
    ht_write_pose(columns, ht_placed(ht_renormalize(pose.q), pose.t), &c);
}

#endif
