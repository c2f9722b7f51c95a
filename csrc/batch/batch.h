/* The batch layer: any operation over any strided arrays. It knows nothing of Python. */
#ifndef HT_BATCH_H
#define HT_BATCH_H

#include <stddef.h>

#include "../codes.h"
#include <operations.h> /* made from operations.txt by tools/generate.py */

#define HT_MAX_OPERANDS 5 /* four inputs and the result */
#define HT_MAX_DIMS 64    /* NumPy's limit */

/* Rows that are not packed go through a buffer: a quarter of the smallest first-level cache in
 * common use, which the arrays pass through too. It holds a whole number of the widest vectors. */
#define HT_BUFFER_BYTES 8192
#define HT_BLOCK_MULTIPLE 16

/* Kernels work in the first two. An input may be any of them. */
enum ht_type { HT_F64, HT_F32, HT_I64, HT_I32, HT_I16, HT_I8, HT_U64, HT_U32, HT_U16, HT_U8 };

static inline ptrdiff_t ht_type_bytes(int type)
{
    static const signed char bytes[] = {8, 4, 8, 4, 2, 1, 8, 4, 2, 1};
    return bytes[type];
}

/* Statuses of this layer alone. From HT_REFUSED on, they are a kernel's own, and whoever called it
 * words the error. */
enum { HT_AT_LOCK = -1, HT_INTERRUPTED = 32, HT_REFUSED = 64 };

#define HT_KIND_ID(kind, ...) HT_KIND_##kind,
enum ht_kind_id { HT_KINDS(HT_KIND_ID) HT_KIND_COUNT };

#define HT_KIND_COLUMNS(kind, dimensions, height, width) HT_COLUMNS_##kind = (height) * (width),
enum { HT_KINDS(HT_KIND_COLUMNS) HT_COLUMNS_END };

/* These numbers are private, and change whenever the table does. */
#define HT_OPERATION_ID(name, ...) HT_OP_##name,
enum ht_operation_id { HT_OPERATION_DATA(HT_OPERATION_ID) HT_OPERATION_COUNT };

/* What one row is. A kernel gets it in the job's float type, with one exception: a time comes as
 * int64 if its operand has that type, and otherwise as float64. */
typedef struct {
    const char *name;
    int id; /* an ht_kind_id, or -1 for a kind whose size is known only at run time */
    int dimensions, height, width;
} ht_kind;

/* Rows of numbers where they lie. Strides are in bytes, and may be zero, negative or odd. A flag is
 * stored as one byte. */
typedef struct {
    char *data;
    int type; /* the result has the job's. An input is cast, to float32 only from float64 */
    const ht_kind *kind;
    int dimensions; /* of the batch: at least 1 */
    const ptrdiff_t *shape, *strides;
    ptrdiff_t down, across; /* inside a row: between a matrix's rows, and between neighbours */
} ht_operand;

/* The same for a caller in C: one dimension of rows, whose numbers are side by side. */
typedef struct {
    const void *data;
    ptrdiff_t stride;
} ht_strided;

typedef struct {
    int status;
    int gimbal_lock;
    ptrdiff_t bad_row; /* in C order; set by the ht_run functions when status is not HT_OK */
} ht_outcome;

typedef struct ht_job ht_job;

/* Runs a formula over packed, aligned rows, a whole vector at a time, and returns how many rows it
 * did. It stops before a vector that holds a bad row, with outcome->status set. */
typedef ptrdiff_t (*ht_kernel)(ptrdiff_t count, void *const *rows, int options,
                               ht_outcome *outcome);

/* Runs any count of packed, aligned rows, which are those of the job from `first` on, with the help
 * of job->tables. Returns how many it did: all, or those before a bad one, with outcome->status
 * set. Several threads may run it on one job. The result may be an input, row for row. */
typedef ptrdiff_t (*ht_table_kernel)(const ht_job *job, ptrdiff_t first, ptrdiff_t count,
                                     void *const *rows, ht_outcome *outcome);

/* Works on a whole job, whose result is packed, and returns a status. A reduction reads its inputs
 * with ht_read_rows, and its result has a shape of its own. A scan finds its first input in the
 * result, and changes it there, along one dimension. */
typedef int (*ht_batch_kernel)(const ht_job *job);

/* Packed rows of a float type, from `first` on in C order. They are left where they are if they lie
 * so there, and are otherwise put in `space`. */
typedef const void *(*ht_row_reader)(const ht_operand *operand, int type, ptrdiff_t first,
                                     ptrdiff_t count, void *space);

/* For rows whose time is not known beforehand. It works on the paths from `begin` to `end`, reads
 * each row when it is ready for it, and asks now and then whether to stop. */
typedef ht_outcome (*ht_search_kernel)(const ht_job *job, ptrdiff_t begin, ptrdiff_t end,
                                       ht_row_reader read);

/* A line of the table, or an operation whose rows have a size that is known only at run time. */
typedef struct {
    const char *name;
    int formula; /* the line whose row kernels it runs, which may be itself, or -1 */
    ht_table_kernel table_kernel;
    ht_batch_kernel reduction, scan;
    ht_search_kernel search;
    int follows_first_dimension; /* a path runs along it. Otherwise, each row is a path of its own
                                  */
    int has_f32;
    int inputs;
    int cost;                       /* the time for a row, in units of the cheapest */
    ht_kind kinds[HT_MAX_OPERANDS]; /* the inputs, and then the result */
    const char *units[HT_MAX_OPERANDS];
    int float32_points[2], other_shape; /* the operations that these attributes name, or -1 */
    const char *c_name;                 /* MODULE_NAME for a public line, and otherwise null */
    const char *seq, *rows_are;         /* the table's attributes, or null */
} ht_operation;

extern const ht_kind ht_kinds[HT_KIND_COUNT];
extern const ht_operation ht_operations[HT_OPERATION_COUNT];

/* The kernels of one instruction set and float type. Entries that do not exist are null. */
typedef struct {
    int lanes;
    ht_kernel each[HT_OPERATION_COUNT];
    ht_kernel fixed[HT_OPERATION_COUNT]; /* for one first operand, shared by all the rows */
    const struct ht_tree_kernels *robots;
    const struct ht_frame_kernels *frames;
    const struct ht_solver_kernels *solver; /* in float64 alone */
} ht_kernels;

extern const ht_kernels ht_kernels_scalar_64, ht_kernels_scalar_32;

/* Runs one packed float64 row. Returns its status, or HT_AT_LOCK for success at gimbal lock. */
typedef int (*ht_single)(void *const *rows, int options);
extern const ht_single ht_singles[HT_OPERATION_COUNT];

/* The name of something that each instruction set has for each float type. */
#define HT_OF_PATH(name) HT_JOIN(HT_JOIN(name##_, HT_PATH), HT_PICK(_64, _32))

/* An instruction set. Table kernels reach the lanes through it, wherever they are linked. */
typedef struct {
    const ht_kernels *vector[2], *scalar[2]; /* by ht_type */
} ht_path;

/* The instruction sets that this build has and this CPU runs, best first; null past the last. */
const char *ht_available_path(int index);
/* Returns 0 if `name` is not available. Null means the best. Until a call, the path is scalar. */
int ht_choose_path(const char *name);
const ht_path *ht_chosen_path(void);
const char *ht_current_path(void);

/* The operands of rows and scans share one shape. The result may be an input, row for row, and must
 * not overlap one in any other way. */
struct ht_job {
    const ht_operation *operation;
    const ht_path *path;
    int type, options;
    const void *tables; /* constants for a table kernel, such as knots or parents */
    /* Unless it is null, this is asked now and then, on the caller's thread, whether to stop. */
    int (*interrupted)(void *caller);
    void *caller;
    ht_operand operands[HT_MAX_OPERANDS];
};

/* Sets all but the operands. */
void ht_start_job(ht_job *job, const ht_operation *operation, int type, int options,
                  const void *tables);

/* The whole job, whatever its kernel. Paths are shared among up to `threads` threads, all of which
 * end before it returns. */
ht_outcome ht_run(const ht_job *job, int threads);
/* Rows `begin` to `end`, in C order, or those paths of a search, on this thread. */
ht_outcome ht_run_range(const ht_job *job, ptrdiff_t begin, ptrdiff_t end);
/* The short route, for `count` rows that are packed, aligned and of the types that the kernel
 * takes. Of the job's operands it needs only the types. */
ht_outcome ht_run_packed(const ht_job *job, ptrdiff_t count, void *const *rows);

/* The same for one line's formula. With `shared`, which the line's loop must
 * allow, one row of the first input serves them all. Returns the rows done. */
ptrdiff_t ht_run_formula(const ht_job *job, int formula, int type, int shared, ptrdiff_t count,
                         void *const *rows, ht_outcome *outcome);
int ht_can_share_first(const ht_job *job, int formula);

/* The ht_row_reader. */
const void *ht_read_rows(const ht_operand *operand, int type, ptrdiff_t first, ptrdiff_t count,
                         void *space);

static inline ptrdiff_t ht_count_rows(const ht_operand *operand)
{
    ptrdiff_t count = 1;
    for (int d = 0; d < operand->dimensions; d++)
        count *= operand->shape[d];
    return count;
}

/* What threads can share out. */
static inline ptrdiff_t ht_count_paths(const ht_job *job)
{
    const ptrdiff_t rows = ht_count_rows(job->operands);
    return job->operation->follows_first_dimension && rows > 0 ? rows / job->operands->shape[0]
                                                               : rows;
}

/* Some milliseconds of work, in rows of the cheapest kernel. */
#define HT_WORK_BETWEEN_QUESTIONS (1 << 23)

/* Counts the work of a reduction, a scan or a search, so that it can be interrupted. */
typedef struct {
    const ht_job *job;
    ptrdiff_t work;
    int status;
} ht_progress;

/* Adds work that is about to be done. Once the job has been interrupted, it always returns 0. */
static inline int ht_goes_on(ht_progress *p, ptrdiff_t work)
{
    if ((p->work += work) < HT_WORK_BETWEEN_QUESTIONS)
        return 1;
    if (p->status == HT_OK && p->job->interrupted != NULL && p->job->interrupted(p->job->caller))
        p->status = HT_INTERRUPTED;
    p->work = p->status == HT_OK ? 0 : HT_WORK_BETWEEN_QUESTIONS;
    return p->status == HT_OK;
}

#endif
