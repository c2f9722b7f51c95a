/* The libFuzzer target. Its input chooses the operation, options, layouts, threads and numbers. */
#include "batch/batch.h"
#include "trials.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    sampler s = new_sampler(count, bytes, count);
    digest d = {0, 0, 0};
    const int subject = draw_below(&s, subject_count());
    s.type = subject_has_f32(subject) && one_in(&s, 2) ? HT_F32 : HT_F64;
    try_subject(&s, subject, &d);
    return 0;
}
