/* The guided filter's two steps for boxes of 3x3, on rows top..bottom - 1 of grids of one size. The
 * margins of what they take means of must be filled. */
#ifndef HF_KERNELS_GUIDED_H
#define HF_KERNELS_GUIDED_H

#include "kernels/grid_type.h"
#include "runtime/cpu.h"

/* In the box around each cell, `map` is about slope * guide + intercept. */
typedef struct hf_guided_fit {
    hf_grid guide, map, slope, intercept;
    float eps;
} hf_guided_fit;

typedef struct hf_guided_kernels {
    /* The slope and the intercept. */
    void (*fit)(const hf_guided_fit *grids, int top, int bottom);

    /* The map, from their means. */
    void (*predict)(const hf_guided_fit *grids, int top, int bottom);
} hf_guided_kernels;

HF_DECLARE_KERNELS(guided)

#endif
