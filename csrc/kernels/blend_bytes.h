/* All of blend.h's work at once, from 8-bit pixels to 8-bit pixels, which most pictures are. */
#ifndef HF_KERNELS_BLEND_BYTES_H
#define HF_KERNELS_BLEND_BYTES_H

#include "kernels/blend.h"
#include "kernels/formats.h"

/* The same run of opaque pixels in each frame, and in the result. */
typedef struct hf_byte_rows {
    const uint8_t *frames[HDRFUSE_MAX_FRAMES];
    ptrdiff_t plane_strides[HDRFUSE_MAX_FRAMES]; /* from R to G, and from G to B */
    uint8_t *out;
    int count;
} hf_byte_rows;

/* n is a multiple of HF_WIDEST. */
typedef struct hf_blend_bytes_kernels {
    /* A `format` of size 1 is planes. */
    void (*rgb8)(const hf_byte_rows *rows, hf_rgb8 format, hf_rgb8 out_format, hf_colour_rule rule,
                 hf_terms terms, int n);

    /* Planes of luminance, as if they were grey pictures. */
    void (*luma)(const hf_byte_rows *rows, hf_affine from_sample, hf_affine to_sample,
                 hf_colour_rule rule, hf_terms terms, int n);
} hf_blend_bytes_kernels;

HF_DECLARE_KERNELS(blend_bytes)

#endif
