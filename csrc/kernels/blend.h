/* The per-pixel work of fusion, on one span of each of `count` frames. */
#ifndef HF_KERNELS_BLEND_H
#define HF_KERNELS_BLEND_H

#include "kernels/span.h"
#include "runtime/cpu.h"

/* Rows of cells, already interpolated to this row of pixels and starting at the span's first cell.
 * Frame i's are `stride` floats after those of frame i - 1. */
typedef struct hf_cell_rows {
    const float *low, *weights, *means;
    ptrdiff_t stride;
} hf_cell_rows;

typedef struct hf_taste {
    float brightness, contrast, saturation;
} hf_taste;

typedef struct hf_blend_kernels {
    /* Y = up(low) + sum up(weight_i) * (Y_i - up(mean_i)) */
    void (*luma)(float *to, const hf_span *frames, int count, const hf_cell_rows *cells, int n);

    /* Cb and Cr averaged with each frame's saturation as its weight. */
    void (*chroma)(hf_span *to, const hf_span *frames, int count, int n);

    /* Adds (weight - share) times the forward differences of `row`, rightward and down to `below`.
     * It reads row[n]. */
    void (*gradients)(float *across, float *down, const float *row, const float *below,
                      const float *weight, float share, int n);

    /* to = across[x - 1] - across[x] + above[x] - down[x]: the forward differences' transpose */
    void (*divergence)(float *to, const float *across, const float *above, const float *down,
                       int n);

    void (*adjust)(hf_span *span, hf_taste taste, int n);

    /* Clips Y, then shrinks Cb and Cr until R, G and B are in 0..1, which keeps the hue. */
    void (*fit_gamut)(hf_span *span, int n);
} hf_blend_kernels;

HF_DECLARE_KERNELS(blend)

#endif
