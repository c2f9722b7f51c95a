/* The lane kernels of the frames, for one instruction set and float type. */
#include "../batch/batch.h"

struct ht_frame_kernels {
    int lanes;
};

const struct ht_frame_kernels HT_OF_PATH(ht_frame_kernels) = {HT_LANES};
