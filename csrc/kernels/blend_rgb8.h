/* All of blend.h's work at once, from 8-bit pixels to 8-bit pixels, which most pictures are. */
#ifndef HF_KERNELS_BLEND_RGB8_H
#define HF_KERNELS_BLEND_RGB8_H

#include "kernels/blend.h"
#include "kernels/formats.h"

/* The same run of opaque pixels in each frame, and in the result. */
typedef struct hf_rgb8_rows {
    const uint8_t *frames[HDRFUSE_MAX_FRAMES];
    int count;
    hf_rgb8 format;
    uint8_t *out;
    hf_rgb8 out_format;
} hf_rgb8_rows;

typedef struct hf_blend_rgb8_kernels {
    /* n is a multiple of HF_WIDEST. */
    void (*fuse)(const hf_rgb8_rows *rows, hf_colour_rule rule, hf_terms terms, int n);
} hf_blend_rgb8_kernels;

HF_DECLARE_KERNELS(blend_rgb8)

#endif
