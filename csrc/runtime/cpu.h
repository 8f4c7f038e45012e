/* Chooses among the instruction sets that the kernels were compiled for. */
#ifndef HF_RUNTIME_CPU_H
#define HF_RUNTIME_CPU_H

/* HF_EACH_LEVEL(X, a) is X(level, a) for each level of this build, slowest first. */
#if defined(HF_HAVE_X86)
#define HF_EACH_LEVEL(X, a) X(portable, a) X(avx2, a) X(avx512, a)
#elif defined(HF_HAVE_NEON)
#define HF_EACH_LEVEL(X, a) X(portable, a) X(neon, a)
#else
#define HF_EACH_LEVEL(X, a) X(portable, a)
#endif

/* An index into that list; 0 is portable C. */
typedef int hf_level;

#define HF_NAME_LEVEL(level, unused) hf_level_##level,
enum { HF_EACH_LEVEL(HF_NAME_LEVEL, ) HF_LEVEL_COUNT };

/* The best level that the CPU runs, or a lower one that HDRFUSE_CPU names. */
hf_level hf_cpu_level(void);

const char *hf_level_name(hf_level level);

/* Each kernels/MODULE.c is compiled once per level, and defines a table of its functions:
 *     const hf_MODULE_kernels HF_TABLE(MODULE) = {...};
 * HF_DECLARE_KERNELS(MODULE), in its header, gives stages hf_MODULE(level) to get one. */
#define HF_EXTERN_TABLE(level, module) extern const hf_##module##_kernels hf_##module##_##level;
#define HF_TABLE_ADDRESS(level, module) &hf_##module##_##level,
#define HF_DECLARE_KERNELS(module)                                                                 \
    HF_EACH_LEVEL(HF_EXTERN_TABLE, module)                                                         \
    static inline const hf_##module##_kernels *hf_##module(hf_level level) {                       \
        static const hf_##module##_kernels *const tables[] = {                                     \
            HF_EACH_LEVEL(HF_TABLE_ADDRESS, module)};                                              \
        return tables[level];                                                                      \
    }

#endif
