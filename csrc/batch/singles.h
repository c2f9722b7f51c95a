/* Each float64 kernel again, for exactly one row. Without the loop, nothing is prepared for rows
 * that never come. The includer has included loops.h over the scalar lanes. */

#if defined(__GNUC__) || defined(__clang__)
#define HT_FLATTEN __attribute__((flatten))
#else
#define HT_FLATTEN
#endif

#define HT_SINGLE(line, types, name, ...)                                                          \
    HT_FLATTEN static int ht_single_##name(void *const *rows, int options)                         \
    {                                                                                              \
        ht_outcome outcome = {HT_OK, 0, 0};                                                        \
        ht_each_##name(1, rows, options, &outcome);                                                \
        return outcome.status != HT_OK ? outcome.status : outcome.gimbal_lock ? HT_AT_LOCK : 0;    \
    }

HT_OPERATIONS(HT_SINGLE)

#define HT_SINGLE_ENTRY(line, types, name, ...) [HT_OP_##name] = ht_single_##name,
const ht_single ht_singles[HT_OPERATION_COUNT] = {HT_OPERATIONS(HT_SINGLE_ENTRY)};
