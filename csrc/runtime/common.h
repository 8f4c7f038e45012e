/* Arithmetic and constants that every stage uses. */
#ifndef HF_RUNTIME_COMMON_H
#define HF_RUNTIME_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hdrfuse.h"

#if defined(__SANITIZE_ADDRESS__)
#define HF_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HF_ADDRESS_SANITIZER
#endif
#endif

#define HF_PI 3.14159265358979323846

enum {
    HF_WIDEST = 16,     /* floats in the widest vector; every row of ours is padded to a multiple */
    HF_CACHE_LINE = 64, /* bytes */
    HF_CELL = 8         /* side in pixels of a cell of the small grid */
};

static inline int hf_min(int a, int b) { return a < b ? a : b; }
static inline int hf_max(int a, int b) { return a > b ? a : b; }
static inline int hf_clamp(int x, int low, int high) { return hf_min(hf_max(x, low), high); }
static inline int hf_div_up(int x, int step) { return (x + step - 1) / step; }
static inline int hf_padded(int n) { return hf_div_up(n, HF_WIDEST) * HF_WIDEST; }

/* NaN gives `low`, so the result is safe to use as an index. */
static inline float hf_clampf(float x, float low, float high) {
    return x > low ? (x < high ? x : high) : low;
}

static inline bool hf_wraps_x(hdrfuse_wrap wrap) { return wrap != HDRFUSE_WRAP_NONE; }
static inline bool hf_wraps_y(hdrfuse_wrap wrap) { return wrap == HDRFUSE_WRAP_BOTH; }

/* Brings an index into 0..size - 1 by wrapping round, or else by repeating the border. */
static inline int hf_inside(int i, int size, bool wraps) {
    if (i >= 0 && i < size)
        return i;
    return wraps ? (i % size + size) % size : hf_clamp(i, 0, size - 1);
}

#endif
