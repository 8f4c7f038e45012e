/* The rows of the solver's right-hand side. */
#ifndef HF_KERNELS_GRADIENTS_H
#define HF_KERNELS_GRADIENTS_H

#include "runtime/cpu.h"

typedef struct hf_gradients_kernels {
    /* Adds (weight - share) times the forward differences of `row`, rightward and down to `below`.
     * It reads row[n]. */
    void (*gradients)(float *across, float *down, const float *row, const float *below,
                      const float *weight, float share, int n);

    /* to = across[x - 1] - across[x] + above[x] - down[x]: the forward differences' transpose */
    void (*divergence)(float *to, const float *across, const float *above, const float *down,
                       int n);
} hf_gradients_kernels;

HF_DECLARE_KERNELS(gradients)

#endif
