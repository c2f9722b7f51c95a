/* Wahba's problem, and the rigid or scaled fit of points that rests on it.
 *
 * The sum of w a b^T gives a pair of main directions, which the best rotation takes one onto the
 * other. But it rounds away the small terms that fix the twist about them. Where they matter, the
 * twist comes from a second sum, over the parts of a and b that lie across those directions. */
#include "shared.h"

/* The part of a vector across the main direction is rounding, up to this share of the vector. It
 * counts as zero, since a great weight would otherwise let it drown the other pairs. */
#define ALONG (8 * HT_EPSILON)

/* One of a and b. The fit sees (row * gain - origin) - offset. The centre of points is kept in two
 * parts, so that it has the digits of their spread, however far away they are. */
typedef struct {
    const ht_operand *rows;
    double gain;
    double largest; /* no row times the gain is longer */
    ht_vec3 origin, offset;
} side;

typedef struct {
    side a, b;
    const ht_operand *weights;
    ht_progress *progress;
    double weight_gain, largest_weight;
    ptrdiff_t count;
    ptrdiff_t exact;    /* the pair of infinite weight, or -1 */
    ptrdiff_t heaviest; /* the first pair of the largest weight, or -1 if none has any */
    int gap, skips_gaps;
    int adjusted; /* whether the fit sees anything but the rows as they are */
} problem;

typedef struct {
    const double *a, *b, *w;
    int length;
    double a_space[3 * HT_BLOCK], b_space[3 * HT_BLOCK], w_space[HT_BLOCK];
} block;

static ht_vec3 row_of(const side *s, ptrdiff_t row)
{
    double space[3];
    return ht_vec_at(ht_read_block(s->rows, row, 1, space));
}

HT_INLINE int counts(double weight) { return weight > 0 && weight <= HT_LARGEST; }

static const double *adjust(const side *s, const double *rows, const block *k, double *space)
{
    const side copy = *s;
    const ht_context c = ht_new_context(0);
    for (int i = 0; i < k->length; i++) {
        ht_vec3 v = ht_sub(ht_times(ht_vec_at(rows + 3 * i), copy.gain), copy.origin);
        ht_write_point(space + 3 * i, k->w[i] > 0 ? ht_sub(v, copy.offset) : ht_fill(0), &c);
    }
    return space;
}

/* Makes each pair that holds NaN two zeros without weight. */
static void blank_gaps(block *k)
{
    const ht_context c = ht_new_context(0);
    for (int i = 0; i < k->length; i++) {
        const ht_vec3 a = ht_vec_at(k->a + 3 * i), b = ht_vec_at(k->b + 3 * i);
        const ht_mask gap = ht_or(ht_has_nan(a, k->w[i]), ht_has_nan(b, k->w[i]));
        ht_write_point(k->a_space + 3 * i, gap ? ht_fill(0) : a, &c);
        ht_write_point(k->b_space + 3 * i, gap ? ht_fill(0) : b, &c);
        k->w_space[i] = gap ? 0 : k->w[i];
    }
    k->a = k->a_space;
    k->b = k->b_space;
    k->w = k->w_space;
}

/* Returns 0 at the end of the rows, and from an interruption on. */
static int read_pairs(const problem *p, ptrdiff_t start, block *k)
{
    if (start >= p->count || !ht_goes_on(p->progress, HT_BLOCK_WORK))
        return 0;
    k->length = ht_block_length(p->count - start);
    k->a = ht_read_block(p->a.rows, start, k->length, k->a_space);
    k->b = ht_read_block(p->b.rows, start, k->length, k->b_space);
    k->w = ht_read_block(p->weights, start, k->length, k->w_space);
    if (p->skips_gaps)
        blank_gaps(k);
    if (!p->adjusted)
        return 1;
    for (int i = 0; i < k->length; i++)
        k->w_space[i] = counts(k->w[i]) ? k->w[i] * p->weight_gain : 0;
    k->w = k->w_space;
    k->a = adjust(&p->a, k->a, k, k->a_space);
    k->b = adjust(&p->b, k->b, k, k->b_space);
    return 1;
}

HT_INLINE void add_vector(double *parts, ht_vec3 v)
{
    parts[0] += v.x;
    parts[1] += v.y;
    parts[2] += v.z;
}

HT_INLINE ht_vec3 vector_of(const ht_total *totals)
{
    return ht_vec(ht_value_of(totals[0]), ht_value_of(totals[1]), ht_value_of(totals[2]));
}

/* Adds to the sum of w a b^T, and to that of w |b|^2. */
static void add_products(ht_total *totals, const block *k)
{
    double parts[10] = {0};
    for (int i = 0; i < k->length; i++) {
        const ht_vec3 b = ht_vec_at(k->b + 3 * i), weighted = ht_times(b, k->w[i]);
        HT_UNROLL
        for (int j = 0; j < 3; j++)
            add_vector(parts + 3 * j, ht_times(weighted, k->a[3 * i + j]));
        parts[9] += ht_dot(weighted, b);
    }
    ht_add_to(totals, parts, 10);
}

/* Ordinary sizes are left as they are, which saves a copy of each block. */
static double gain_if_extreme(double largest)
{
    return largest > 0 && ht_outside(largest, 1e-20, 1e20) ? ht_gain_for(largest) : 1;
}

/* Finds the gaps, the special pairs and the gains. Returns 0 for bad input. While the rows are at
 * hand it sums their products too, which for ordinary vectors saves a pass through memory. */
static int survey(problem *p, int points, ht_total *products)
{
    double largest_a = 0, largest_b = 0, largest_weight = 0;
    int idle = 0;
    block k;
    for (ptrdiff_t start = 0; read_pairs(p, start, &k); start += HT_BLOCK) {
        for (int i = 0; i < k.length; i++) {
            const ht_vec3 a = ht_magnitudes(ht_vec_at(k.a + 3 * i));
            const ht_vec3 b = ht_magnitudes(ht_vec_at(k.b + 3 * i));
            const double w = k.w[i], size_a = a.x + a.y + a.z, size_b = b.x + b.y + b.z;
            if (HT_RARELY(!(size_a + size_b + w <= HT_LARGEST && w > 0))) {
                for (int j = 3 * i; j < 3 * i + 3; j++)
                    if (isinf(k.a[j]) || isinf(k.b[j]))
                        return 0;
                if (w < 0 || (isinf(w) && p->exact >= 0))
                    return 0;
                p->gap |= isnan(size_a + size_b + w) != 0;
                p->exact = isinf(w) ? start + i : p->exact;
                idle |= !counts(w);
                /* A pair outside the sums has no say in the gains, unless it is the centre. */
                if (w == 0 || (isinf(w) && !points))
                    continue;
            }
            largest_a = ht_max(largest_a, size_a);
            largest_b = ht_max(largest_b, size_b);
            if (HT_RARELY(w > largest_weight) && counts(w)) {
                largest_weight = w;
                p->heaviest = start + i;
            }
        }
        if (!points && !idle)
            add_products(products, &k);
    }
    p->a.gain = gain_if_extreme(largest_a);
    p->b.gain = gain_if_extreme(largest_b);
    p->weight_gain = gain_if_extreme(largest_weight);
    p->a.largest = largest_a * p->a.gain;
    p->b.largest = largest_b * p->b.gain;
    p->largest_weight = largest_weight * p->weight_gain;
    p->adjusted = idle || points || p->a.gain != 1 || p->b.gain != 1 || p->weight_gain != 1;
    return 1;
}

/* Puts each side's centre at its weighted mean, or at the point that must be met exactly. */
static void centre(problem *p)
{
    ht_total totals[7] = {{0, 0}};
    block k;
    const ptrdiff_t anchor = p->exact >= 0 ? p->exact : p->heaviest;
    p->a.origin = ht_times(row_of(&p->a, anchor), p->a.gain);
    p->b.origin = ht_times(row_of(&p->b, anchor), p->b.gain);
    if (p->exact >= 0)
        return;
    for (ptrdiff_t start = 0; read_pairs(p, start, &k); start += HT_BLOCK) {
        double parts[7] = {0};
        for (int i = 0; i < k.length; i++) {
            add_vector(parts, ht_times(ht_vec_at(k.a + 3 * i), k.w[i]));
            add_vector(parts + 3, ht_times(ht_vec_at(k.b + 3 * i), k.w[i]));
            parts[6] += k.w[i];
        }
        ht_add_to(totals, parts, 7);
    }
    p->a.offset = ht_over(vector_of(totals), ht_value_of(totals[6]));
    p->b.offset = ht_over(vector_of(totals + 3), ht_value_of(totals[6]));
}

/* The sum of w a b^T, and that of w |b|^2. The survey's serve, if it saw what the fit sees. */
static ht_mat3 profile_of(const problem *p, ht_total *totals, double *spread)
{
    block k;
    if (p->adjusted) {
        memset(totals, 0, 10 * sizeof *totals);
        for (ptrdiff_t start = 0; read_pairs(p, start, &k); start += HT_BLOCK) {
            add_products(totals, &k);
        }
    }
    *spread = ht_value_of(totals[9]);
    return ht_matrix(vector_of(totals), vector_of(totals + 3), vector_of(totals + 6));
}

/* The top singular vectors, and their value. Where two values are close, these may mix their
 * vectors, but both mix them alike, and so still belong together. */
static double main_directions(ht_mat3 profile, ht_vec3 *u, ht_vec3 *v)
{
    ht_context c = ht_new_context(0);
    const double gain = ht_gain_for(
        ht_largest(ht_vec(ht_largest(profile.x), ht_largest(profile.y), ht_largest(profile.z))));
    profile = ht_mat_times(profile, gain);
    const ht_mat3 square = ht_mat_multiply(profile, ht_transpose(profile));
    const ht_outer padded = {ht_pure(square.x), ht_pure(square.y), ht_pure(square.z),
                             ht_pure(ht_fill(0))};
    const ht_eigen eigen = ht_eigen_of(padded);
    *v = ht_direction(ht_transform(ht_transpose(profile), eigen.vectors[eigen.top].v), &c);
    const ht_polar image = ht_to_polar(ht_transform(profile, *v), &c);
    *u = image.direction;
    return image.length / gain;
}

/* Three orthonormal rows: the unit vector `first`, the nearest to `second`, and the third. */
static ht_mat3 frame_of(ht_vec3 first, ht_vec3 second)
{
    ht_context c = ht_new_context(0);
    second = ht_direction(ht_sub(second, ht_times(first, ht_dot(first, second))), &c);
    return ht_matrix(first, second, ht_cross(first, second));
}

HT_INLINE double size_of(ht_vec3 v) { return ht_abs(v.x) + ht_abs(v.y) + ht_abs(v.z); }

/* The share of a row that may be rounding: float32's own, or that of a few steps in float64. */
static double grain_of(const side *s)
{
    return s->rows->type == HT_F32 ? (double)FLT_EPSILON / 2 : 4 * HT_EPSILON;
}

/* The sum of w a b^T across the main directions, and how far rounding in the rows may move the
 * sums across and along them. */
typedef struct {
    double yy, yz, zy, zz;
    double doubt_across, doubt_along;
} cross_section;

static cross_section summed_section(const problem *p, ht_mat3 to, ht_mat3 from)
{
    const double grain_a = grain_of(&p->a), distance_a = size_of(ht_add(p->a.origin, p->a.offset));
    const double grain_b = grain_of(&p->b), distance_b = size_of(ht_add(p->b.origin, p->b.offset));
    double doubt_across = 0, doubt_along = 0;
    ht_total totals[4] = {{0, 0}};
    block k;
    for (ptrdiff_t start = 0; read_pairs(p, start, &k); start += HT_BLOCK) {
        double parts[4] = {0};
        for (int i = 0; i < k.length; i++) {
            const ht_vec3 a = ht_vec_at(k.a + 3 * i), b = ht_vec_at(k.b + 3 * i);
            const double ay = ht_dot(to.y, a), az = ht_dot(to.z, a), size_a = size_of(a);
            const double by = ht_dot(from.y, b), bz = ht_dot(from.z, b), size_b = size_of(b);
            const double across_a = ht_abs(ay) + ht_abs(az), across_b = ht_abs(by) + ht_abs(bz);
            const double w = k.w[i], blur_a = w * grain_a * (size_a + distance_a),
                         blur_b = w * grain_b * (size_b + distance_b);
            doubt_along += blur_a * size_b + blur_b * size_a;
            if (across_a <= ALONG * size_a || across_b <= ALONG * size_b)
                continue;
            doubt_across += blur_a * across_b + blur_b * across_a;
            parts[0] += w * ay * by;
            parts[1] += w * ay * bz;
            parts[2] += w * az * by;
            parts[3] += w * az * bz;
        }
        ht_add_to(totals, parts, 4);
    }
    const cross_section found = {ht_value_of(totals[0]), ht_value_of(totals[1]),
                                 ht_value_of(totals[2]), ht_value_of(totals[3]),
                                 doubt_across,           doubt_along};
    return found;
}

/* The same from the first sum, with doubts that cannot be too small. */
static cross_section rough_section(const problem *p, ht_mat3 profile, ht_mat3 to, ht_mat3 from)
{
    const ht_vec3 y = ht_transform(profile, from.y), z = ht_transform(profile, from.z);
    const double most = (double)p->count * p->largest_weight * p->a.largest * p->b.largest;
    const double doubt = 16 * (grain_of(&p->a) + grain_of(&p->b)) * most;
    const cross_section found = {ht_dot(to.y, y), ht_dot(to.y, z), ht_dot(to.z, y),
                                 ht_dot(to.z, z), doubt,           doubt};
    return found;
}

/* The best twist, as a point of the plane. Its length is the curvature of the loss there. */
static ht_polar pull_of(cross_section m)
{
    ht_context c = ht_new_context(0);
    return ht_to_polar(ht_vec(m.yy + m.zz, m.zy - m.yz, 0), &c);
}

typedef struct {
    ht_quat turn;
    int tied;
    double along, across; /* the two parts of the sum of w a . R b, about the main direction */
    ht_mat3 frame;        /* its first row is the main direction of a */
    double yy, yz, zz;    /* the sum of w a (R b)^T across it, which is symmetric */
} solution;

/* Follows the shortest turn from unit v to unit u with the best twist about u, if there is one.
 * `profile` is the first sum, or null. It is enough unless the twist is far softer than the rest.
 */
static void add_twist(const problem *p, const ht_mat3 *profile, ht_vec3 u, ht_vec3 v, solution *s)
{
    s->frame = frame_of(u, ht_perpendicular(u));
    const ht_mat3 back = ht_transpose(ht_to_matrix(s->turn));
    const ht_mat3 from = frame_of(v, ht_transform(back, s->frame.y));
    cross_section m = {.doubt_across = HT_INFINITY};
    if (profile != NULL)
        m = rough_section(p, *profile, s->frame, from);
    ht_polar pull = pull_of(m);
    if (ht_min(pull.length, s->along) <= ht_max(m.doubt_across, s->along / 4)) {
        m = summed_section(p, s->frame, from);
        pull = pull_of(m);
    }
    s->tied = pull.length <= m.doubt_across;
    const double cosine = s->tied ? 1 : pull.direction.x, sine = s->tied ? 0 : pull.direction.y;
    s->across = s->tied ? 0 : pull.length;
    s->yy = m.yy * cosine - m.yz * sine;
    s->yz = m.yy * sine + m.yz * cosine;
    s->zz = m.zy * sine + m.zz * cosine;
    if (s->along <= m.doubt_along) {
        /* The pairs cancel, so that all rotations are as good. */
        s->turn = ht_quaternion(ht_fill(0), 1);
        s->tied = 1;
    } else if (!s->tied) {
        const ht_quat twist = cosine < 0 ? ht_quaternion(ht_times(u, 1 - cosine), sine)
                                         : ht_quaternion(ht_times(u, sine), 1 + cosine);
        s->turn = ht_normalize(ht_multiply(twist, s->turn));
    }
}

/* Meets one pair of vectors exactly. Returns 0 if either has no direction. */
static int solve_about(const problem *p, ptrdiff_t pair, solution *s)
{
    ht_context c = ht_new_context(0);
    const ht_vec3 u = ht_direction(row_of(&p->a, pair), &c);
    const ht_vec3 v = ht_direction(row_of(&p->b, pair), &c);
    if (c.status != HT_OK)
        return 0;
    s->turn = ht_normalize(ht_shortest_turn(v, u));
    s->along = HT_INFINITY;
    if (p->count > 1) {
        add_twist(p, NULL, u, v, s);
        s->turn = ht_canonical(s->turn);
    }
    s->tied = 0;
    return 1;
}

static void solve(const problem *p, ht_mat3 profile, solution *s)
{
    ht_vec3 u, v;
    s->along = main_directions(profile, &u, &v);
    if (s->along == 0)
        u = v = ht_vec(1, 0, 0);
    s->turn = ht_normalize(ht_shortest_turn(v, u));
    add_twist(p, &profile, u, v, s);
    /* The sign that the matrix would give, as in SciPy. */
    const ht_quat by_matrix = ht_best_row(ht_outer_of(ht_to_matrix(s->turn)));
    s->turn = ht_quat_times(s->turn, ht_copysign(1, ht_quat_dot(s->turn, by_matrix)));
    s->turn = ht_quaternion(ht_plain_zeros(s->turn.v), ht_plain_zero(s->turn.w));
}

/* The sum of w |a_share a - map b|^2, and that of w. It comes from the misses themselves, since the
 * singular values give it only by cancellation. */
static double squared_misses(const problem *p, double a_share, ht_mat3 map, double *weight)
{
    ht_total totals[2] = {{0, 0}};
    block k;
    for (ptrdiff_t start = 0; read_pairs(p, start, &k); start += HT_BLOCK) {
        double parts[2] = {0};
        for (int i = 0; i < k.length; i++) {
            const ht_vec3 miss = ht_sub(ht_times(ht_vec_at(k.a + 3 * i), a_share),
                                        ht_transform(map, ht_vec_at(k.b + 3 * i)));
            parts[0] += k.w[i] * ht_dot(miss, miss);
            parts[1] += k.w[i];
        }
        ht_add_to(totals, parts, 2);
    }
    *weight = ht_value_of(totals[1]);
    return ht_value_of(totals[0]);
}

/* The inverse of the loss's curvature, times `factor`. */
static ht_mat3 sensitivity_of(const solution *s, double factor)
{
    const double yy = 1 + s->zz / s->along, zz = 1 + s->yy / s->along, yz = s->yz / s->along;
    const double tilt = factor / s->along / (yy * zz - yz * yz);
    const ht_mat3 inverse = {
        {factor / s->across, 0, 0}, {0, zz * tilt, yz * tilt}, {0, yz * tilt, yy * tilt}};
    return ht_mat_multiply(ht_transpose(s->frame), ht_mat_multiply(inverse, s->frame));
}

static void write_gap(ht_alignment *result)
{
    for (int i = 0; i < 9; i++)
        result->pose[i % 7] = result->sensitivity[i] = HT_NAN;
    result->scale = result->misfit = HT_NAN;
}

static ht_vec3 centre_of(const side *s) { return ht_over(ht_add(s->origin, s->offset), s->gain); }

static int fit(const ht_job *job, ht_progress *progress, ht_alignment *result)
{
    const ht_context c = ht_new_context(0);
    const int points = job->options & HT_FIT_POINTS;
    const int wants_sensitivity = job->options & HT_FIT_SENSITIVITY;
    problem p = {.a = {.rows = &job->operands[0]},
                 .b = {.rows = &job->operands[1]},
                 .weights = ht_unless_ones(&job->operands[2]),
                 .progress = progress,
                 .count = ht_count_rows(job->operands),
                 .skips_gaps = job->options & HT_FIT_SKIP_GAPS,
                 .exact = -1,
                 .heaviest = -1};
    ht_total products[10] = {{0, 0}};
    if (!survey(&p, points, products) || progress->status != HT_OK)
        return HT_REFUSED;
    const ptrdiff_t primary = points ? -1 : p.count == 1 ? 0 : p.exact;
    if (wants_sensitivity && primary >= 0)
        return HT_REFUSED;
    memset(result, 0, sizeof *result);
    if (p.gap) {
        write_gap(result);
        return HT_OK;
    }
    if (points && p.exact < 0 && p.heaviest < 0)
        return HT_REFUSED;
    if (points)
        centre(&p);

    solution s = {.tied = 0};
    double spread = 0, weight;
    if (primary < 0)
        solve(&p, profile_of(&p, products, &spread), &s);
    else if (!solve_about(&p, primary, &s))
        return HT_REFUSED;

    /* The misses are in the unit of a when b is scaled to suit it, and else in the larger unit. */
    const int scaled = job->options & HT_FIT_SCALE && spread > 0;
    const double gain = scaled ? p.a.gain : ht_min(p.a.gain, p.b.gain);
    const double b_share = scaled ? (s.along + s.across) / spread : gain / p.b.gain;
    const ht_mat3 matrix = ht_to_matrix(s.turn);
    const double squares =
        squared_misses(&p, gain / p.a.gain, ht_mat_times(matrix, b_share), &weight);
    result->misfit =
        ht_sqrt(squares) / gain / ht_sqrt(points ? ht_one_if_zero(weight) : p.weight_gain);
    result->scale = scaled ? b_share * p.b.gain / p.a.gain : 1;
    ht_write_unit(result->pose, s.turn, &c);
    if (points) {
        const ht_vec3 moved = ht_transform(matrix, ht_times(centre_of(&p.b), result->scale));
        ht_write_point(result->pose + 4, ht_sub(centre_of(&p.a), moved), &c);
    }
    if (wants_sensitivity) {
        const ht_mat3 found = sensitivity_of(&s, weight / (double)p.count);
        ht_write_mat3(result->sensitivity, ht_mat_times(ht_mat_times(found, p.a.gain), p.b.gain),
                      &c);
    }
    return s.tied ? HT_FIT_TIED : HT_OK;
}

int ht_align(const ht_job *job)
{
    ht_progress progress = {job, 0, HT_OK};
    const int status = fit(job, &progress, (ht_alignment *)(void *)job->operands[3].data);
    return progress.status != HT_OK ? progress.status : status;
}
