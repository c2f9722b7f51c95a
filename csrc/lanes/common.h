/* What every set of lanes shares. The includer defines HT_BITS as 64 or 32. */
#ifndef HT_LANES_COMMON_H
#define HT_LANES_COMMON_H

#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "../codes.h"

#if defined(__CUDACC__)
#define HT_INLINE static __host__ __device__ __forceinline__
#define HT_OUT_OF_LINE static __host__ __device__ __noinline__
#define HT_RARELY(condition) (condition)
#elif defined(__GNUC__) || defined(__clang__)
#define HT_INLINE static inline __attribute__((always_inline, unused))
#define HT_OUT_OF_LINE static __attribute__((noinline, unused))
#define HT_RARELY(condition) __builtin_expect(!!(condition), 0)
#elif defined(_MSC_VER)
#define HT_INLINE static __forceinline
#define HT_OUT_OF_LINE static inline
#define HT_RARELY(condition) (condition)
#else
#define HT_INLINE static inline
#define HT_OUT_OF_LINE static inline
#define HT_RARELY(condition) (condition)
#endif

/* Short loops over columns must vanish, so that the columns stay in registers. Clang's plain
 * "unroll" acts before the count is known, and leaves a loop behind. */
#if defined(__CUDA_ARCH__)
#define HT_UNROLL _Pragma("unroll")
#elif defined(__CUDACC__)
#define HT_UNROLL
#elif defined(__clang__)
#define HT_UNROLL _Pragma("clang loop unroll(full)")
#elif defined(__GNUC__) && __GNUC__ >= 8
#define HT_UNROLL _Pragma("GCC unroll 64")
#else
#define HT_UNROLL
#endif

#define HT_JOIN_NOW(a, b) a##b
#define HT_JOIN(a, b) HT_JOIN_NOW(a, b)

/* The first argument in float64, the second in float32. */
#define HT_PICK(f64, f32) HT_JOIN(HT_PICK_, HT_BITS)(f64, f32)
#define HT_PICK_64(f64, f32) f64
#define HT_PICK_32(f64, f32) f32

#define HT_REAL HT_PICK(double, float)
#define HT_EPSILON HT_PICK(DBL_EPSILON, (double)FLT_EPSILON)
#define HT_LARGEST HT_PICK(DBL_MAX, (double)FLT_MAX)
#define HT_SMALLEST HT_PICK(DBL_MIN, (double)FLT_MIN)
#define HT_INFINITY ((double)INFINITY)
#define HT_NAN ((double)NAN)
#define HT_PI 3.14159265358979323846

#endif
