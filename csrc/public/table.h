/* What table.c gives to the engine. Not shipped. */
#ifndef HT_TABLE_H
#define HT_TABLE_H

#include <halfturn_capsule.h>

#include "../batch/batch.h"

/* Runs an operation as the capsule's kernels do. Times are int64. */
int ht_run_strided(const ht_operation *operation, int type, const void *tables, ptrdiff_t count,
                   const ht_strided *operands, int options, ptrdiff_t *bad_row);

/* All but the entries for objects and trees, which halfturn._capi adds to its copy. */
extern const ht_table ht_batch_table;

/* The address of the batch kernel that has this name in the table, or 0. */
uintptr_t ht_batch_address(const char *name);

#endif
