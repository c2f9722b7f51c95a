#include "samples.h"

#include <string.h>

#include "batch/batch.h"
#include "lanes/common.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

sampler new_sampler(uint64_t seed, const uint8_t *script, size_t script_bytes)
{
    sampler s = {script, script_bytes, seed, HT_F64, {1, 0, 0, 0, 1, 0, 0, 0, 1}};
    return s;
}

static uint64_t draw_bytes(sampler *s, size_t count)
{
    uint64_t bits = 0;
    if (s->script_bytes >= count) {
        s->script_bytes -= count;
        while (count-- > 0)
            bits = bits << 8 | *s->script++;
        return bits;
    }
    /* A linear congruential generator. Only its high bits are good, so each step gives 32. */
    for (int half = 0; half < 2; half++) {
        s->seed = s->seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        bits = bits << 32 | s->seed >> 32;
    }
    return bits;
}

int draw_below(sampler *s, int limit)
{
    return (int)(draw_bytes(s, limit > 256 ? 2 : 1) % (uint64_t)limit);
}

int one_in(sampler *s, int chances) { return draw_below(s, chances) == chances - 1; }

int draw_options(sampler *s)
{
    int flags = draw_below(s, 256);
    flags |= draw_below(s, 32) * HT_LINEAR_FIRST;
    const int first = draw_below(s, 3);
    const int second = (first + 1 + draw_below(s, 2)) % 3;
    const int third = (second + 1 + draw_below(s, 2)) % 3;
    return flags | HT_AXES(first, second, third);
}

/* In [-1, 1). */
static double uniform(sampler *s)
{
    return (double)(int64_t)(draw_bytes(s, 8) >> 11) * DBL_EPSILON - 1;
}

static double from_bits(uint64_t bits)
{
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

static double power_of_two(int exponent) { return from_bits((uint64_t)(1023 + exponent) << 52); }

static double any_scale(sampler *s)
{
    const int limit = s->type == HT_F64 ? 1022 : 126;
    return power_of_two(draw_below(s, 2 * limit + 1) - limit);
}

/* From about 1 down to below the rounding error. */
static double small_number(sampler *s)
{
    const double scale = power_of_two(-draw_below(s, s->type == HT_F64 ? 64 : 32));
    return scale * uniform(s);
}

static double edge_of_range(sampler *s)
{
    static const double edges[2][5] = {
        {DBL_MAX, DBL_MIN, DBL_MIN * DBL_EPSILON, HT_INFINITY, HT_NAN},
        {(double)FLT_MAX, (double)FLT_MIN, (double)FLT_MIN * (double)FLT_EPSILON, HT_INFINITY,
         HT_NAN}};
    return edges[s->type][draw_below(s, COUNT(edges[0]))];
}

static double hard_number(sampler *s)
{
    static const double landmarks[] = {0,         0,  0.5, 1,   2,   HT_PI / 4, HT_PI / 2, HT_PI,
                                       2 * HT_PI, 45, 90,  180, 360, 8192,      2e6};
    const double sign = one_in(s, 2) ? -1 : 1;
    const double landmark = sign * landmarks[draw_below(s, COUNT(landmarks))];
    switch (draw_below(s, 8)) {
    case 0:
        return landmark + small_number(s);
    case 1:
        return landmark * any_scale(s);
    case 2:
        return sign * edge_of_range(s);
    case 3:
        return from_bits(draw_bytes(s, 8));
    default:
        return landmark;
    }
}

static void scale(double *row, int count, double factor)
{
    for (int i = 0; i < count; i++)
        row[i] *= factor;
}

static void draw_numbers(sampler *s, double *row, int count)
{
    const int hard = one_in(s, 3);
    for (int i = 0; i < count; i++)
        row[i] = hard ? hard_number(s) : 4 * uniform(s);
}

/* Components of -1, 0 and 1 give the identity, half-turns, ties and gimbal lock. */
static void draw_unit(sampler *s, double *q)
{
    const int style = draw_below(s, 4);
    double square = 0;
    for (int i = 0; i < 4; i++) {
        q[i] = style < 2 ? uniform(s) : draw_below(s, 3) - 1;
        if (style == 3)
            q[i] += small_number(s);
        square += q[i] * q[i];
    }
    if (square == 0)
        q[3] = square = 1;
    scale(q, 4, 1 / sqrt(square));
}

static void draw_unit_or_gap(sampler *s, double *q)
{
    draw_unit(s, q);
    if (one_in(s, 32))
        scale(q, 4, HT_NAN);
}

static void draw_rotation_matrix(sampler *s, double *m)
{
    double q[4];
    draw_unit(s, q);
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        m[3 * i + i] = 1 - 2 * (q[j] * q[j] + q[k] * q[k]);
        m[3 * i + j] = 2 * (q[i] * q[j] - q[k] * q[3]);
        m[3 * j + i] = 2 * (q[i] * q[j] + q[k] * q[3]);
    }
}

void draw_frame(sampler *s) { draw_rotation_matrix(s, s->frame); }

/* Leaves most rows alone, and does to the others what real data and careless callers do. */
static void spoil(sampler *s, double *row, int count)
{
    switch (draw_below(s, 16)) {
    case 0:
        scale(row, count, any_scale(s));
        break;
    case 1:
        scale(row, count, hard_number(s));
        break;
    case 2:
        row += draw_below(s, count);
        *row = hard_number(s);
        break;
    case 3:
        draw_numbers(s, row, count);
        break;
    case 4:
    case 5:
        for (int i = 0; i < count; i++)
            row[i] += small_number(s);
        break;
    }
}

static void draw_su2(sampler *s, double *u)
{
    draw_unit(s, u);
    u[4] = -u[2];
    u[5] = u[3];
    u[6] = u[0];
    u[7] = -u[1];
}

static void draw_mat4(sampler *s, double *m, int count)
{
    static const double last_row[4] = {0, 0, 0, 1};
    double turn[9];
    draw_row(s, HT_KIND_mat3, turn);
    for (int i = 0; i < 3; i++) {
        memcpy(m + 4 * i, turn + 3 * i, 3 * sizeof *m);
        draw_numbers(s, m + 4 * i + 3, 1);
    }
    if (count == 16)
        memcpy(m + 12, last_row, sizeof last_row);
}

void draw_row(sampler *s, int kind, double *row)
{
    const int count = ht_kinds[kind].height * ht_kinds[kind].width;
    switch (kind) {
    /* The library makes these kinds itself, so they keep their invariants. */
    case HT_KIND_unit:
        draw_unit_or_gap(s, row);
        return;
    case HT_KIND_segment:
        draw_row(s, HT_KIND_transform, row);
        draw_unit_or_gap(s, row + 7);
        draw_numbers(s, row + 11, 3);
        return;
    case HT_KIND_pose_piece:
        draw_row(s, HT_KIND_transform, row);
        draw_numbers(s, row + 8, 18);
        return;
    case HT_KIND_transform:
        draw_unit_or_gap(s, row);
        draw_numbers(s, row + 4, 3);
        row[7] = 0;
        return;
    case HT_KIND_split_pose:
    case HT_KIND_split_motion:
        draw_numbers(s, row, count - 3);
        spoil(s, row, count - 6);
        /* The anchor's low part is what rounding left of its high one. */
        for (double *high = row + count - 6; high < row + count - 3; high++) {
            high[0] = isfinite(high[0]) ? high[0] : 0;
            high[3] = ldexp(high[0], -25);
        }
        return;
    case HT_KIND_quat:
        draw_unit(s, row);
        break;
    case HT_KIND_pose:
    case HT_KIND_object_pose:
        draw_numbers(s, row, 3);
        draw_unit(s, row + 3);
        break;
    case HT_KIND_stored_transform:
    case HT_KIND_dual_quat:
        draw_row(s, HT_KIND_transform, row);
        break;
    case HT_KIND_directions:
        draw_row(s, HT_KIND_direction, row);
        draw_row(s, HT_KIND_direction, row + 3);
        break;
    case HT_KIND_xyz_6d:
        draw_numbers(s, row, 3);
        draw_row(s, HT_KIND_directions, row + 3);
        break;
    case HT_KIND_direction:
        if (one_in(s, 3))
            draw_numbers(s, row, 3);
        else
            memcpy(row, s->frame + 3 * draw_below(s, 3), 3 * sizeof *row);
        if (one_in(s, 2))
            scale(row, 3, -1);
        break;
    case HT_KIND_su2:
        draw_su2(s, row);
        break;
    case HT_KIND_mat3:
    case HT_KIND_linear:
        draw_rotation_matrix(s, row);
        break;
    case HT_KIND_mat34:
    case HT_KIND_mat4:
    case HT_KIND_object_mat4:
    case HT_KIND_affine:
        draw_mat4(s, row, count);
        break;
    default:
        draw_numbers(s, row, count);
    }
    spoil(s, row, count);
}
