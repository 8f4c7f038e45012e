/* Predicts the pixels that a frame lacks from those of a donor. */
#ifndef HF_KERNELS_PREDICT_H
#define HF_KERNELS_PREDICT_H

#include "kernels/span.h"
#include "runtime/cpu.h"

/* A pixel that has gathered this much takes no more. */
#define HF_ENOUGH 0.9999f

typedef struct hf_prediction {
    const float *curves[3]; /* for R, G and B, as in hf_curve */
    bool brighter;          /* whether the donor is the brighter frame */
} hf_prediction;

typedef struct hf_predict_kernels {
    /* Takes `given` to the other frame's levels and scales it by each pixel's share. `shares` holds
     * the donor's presence on the way in. `gathered` is read for hf_padded(n) floats from wherever
     * it points. */
    void (*from_donor)(hf_span *given, float *shares, const float *gathered,
                       const hf_prediction *prediction, int n);
} hf_predict_kernels;

HF_DECLARE_KERNELS(predict)

#endif
