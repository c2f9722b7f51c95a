/* The libFuzzer target. Its input chooses the function, options, layouts, threads and numbers. */
#include "batch/batch.h"
#include "public.h"
#include "trials.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    sampler s = new_sampler(count, bytes, count);
    digest d = {0, 0, 0};
    const int subject = draw_below(&s, HT_OPERATION_COUNT + public_function_count());
    const int is_public = subject >= HT_OPERATION_COUNT;
    s.type = (is_public || ht_operations[subject].has_f32) && one_in(&s, 2) ? HT_F32 : HT_F64;
    if (is_public)
        try_public_function(&s, subject - HT_OPERATION_COUNT);
    else
        try_subject(&s, subject, &d);
    return 0;
}
