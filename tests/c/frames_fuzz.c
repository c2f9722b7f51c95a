/* The libFuzzer target for trees of frames. Its input chooses the changes and the questions. */
#include "frame_trials.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    sampler s = new_sampler(count, bytes, count);
    frame_tally tally = {0, 0, 0, 0};
    try_frames(&s, 1 + draw_below(&s, 40), &tally);
    return 0;
}
