/* A function of 0..1, as a table. */
#ifndef HF_KERNELS_CURVE_H
#define HF_KERNELS_CURVE_H

#include "runtime/common.h"

enum { HF_CURVE_STEPS = 4 * 255 }; /* so that each 8-bit level has an entry */

/* The value at i / HF_CURVE_STEPS, with the last repeated. */
typedef struct hf_curve {
    float at[HF_CURVE_STEPS + 2];
} hf_curve;

static inline float hf_follow(const hf_curve *curve, float x) {
    const float step = hf_clampf(x, 0, 1) * HF_CURVE_STEPS;
    const float *at = curve->at + (int)step;
    return at[0] + (step - (float)(int)step) * (at[1] - at[0]);
}

#endif
