/* Feeds strided arrays to the kernels, which only know packed rows.
 *
 * An operand that is packed, and has the job's type, is used where it lies. Any other goes through
 * a small buffer, a block of rows at a time, so it takes the vector path too and needs no memory
 * that grows with the batch. */
#include <stdlib.h>

#include "../lanes/common.h"
#include "streams.h"

/* Rows too wide for the usual buffer get one from the heap, of about this size at most. */
#define WIDE_BUFFER_BYTES (1 << 20)
/* From this many rows, a stretch that shares its first input is worth a run of its own. */
#define LONG_STRETCH 32

void ht_start_job(ht_job *job, const ht_operation *operation, int type, int options,
                  const void *tables)
{
    job->operation = operation;
    job->path = ht_chosen_path();
    job->type = type;
    job->options = options;
    job->tables = tables;
    job->interrupted = NULL;
    job->caller = NULL;
}

int ht_can_share_first(const ht_job *job, int formula)
{
    return !job->operation->table_kernel && job->path->vector[job->type]->fixed[formula] != NULL;
}

/* The operands of a formula, `count` rows further on. Returns whether the result is an input. */
HT_INLINE int advance(const ht_operation *line, int type, int shared, void *const *rows,
                      ptrdiff_t count, void **moved)
{
    const ptrdiff_t step = count * (type == HT_F64 ? 8 : 4);
    int in_place = 0;
    for (int n = 0; n <= line->inputs; n++) {
        moved[n] = (char *)rows[n] + step * line->kinds[n].height * line->kinds[n].width;
        in_place += rows[n] == rows[line->inputs];
    }
    moved[0] = shared ? rows[0] : moved[0];
    return in_place > 1;
}

/* The vector kernel takes what it can. The scalar one, which gives the same bits, takes the last
 * few rows, and any vector that failed: it finds the row and the exact cause. */
ptrdiff_t ht_run_formula(const ht_job *job, int formula, int type, int shared, ptrdiff_t count,
                         void *const *rows, ht_outcome *outcome)
{
    const ht_operation *line = &ht_operations[formula];
    const ht_kernels *wide = job->path->vector[type], *narrow = job->path->scalar[type];
    const ht_kernel vector = (shared ? wide->fixed : wide->each)[formula];
    const ptrdiff_t lanes = wide->lanes;
    void *moved[HT_MAX_OPERANDS];
    ptrdiff_t done = count < lanes ? 0 : vector(count, rows, job->options, outcome);
    while (done < count) {
        /* A last vector that overlaps the one before costs less than all but the cheapest rest. */
        if (count >= lanes && outcome->status == HT_OK && 4 * (count - done) * line->cost > lanes &&
            !advance(line, type, shared, rows, count - lanes, moved) &&
            vector(lanes, moved, job->options, outcome) > 0)
            return count;
        const ptrdiff_t asked = count - done < lanes ? count - done : lanes;
        advance(line, type, shared, rows, done, moved);
        const ptrdiff_t did =
            (shared ? narrow->fixed : narrow->each)[formula](asked, moved, job->options, outcome);
        done += did;
        if (did < asked || done == count)
            break;
        advance(line, type, shared, rows, done, moved);
        done += vector(count - done, moved, job->options, outcome);
    }
    return done;
}

ht_outcome ht_run_packed(const ht_job *job, ptrdiff_t count, void *const *rows)
{
    const ht_operation *operation = job->operation;
    ht_outcome outcome = {HT_OK, 0, -1};
    const ptrdiff_t done =
        operation->table_kernel
            ? operation->table_kernel(job, 0, count, rows, &outcome)
            : ht_run_formula(job, operation->formula, job->type, 0, count, rows, &outcome);
    outcome.bad_row = done < count ? done : -1;
    return outcome;
}

/* Fills a float32 buffer with what `formula` makes, in float64, of the job's first input. Returns
 * the rows done. */
static ptrdiff_t narrow_rows(const ht_job *job, int formula, ptrdiff_t first, ptrdiff_t count,
                             const ht_stream *to, ht_outcome *outcome)
{
    enum { ROWS = 32 };
    double given[ROWS * HT_MAX_COLUMNS], made[ROWS * HT_MAX_COLUMNS];
    const ht_kind *kind = &ht_operations[formula].kinds[1];
    const ht_operand wide = {(char *)made, HT_F64, kind, 0, NULL, NULL, 8 * kind->width, 8};
    const ht_stream rounded = ht_stream_of(&wide, HT_F32);
    for (ptrdiff_t done = 0; done < count; done += ROWS) {
        const ptrdiff_t asked = count - done < ROWS ? count - done : ROWS;
        void *rows[] = {(void *)ht_read_rows(job->operands, HT_F64, first + done, asked, given),
                        made};
        const ptrdiff_t did = ht_run_formula(job, formula, HT_F64, 0, asked, rows, outcome);
        ht_move_rows(&rounded, wide.data, 2 * to->row_bytes, to->buffer + done * to->row_bytes, did,
                     0);
        if (did < asked)
            return done + did;
    }
    return count;
}

/* How one range of a job is fed to its kernel. */
typedef struct {
    ht_stream streams[HT_MAX_OPERANDS];
    int formula;
    int narrowing;    /* the formula that the first input goes through before, or -1 */
    int shares_first; /* whether the kernel reads the first input only once */
    ptrdiff_t block;  /* the rows of a buffer */
} feed;

/* Returns the bytes that the buffers need. */
HT_INLINE ptrdiff_t plan(const ht_job *job, ptrdiff_t count, feed *f)
{
    const ht_operation *operation = job->operation;
    const int narrows = job->type == HT_F32 && job->operands[0].type != HT_F32 &&
                        !operation->table_kernel && operation->float32_points[0] >= 0;
    ptrdiff_t row_bytes = 0;
    f->narrowing = narrows ? operation->float32_points[0] : -1;
    f->formula = narrows ? operation->float32_points[1] : operation->formula;
    for (int n = 0; n <= operation->inputs; n++) {
        const ht_operand *operand = &job->operands[n];
        const int kind = operand->kind->id, time_type = operand->type == HT_I64 ? HT_I64 : HT_F64;
        ht_stream *s = &f->streams[n];
        *s = ht_stream_of(operand, kind == HT_KIND_time ? time_type : job->type);
        s->layout = ht_layout_of(s);
        if (n == operation->inputs && (s->layout == HT_SHARED || kind == HT_KIND_flag))
            s->layout = HT_STRIDED;
        if (n == 0 && narrows) {
            const ht_kind *made = &ht_operations[f->formula].kinds[0];
            s->row_bytes = 4 * made->height * made->width;
        }
        if (n == 0)
            f->shares_first = s->layout == HT_SHARED && ht_can_share_first(job, f->formula);
        if (s->layout != HT_PACKED && !(n == 0 && f->shares_first))
            row_bytes += s->row_bytes;
    }
    ptrdiff_t most = count;
    if (row_bytes > HT_BUFFER_BYTES / HT_BLOCK_MULTIPLE)
        most = row_bytes > WIDE_BUFFER_BYTES / HT_BLOCK_MULTIPLE ? 1 : HT_BLOCK_MULTIPLE;
    else if (row_bytes > 0 && count > HT_BLOCK_MULTIPLE)
        most = HT_BUFFER_BYTES / row_bytes / HT_BLOCK_MULTIPLE * HT_BLOCK_MULTIPLE;
    f->block = count < most ? count : most;
    return f->block * row_bytes;
}

HT_INLINE ht_outcome run_blocks(const ht_job *job, feed *f, ptrdiff_t begin, ptrdiff_t end,
                                char *space)
{
    const ht_table_kernel table_kernel = job->operation->table_kernel;
    const int result = job->operation->inputs;
    ht_outcome outcome = {HT_OK, 0, -1};
    space += -(uintptr_t)space & 63;
    for (int n = result; n >= 0; n--) {
        ht_stream *s = &f->streams[n];
        if (s->layout == HT_PACKED)
            continue;
        const ptrdiff_t count = n == 0 && f->shares_first ? 1 : f->block;
        s->buffer = space;
        space += (count * s->row_bytes + 7) / 8 * 8;
        if (s->layout != HT_SHARED)
            continue;
        if (n > 0 || f->narrowing < 0) {
            ht_move_rows(s, s->operand->data, 0, s->buffer, count, 0);
        } else if (narrow_rows(job, f->narrowing, begin, count, s, &outcome) < count) {
            outcome.bad_row = begin;
            return outcome;
        }
    }

    for (ptrdiff_t first = begin; first < end; first += f->block) {
        const ptrdiff_t count = end - first < f->block ? end - first : f->block;
        ptrdiff_t done = count;
        ht_outcome narrowing = {HT_OK, 0, -1};
        void *rows[HT_MAX_OPERANDS];
        for (int n = 0; n <= result; n++) {
            const ht_stream *s = &f->streams[n];
            rows[n] = s->layout == HT_PACKED ? s->operand->data + first * s->row_bytes : s->buffer;
            if (s->layout == HT_STRIDED && n == 0 && f->narrowing >= 0)
                done = narrow_rows(job, f->narrowing, first, count, s, &narrowing);
            else if (s->layout == HT_STRIDED && n != result)
                ht_move_block(s, first, count, 0);
        }
        done = table_kernel ? table_kernel(job, first, done, rows, &outcome)
                            : ht_run_formula(job, f->formula, job->type, f->shares_first, done,
                                             rows, &outcome);
        if (f->streams[result].layout == HT_STRIDED)
            ht_move_block(&f->streams[result], first, done, 1);
        if (done < count) {
            outcome.status = outcome.status != HT_OK ? outcome.status : narrowing.status;
            outcome.bad_row = first + done;
            break;
        }
    }
    return outcome;
}

static ht_outcome run_streams(const ht_job *job, ptrdiff_t begin, ptrdiff_t end)
{
    /* For one shared row, for starting on a cache line, and for aligning each buffer. */
    enum { SPARE = 8 * HT_MAX_COLUMNS + 64 + 8 * HT_MAX_OPERANDS };
    double space[(HT_BUFFER_BYTES + SPARE) / sizeof(double)];
    feed f;
    const ptrdiff_t bytes = plan(job, end - begin, &f);
    char *const heap = bytes > HT_BUFFER_BYTES ? malloc((size_t)bytes + SPARE) : NULL;
    if (bytes > HT_BUFFER_BYTES && heap == NULL)
        return (ht_outcome){HT_OUT_OF_MEMORY, 0, begin};
    const ht_outcome outcome = run_blocks(job, &f, begin, end, heap != NULL ? heap : (char *)space);
    if (heap != NULL)
        free(heap);
    return outcome;
}

/* Each stretch of the last dimension as a job of its own, such as one scan under its one pose. */
static ht_outcome run_stretches(const ht_job *job, ptrdiff_t begin, ptrdiff_t end)
{
    const int last = job->operands[0].dimensions - 1;
    const ptrdiff_t length = job->operands[0].shape[last];
    ht_outcome outcome = {HT_OK, 0, -1};
    ht_job stretch = *job;
    for (ptrdiff_t start = begin - begin % length; start < end; start += length) {
        for (int n = 0; n <= job->operation->inputs; n++) {
            stretch.operands[n].data = ht_row_address(&job->operands[n], start);
            stretch.operands[n].dimensions = 1;
            stretch.operands[n].shape = job->operands[n].shape + last;
            stretch.operands[n].strides = job->operands[n].strides + last;
        }
        const ht_outcome part = run_streams(&stretch, begin > start ? begin - start : 0,
                                            end - start < length ? end - start : length);
        outcome.gimbal_lock |= part.gimbal_lock;
        if (part.status != HT_OK)
            return (ht_outcome){part.status, outcome.gimbal_lock, start + part.bad_row};
    }
    return outcome;
}

ht_outcome ht_run_range(const ht_job *job, ptrdiff_t begin, ptrdiff_t end)
{
    const ht_operand *first = &job->operands[0];
    const int last = first->dimensions - 1;
    if (begin >= end)
        return (ht_outcome){HT_OK, 0, -1};
    if (job->operation->search != NULL)
        return job->operation->search(job, begin, end, ht_read_rows);
    if (last > 0 && first->strides[last] == 0 && first->shape[last] >= LONG_STRETCH &&
        ht_can_share_first(job, job->operation->formula))
        return run_stretches(job, begin, end);
    return run_streams(job, begin, end);
}
