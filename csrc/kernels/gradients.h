/* The rows of the solver's right-hand side. */
#ifndef HF_KERNELS_GRADIENTS_H
#define HF_KERNELS_GRADIENTS_H

#include "runtime/common.h"
#include "runtime/cpu.h"

/* A row for each of `count` frames, `stride` floats apart. Their weights are `part` of the way from
 * `upper_weights` to `lower_weights`. */
typedef struct hf_weighted_rows {
    const float *luma, *below, *upper_weights, *lower_weights;
    float part;
    int count;
    ptrdiff_t stride;
} hf_weighted_rows;

typedef struct hf_gradients_kernels {
    /* The sums of (weight - 1 / count) times the forward differences of `luma`, rightward and down
     * to `below`. It reads luma[n]. */
    void (*gradients)(float *across, float *down, const hf_weighted_rows *rows, int n);

    /* to = across[x - 1] - across[x] + above[x] - down[x]: the forward differences' transpose */
    void (*divergence)(float *to, const float *across, const float *above, const float *down,
                       int n);
} hf_gradients_kernels;

HF_DECLARE_KERNELS(gradients)

#endif
