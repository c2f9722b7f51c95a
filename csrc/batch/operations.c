/* The table of operations, as data. */
#include "batch.h"

#define KIND(kind, dimensions, height, width) {#kind, dimensions, height, width},
const ht_kind ht_kinds[HT_KIND_COUNT] = {HT_KINDS(KIND)};

enum { HAS_F32_F64, HAS_F32_BOTH };

#define OP1(types, name, A, R) {#name, HAS_F32_##types, 1, {HT_KIND_##A, HT_KIND_##R}},
#define OP2(types, name, A, B, R)                                                                  \
    {#name, HAS_F32_##types, 2, {HT_KIND_##A, HT_KIND_##B, HT_KIND_##R}},
#define OP3(types, name, A, B, C, R)                                                               \
    {#name, HAS_F32_##types, 3, {HT_KIND_##A, HT_KIND_##B, HT_KIND_##C, HT_KIND_##R}},
#define OP4(types, name, A, B, C, D, R)                                                            \
    {#name, HAS_F32_##types, 4, {HT_KIND_##A, HT_KIND_##B, HT_KIND_##C, HT_KIND_##D, HT_KIND_##R}},
#define APPLY(types, name, A) OP2(types, name, A, point, point)

const ht_operation ht_operations[HT_OPERATION_COUNT] = {HT_OPERATIONS(OP1, OP2, OP3, OP4, APPLY)};
