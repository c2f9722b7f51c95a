/* The libFuzzer target. Its input chooses the function, options, layouts, threads and numbers. */
#include "batch/batch.h"
#include "public.h"
#include "trials.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    sampler s = new_sampler(count, bytes, count);
    digest d = {0, 0, 0};
    const int subject = draw_below(&s, subject_count() + public_function_count());
    const int is_public = subject >= subject_count();
    s.type = (is_public || subject_has_f32(subject)) && one_in(&s, 2) ? HT_F32 : HT_F64;
    if (is_public)
        try_public_function(&s, subject - subject_count());
    else
        try_subject(&s, subject, &d);
    return 0;
}
