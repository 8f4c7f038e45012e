/* The controls for brightness, contrast and saturation. */
#ifndef HF_KERNELS_TASTE_H
#define HF_KERNELS_TASTE_H

#include "kernels/span.h"
#include "runtime/cpu.h"

typedef struct hf_controls {
    float brightness, contrast, saturation;
} hf_controls;

typedef struct hf_taste_kernels {
    /* Leaves R, G and B in 0..1, by shrinking Cb and Cr, which keeps the hue. */
    void (*adjust)(hf_span *span, hf_controls controls, hf_channels channels, int n);
} hf_taste_kernels;

HF_DECLARE_KERNELS(taste)

#endif
