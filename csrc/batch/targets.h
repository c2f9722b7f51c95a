/* Which vector paths this compiler can build. They need GCC's vector operators, so plain MSVC has
 * the scalar path alone. */
#ifndef HT_TARGETS_H
#define HT_TARGETS_H

#if defined(__GNUC__) || defined(__clang__)
#if defined(__x86_64__)
#define HT_HAS_X86_PATHS
#elif defined(__aarch64__)
#define HT_HAS_NEON_PATH
#endif
#endif

#ifdef HT_HAS_X86_PATHS
#include <immintrin.h>
#ifdef _MSC_VER
/* Before version 19, clang-cl leaves out the instructions that the whole build is not allowed. */
#include <smmintrin.h>
#include <avxintrin.h>
#include <avx2intrin.h>
#include <avx512fintrin.h>
#include <avx512dqintrin.h>
#endif
#endif

/* Code between these may use more instructions than the rest of the build. */
#define HT_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define HT_BEGIN_TARGET(features)                                                                  \
    HT_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define HT_END_TARGET HT_PRAGMA(clang attribute pop)
#else
#define HT_BEGIN_TARGET(features) HT_PRAGMA(GCC push_options) HT_PRAGMA(GCC target(features))
#define HT_END_TARGET HT_PRAGMA(GCC pop_options)
#endif

#endif
