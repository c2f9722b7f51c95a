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
