/* The lane kernels of the trees, for one instruction set and float type. */
#include "../batch/batch.h"

struct ht_tree_kernels {
    int lanes;
};

const struct ht_tree_kernels HT_OF_PATH(ht_tree_kernels) = {HT_LANES};
