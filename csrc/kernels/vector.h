/* The thin layer over which each kernel is written once.
 *
 * `vf` is LANES floats, on which + - * / work, with a float on either side too. vector_portable.h,
 * where a vector is one float, documents the other operations. The build defines HF_LEVEL_<name>.
 *
 * Unless its header says otherwise, a kernel given `n` floats may read and write hf_padded(n). */
#ifndef HF_KERNELS_VECTOR_H
#define HF_KERNELS_VECTOR_H

#include <string.h>

#include "runtime/common.h"

/* HF_INLINE makes a copy for each set of constant arguments. Prefetching stops at the second-level
 * cache, which can have many more lines on their way than the first. */
#ifdef __GNUC__
#define HF_INLINE static inline __attribute__((always_inline))
#define hf_prefetch(address) __builtin_prefetch(address, 0, 2)
#else
#define HF_INLINE static inline
#define hf_prefetch(address) ((void)(address))
#endif

/* These keep arrays in registers. With a sanitizer's checks, the copies take minutes to compile. */
#if defined(__clang__) && !defined(HF_ADDRESS_SANITIZER)
/* Clang takes a count to mean just so many, and would leave a loop of three alone. */
#pragma clang diagnostic ignored "-Wpass-failed" /* for a loop whose count is no constant */
#define HF_UNROLL _Pragma("clang loop unroll(full)")
#ifdef HF_LEVEL_portable /* where a group is sixteen vectors, and not a few */
#define HF_UNROLL_FEW
#else
#define HF_UNROLL_FEW HF_UNROLL
#endif
#elif defined(__GNUC__) && !defined(HF_ADDRESS_SANITIZER)
#define HF_UNROLL _Pragma("GCC unroll 16")
#define HF_UNROLL_FEW _Pragma("GCC unroll 4")
#else
#define HF_UNROLL
#define HF_UNROLL_FEW
#endif

/* Whether a loop gets further copies for its usual cases. They take long to compile, and gain
 * little without vectors or with a sanitizer's checks. */
#if defined(HF_LEVEL_portable) || defined(HF_ADDRESS_SANITIZER)
enum { HF_SHORTCUTS = false };
#else
enum { HF_SHORTCUTS = true };
#endif

/* How many bytes ahead of itself a kernel fetches a row of the caller's. */
enum { HF_FETCH_AHEAD = 2048 };

/* Where in a pixel R, G or B is. */
HF_INLINE int hf_byte_of(int channel, bool blue_first) {
    return blue_first ? 2 - channel : channel;
}

/* Multiplying and adding bytes in two steps gives 299 R + 587 G + 114 B in half the usual
 * instructions, as 23 (13 R + G) + 6 (94 G + 19 B). These describe one pixel's four bytes for x86.
 */
#define HF_LUMA_BYTES(blue_first) ((blue_first) ? 0x00010102 : 0x02010100)
enum { HF_LUMA_BYTE_GAINS = 19 << 24 | 94 << 16 | 1 << 8 | 13, HF_LUMA_PAIR_GAINS = 6 << 16 | 23 };

#if defined(HF_LEVEL_avx512)
#include "vector_avx512.h"
#define HF_TABLE(module) hf_##module##_avx512
#elif defined(HF_LEVEL_avx2)
#include "vector_avx2.h"
#define HF_TABLE(module) hf_##module##_avx2
#elif defined(HF_LEVEL_neon)
#include "vector_neon.h"
#define HF_TABLE(module) hf_##module##_neon
#else
#include "vector_portable.h"
#define HF_TABLE(module) hf_##module##_portable
#endif

/* Vectors in a group of HF_WIDEST pixels. */
enum { GROUP = HF_WIDEST / LANES };

/* NEON has quicker ways to do these three. */
#ifndef HF_LEVEL_neon

/* For x > 0, to 11 bits or better. */
HF_INLINE vf v_sqrt(vf x) { return x * v_rsqrt(x); }

HF_INLINE void v_load_luma_group(const uint8_t *from, int size, bool blue_first, vf thousandths[]) {
    HF_UNROLL_FEW
    for (ptrdiff_t k = 0; k < GROUP; k++)
        thousandths[k] = v_luma_thousandths(from + k * LANES * size, size, blue_first);
}

HF_INLINE void v_store_u8_group(uint8_t *to, const vf values[]) {
    HF_UNROLL_FEW
    for (ptrdiff_t k = 0; k < GROUP; k++)
        v_store_u8(to + k * LANES, values[k]);
}

#endif

HF_INLINE vf v_clamp(vf x, float low, float high) {
    return v_min(v_max(x, v_set(low)), v_set(high));
}

HF_INLINE vf v_mix(vf from, vf to, vf part) { return from + part * (to - from); }

/* Each float from `at` on, plus the one before it and the one after. */
HF_INLINE vf v_sum_of_three(const float *at) {
    return v_load(at - 1) + v_load(at) + v_load(at + 1);
}

/* Sums of neighbouring lanes: those of a, then those of b. */
HF_INLINE vf v_add_pairs(vf a, vf b) {
#if defined(HF_LEVEL_neon) && defined(__aarch64__)
    return vpaddq_f32(a, b);
#else
    return v_evens(a, b) + v_odds(a, b);
#endif
}

/* Adds up neighbours in place, until each of n sums is of `side` columns. */
HF_INLINE void v_add_across(float *columns, int side, int n) {
    for (; side > 1; side /= 2)
        for (int x = 0; x < n * side; x += 2 * LANES)
            v_store(columns + x / 2, v_add_pairs(v_load(columns + x), v_load(columns + x + LANES)));
}

/* Sums of each eight lanes in a row, through all the vectors. */
HF_INLINE vf v_add_eights(const vf x[8]) {
    return v_add_pairs(v_add_pairs(v_add_pairs(x[0], x[1]), v_add_pairs(x[2], x[3])),
                       v_add_pairs(v_add_pairs(x[4], x[5]), v_add_pairs(x[6], x[7])));
}

/* Each round rotates the bits of an element's (row, lane) index by one. */
HF_INLINE void v_transpose(vf rows[LANES]) {
    HF_UNROLL
    for (int round = 0; round < LANE_BITS; round++) {
        vf next[LANES];
        HF_UNROLL
        for (int i = 0; i + 1 < LANES; i += 2) {
            next[i / 2] = v_evens(rows[i], rows[i + 1]);
            next[(i + LANES) / 2] = v_odds(rows[i], rows[i + 1]);
        }
        HF_UNROLL
        for (int i = 0; i < LANES; i++)
            rows[i] = next[i];
    }
}

#endif
