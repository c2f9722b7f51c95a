/* How the public functions are declared: inline, or under HT_EXPORT as a library's symbols. */
#ifndef HT_PRIVATE_LINKAGE_H
#define HT_PRIVATE_LINKAGE_H

#ifdef __CUDACC__
#define HT_PRIVATE_INLINE static inline __host__ __device__
#else
#define HT_PRIVATE_INLINE static inline
#endif

#if defined(_WIN32) || defined(__CYGWIN__)
#define HT_PRIVATE_VISIBLE __declspec(dllexport)
#elif defined(__GNUC__)
#define HT_PRIVATE_VISIBLE __attribute__((visibility("default")))
#else
#define HT_PRIVATE_VISIBLE
#endif

#if !defined(HT_EXPORT)
#define HT_PRIVATE_API HT_PRIVATE_INLINE
#elif defined(__cplusplus)
#define HT_PRIVATE_API extern "C" HT_PRIVATE_VISIBLE
#else
#define HT_PRIVATE_API HT_PRIVATE_VISIBLE
#endif

#endif
