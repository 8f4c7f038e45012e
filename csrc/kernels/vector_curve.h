/* Curves, and colours, a vector at a time. */
#ifndef HF_KERNELS_VECTOR_CURVE_H
#define HF_KERNELS_VECTOR_CURVE_H

#include "kernels/colour.h"
#include "kernels/curve.h"
#include "kernels/span.h"
#include "kernels/vector.h"

/* So far from table[index] to the entry after it. */
HF_INLINE vf v_between(const float *table, vf index, vf part) {
    vf pair[2];
    v_gather_pairs(table, index, pair);
    return pair[0] + part * (pair[1] - pair[0]);
}

/* As hf_follow, except that a NaN stays one. */
HF_INLINE vf v_follow(const hf_curve *curve, vf x) {
    const vf step = v_clamp(x, 0, 1) * (float)HF_CURVE_STEPS, whole = v_truncate(step);
    return v_between(curve->at, whole, step - whole + x * 0.0f);
}

/* The nearest entry, which is quicker. */
HF_INLINE vf v_follow_roughly(const hf_curve *curve, vf x) {
    return v_gather(curve->at, v_clamp(x, 0, 1) * (float)HF_CURVE_STEPS + 0.5f);
}

HF_INLINE void v_span_rgb(const hf_span *span, int x, vf rgb[3]) {
    const vf y = v_load(span->y + x), cb = v_load(span->cb + x), cr = v_load(span->cr + x);
    rgb[0] = HF_RED(y, cr);
    rgb[1] = HF_GREEN(y, cb, cr);
    rgb[2] = HF_BLUE(y, cb);
}

/* 1 for a value that is clear of the frame's white, and 0 for one that may be clipped. */
HF_INLINE vf v_unclipped(vf value, float white) {
    return v_clamp((white - 0.012f - value) * (1 / 0.04f), 0, 1);
}

/* The inverse variance, up to a factor, of the light that a value stands for. Noise of one level is
 * fewer stops the higher the level. Near white, curves bend and then clip. */
HF_INLINE vf v_precision(vf value, float white, float factor) {
    const vf slope = v_max(value - 0.002f, v_set(0)) * v_clamp((white - 0.012f - value) * 4, 0, 1);
    return slope * slope * factor;
}

/* The precision of a clipped value, which only tells which of two bounds is the tighter. */
#define HF_LAST_RESORT 1e-6f

#endif
