#include "runtime/cpu.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/common.h"

#if defined(HF_HAVE_X86)

static hf_level best_level(void) {
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return hf_level_portable;
    const bool avx512 = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512vl");
    return avx512 ? hf_level_avx512 : hf_level_avx2;
}

#elif defined(HF_HAVE_NEON) && defined(__ARM_NEON)

static hf_level best_level(void) { return hf_level_neon; }

#elif defined(HF_HAVE_NEON)

#include <sys/auxv.h>

static hf_level best_level(void) {
    enum { NEON_BIT = 1 << 12 };
    return getauxval(AT_HWCAP) & NEON_BIT ? hf_level_neon : hf_level_portable;
}

#else

static hf_level best_level(void) { return hf_level_portable; }

#endif

const char *hf_level_name(hf_level level) {
#define NAME(level, unused) #level,
    static const char *const names[] = {HF_EACH_LEVEL(NAME, )};
    return names[level];
}

hf_level hf_cpu_level(void) {
    const hf_level best = best_level();
    const char *wanted = getenv("HDRFUSE_CPU");
    for (hf_level level = 0; wanted && level < best; level++)
        if (strcmp(wanted, hf_level_name(level)) == 0)
            return level;
    return best;
}
