/* The number of scalar.h under nvcc, on the host and the device alike.
 *
 * nvcc fuses a product with a sum unless the whole file is told not to. Equal products would then
 * no longer cancel, and quarter turns would not be exact. It leaves the intrinsics that end in _rn
 * alone, even under --use_fast_math, so this type sends its arithmetic through them. */
#include "common.h"

#ifdef __CUDA_ARCH__
#define HT_ROUNDED(name, arguments, on_host) HT_PICK(__d##name##_rn, __f##name##_rn) arguments
#else
#define HT_ROUNDED(name, arguments, on_host) on_host
#endif
#define HT_MEMBER __host__ __device__ __forceinline__

struct ht_num {
    HT_REAL x;
    ht_num() = default;
    HT_MEMBER ht_num(HT_REAL value) : x(value) {}
    HT_MEMBER operator HT_REAL() const { return x; }
    HT_MEMBER ht_num operator-() const { return -x; }
    HT_MEMBER ht_num operator+(ht_num b) const { return x + b.x; }
    HT_MEMBER ht_num operator-(ht_num b) const { return x - b.x; }
    HT_MEMBER ht_num operator*(ht_num b) const { return HT_ROUNDED(mul, (x, b.x), (x * b.x)); }
    HT_MEMBER ht_num operator/(ht_num b) const { return HT_ROUNDED(div, (x, b.x), (x / b.x)); }
};

HT_INLINE ht_num ht_sqrt(ht_num a) { return HT_ROUNDED(sqrt, (a.x), HT_PICK(sqrt, sqrtf)(a.x)); }

/* The device has no isunordered. */
HT_INLINE int ht_either_nan(ht_num a, ht_num b) { return a.x != a.x || b.x != b.x; }
