/* Separable resampling of a grid, a band of rows at a time. */
#ifndef HF_KERNELS_RESAMPLING_H
#define HF_KERNELS_RESAMPLING_H

#include "kernels/grid_type.h"
#include "runtime/cpu.h"

/* Value i is a weighted sum of `taps` source values from first[i] on, which may reach the margin.
 */
typedef struct hf_taps {
    int taps;
    int *first;
    float *weights;
} hf_taps;

typedef struct hf_resampling_kernels {
    /* Fills `to`. `columns` is room for HF_WIDEST rows of `from`. */
    void (*band)(hf_grid to, hf_grid from, hf_taps across, hf_taps down, float *columns);
} hf_resampling_kernels;

HF_DECLARE_KERNELS(resampling)

#endif
