/* The batch layer: any operation over any strided arrays. It knows nothing of Python. */
#ifndef HT_BATCH_H
#define HT_BATCH_H

#include <stddef.h>

#include "../codes.h"
#include "operations.h"

#define HT_MAX_OPERANDS 5 /* four inputs and the result */
#define HT_MAX_DIMS 64    /* NumPy's limit */

enum ht_type { HT_F64, HT_F32 };

typedef struct {
    const char *name;
    int dimensions, height, width;
} ht_kind;

typedef struct {
    const char *name;
    int has_f32;
    int inputs;
    int kinds[HT_MAX_OPERANDS]; /* the inputs, and then the result */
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

#endif
