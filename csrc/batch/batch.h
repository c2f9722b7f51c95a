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

#define HT_KIND_ID(kind, ...) HT_KIND_##kind,
enum ht_kind_id { HT_KINDS(HT_KIND_ID) HT_KIND_COUNT };

#define HT_KIND_COLUMNS(kind, dimensions, height, width) HT_COLUMNS_##kind = (height) * (width),
enum { HT_KINDS(HT_KIND_COLUMNS) HT_COLUMNS_END };

/* These numbers are private, and change whenever the table does. */
#define HT_OPERATION_ID(name, ...) HT_OP_##name,
enum ht_operation_id { HT_OPERATION_DATA(HT_OPERATION_ID) HT_OPERATION_COUNT };

typedef struct {
    const char *name;
    int dimensions, height, width;
} ht_kind;

typedef struct {
    const char *name;
    int has_f32;
    int inputs;
    int cost;
    int kinds[HT_MAX_OPERANDS]; /* the inputs, and then the result */
    const char *units[HT_MAX_OPERANDS];
    int narrow[2], alternative; /* other operations, or -1: the table's "narrow" and "else" */
    const char *c_name;         /* MODULE_NAME for a public line, and otherwise empty */
    const char *seq, *use;      /* the table's attributes, or empty */
} ht_operation;

extern const ht_kind ht_kinds[HT_KIND_COUNT];
extern const ht_operation ht_operations[HT_OPERATION_COUNT];

typedef struct {
    int status;
    int gimbal_lock;
    ptrdiff_t bad_row; /* in C order; set by the ht_run functions when status is not HT_OK */
} ht_outcome;

/* Runs over packed, aligned rows, a whole vector at a time, and returns how many rows it did. It
 * stops before a vector that holds a bad row, with outcome->status set. */
typedef ptrdiff_t (*ht_kernel)(ptrdiff_t count, void *const *rows, int options,
                               ht_outcome *outcome);

/* The kernels of one instruction set and float type. Entries that do not exist are null. */
typedef struct {
    int lanes;
    ht_kernel each[HT_OPERATION_COUNT];
    ht_kernel fixed[HT_OPERATION_COUNT]; /* for one first operand, shared by all the rows */
} ht_kernels;

extern const ht_kernels ht_kernels_scalar_64, ht_kernels_scalar_32;

/* Runs one packed float64 row. Returns its status, or HT_AT_LOCK for success at gimbal lock. */
typedef int (*ht_single)(void *const *rows, int options);
enum { HT_AT_LOCK = -1 };
extern const ht_single ht_singles[HT_OPERATION_COUNT];

/* The instruction sets that this build has and this CPU runs, best first; null past the last. */
const char *ht_available_path(int index);
/* Returns 0 if `name` is not available. Null means the best. Until a call, the path is scalar. */
int ht_choose_path(const char *name);
const char *ht_current_path(void);
const ht_kernels *ht_current_kernels(int type);

/* Strides are in bytes, and may be zero, negative or odd. A flag is stored as one byte. */
typedef struct {
    char *data;
    const ptrdiff_t *strides; /* one for each dimension of the batch */
    ptrdiff_t down, across;   /* inside a row: between a matrix's rows, and between neighbours */
    int type; /* the result has the job's. An input is cast to it, to float32 only from float64 */
} ht_operand;

/* The result may be an input, row for row. It must not overlap an input in any other way. */
typedef struct {
    int operation, type, options;
    int dimensions; /* at least 1 */
    const ptrdiff_t *shape;
    ht_operand operands[HT_MAX_OPERANDS];
} ht_job;

/* Rows `begin` to `end`, in C order, on this thread. */
ht_outcome ht_run_range(const ht_job *job, ptrdiff_t begin, ptrdiff_t end);
/* Rows 0 to `count`, shared among up to `threads` threads, all of which end before it returns. */
ht_outcome ht_run_threaded(const ht_job *job, ptrdiff_t count, int threads);

/* A curve in pieces. With `fractions`, the position in a piece runs from 0 to 1, a knot belongs to
 * the piece before it, and the one table has a segment that starts at each knot. Without, the
 * position is the time since the piece began, and a knot belongs to the piece after it. */
typedef struct {
    const double *knots;
    ptrdiff_t pieces;
    int tables, fractions, extrapolate;
    int has_gaps; /* whether some segment is not finite */
} ht_curve;

/* Runs a job of one dimension whose first operands are packed tables of its own type, with a row
 * for each piece. The next holds times: each picks its piece, and becomes the position in it.
 * Returns 0 if a time is out of range, or the kernel refuses it. */
int ht_run_curve(const ht_job *job, const ht_curve *curve);
/* Gives one time's piece, or -1 if it is out of range, and replaces the time with its position. */
ptrdiff_t ht_place_on_curve(const ht_curve *curve, double *time);

#endif
