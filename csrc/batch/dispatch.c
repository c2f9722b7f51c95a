/* The choice of instruction set, at run time. */
#include <string.h>

#include "batch.h"
#include "targets.h"

typedef struct {
    const char *name;
    int (*runs_here)(void);
    ht_path kernels;
} path;

#define KERNELS(name) {&ht_kernels_##name##_64, &ht_kernels_##name##_32}

static int always(void) { return 1; }

#ifdef HT_HAS_X86_PATHS
#include <cpuid.h>
#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

extern const ht_kernels ht_kernels_avx2_64, ht_kernels_avx2_32;
extern const ht_kernels ht_kernels_avx512_64, ht_kernels_avx512_32;

/* The CPU must have the instructions, and the operating system must save their registers. */
static int x86_has(unsigned instructions, unsigned registers)
{
    unsigned eax, ebx, ecx, edx;
    const unsigned avx = bit_OSXSAVE | bit_AVX;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || (ecx & avx) != avx)
        return 0;
    if (!__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) || (ebx & instructions) != instructions)
        return 0;
    __asm__ volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
    return (eax & registers) == registers;
}

enum { YMM_REGISTERS = 0x06, ZMM_REGISTERS = 0xe6 };

static int has_avx2(void) { return x86_has(bit_AVX2, YMM_REGISTERS); }

static int has_avx512(void)
{
    const unsigned instructions = bit_AVX2 | bit_AVX512F | bit_AVX512DQ;
#ifdef __APPLE__
    /* macOS starts to save these registers at their first use, so it has to be asked. */
    int enabled = 0;
    size_t size = sizeof enabled;
    return sysctlbyname("hw.optional.avx512f", &enabled, &size, NULL, 0) == 0 && enabled &&
           x86_has(instructions, YMM_REGISTERS);
#else
    return x86_has(instructions, ZMM_REGISTERS);
#endif
}
#endif

#ifdef HT_HAS_NEON_PATH
extern const ht_kernels ht_kernels_neon_64, ht_kernels_neon_32;
#endif

static const path paths[] = {
#ifdef HT_HAS_X86_PATHS
    {"avx512", has_avx512, {KERNELS(avx512), KERNELS(scalar)}},
    {"avx2", has_avx2, {KERNELS(avx2), KERNELS(scalar)}},
#endif
#ifdef HT_HAS_NEON_PATH
    {"neon", always, {KERNELS(neon), KERNELS(scalar)}},
#endif
    {"scalar", always, {KERNELS(scalar), KERNELS(scalar)}},
};

enum { PATH_COUNT = sizeof paths / sizeof *paths };

static const path *current = &paths[PATH_COUNT - 1];

const char *ht_available_path(int index)
{
    for (int i = 0; i < PATH_COUNT; i++)
        if (paths[i].runs_here() && index-- == 0)
            return paths[i].name;
    return NULL;
}

int ht_choose_path(const char *name)
{
    for (int i = 0; i < PATH_COUNT; i++) {
        if ((name == NULL || strcmp(name, paths[i].name) == 0) && paths[i].runs_here()) {
            current = &paths[i];
            return 1;
        }
    }
    return 0;
}

const char *ht_current_path(void) { return current->name; }
const ht_path *ht_chosen_path(void) { return &current->kernels; }
