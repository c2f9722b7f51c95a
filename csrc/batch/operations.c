/* The table of operations, as data. */
#include "../curves/curves.h"
#include "../fits/fits.h"
#include "../sequences/sequences.h"
#include "batch.h"

#define KIND(kind, dimensions, height, width) {#kind, HT_KIND_##kind, dimensions, height, width}
#define LISTED(kind, dimensions, height, width) KIND(kind, dimensions, height, width),
const ht_kind ht_kinds[HT_KIND_COUNT] = {HT_KINDS(LISTED)};

/* A line whose rows would not fit the buffer does not compile. */
#define FITS(name, columns, ...)                                                                   \
    typedef char name##_is_too_wide[(columns) * 8 * HT_BLOCK_MULTIPLE <= HT_BUFFER_BYTES ? 1 : -1];
HT_OPERATION_DATA(FITS)

#define OPERATION(name, columns, ...) {__VA_ARGS__},
const ht_operation ht_operations[HT_OPERATION_COUNT] = {HT_OPERATION_DATA(OPERATION)};
