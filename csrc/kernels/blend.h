/* The per-pixel work of fusion, on the same span of each of `count` frames. */
#ifndef HF_KERNELS_BLEND_H
#define HF_KERNELS_BLEND_H

#include "kernels/grid_type.h"
#include "kernels/span.h"
#include "runtime/cpu.h"

/* The luminance is Y = up(low) + sum up(weight_i) * (Y_i - up(mean_i)). Down a column of pixels,
 * with t going from 0 at one cell's centre to 1 at the next's, that comes to
 *
 *     Y = constant + linear t + square t^2 + sum (start_i + slope_i t) Y_i
 *
 * So eight rows share these terms, and enlarge nothing themselves. They lie in that order, a
 * vector of each at a time. */
static inline ptrdiff_t hf_term_count(int frames) { return 3 + 2 * (ptrdiff_t)frames; }

/* The terms from a span's first column on, and its row's t. */
typedef struct hf_terms {
    const float *values;
    float t;
} hf_terms;

/* Grids of one size. The arrays go by frame. */
typedef struct hf_luma_maps {
    hf_grid low;
    const hf_grid *weights, *means;
} hf_luma_maps;

/* How much say a frame has in a pixel's colour. */
typedef enum hf_colour_rule {
    HF_BY_SATURATION, /* the paper's: its distance from grey */
    HF_BY_EXPOSURE /* the detail method's: most if it is colourful, and neither dark nor clipped */
} hf_colour_rule;

typedef struct hf_blended {
    _Alignas(64) float own_y[HF_SPAN_ROOM]; /* HF_BY_EXPOSURE: Y averaged as Cb and Cr are */
    hf_span span;
} hf_blended;

typedef struct hf_blend_kernels {
    /* The terms of n columns, from the left edge of a cell, between its centre and the one below.
     */
    void (*terms)(float *to, const hf_luma_maps *maps, int count, int column, int row, int n);

    /* Those of the frames' plain mean, plus `upper` where t is 0 and `lower` where it is 1. */
    void (*exact_terms)(float *to, const float *upper, const float *lower, int count, int n);

    /* With HF_LUMA_ONLY the frames' Cb and Cr count as 0, and the result's are left alone. Terms
     * with no values leave its Y alone. */
    void (*blend)(hf_blended *to, const hf_span *frames, int count, hf_colour_rule rule,
                  hf_channels channels, hf_terms terms, int n);

    /* The detail method then eases Y into 0..1, and gives it the frames' colour as far as the gamut
     * has room. */
    void (*ease)(hf_blended *blended, int n);
    void (*scale_chroma)(hf_blended *blended, int n);
} hf_blend_kernels;

HF_DECLARE_KERNELS(blend)

#endif
