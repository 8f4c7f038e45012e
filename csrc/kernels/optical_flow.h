/* Optical flow on tiles of HF_CELL pixels: Lucas and Kanade's sums, and a smooth field through
 * them. */
#ifndef HF_KERNELS_OPTICAL_FLOW_H
#define HF_KERNELS_OPTICAL_FLOW_H

#include "kernels/curve.h"
#include "kernels/grid_type.h"
#include "kernels/span.h"
#include "runtime/cpu.h"

#define HF_MOST_FLOW 48.0f /* pixels */

/* What each tile says of its flow f: the cost f' M f - 2 f' pull, with M = (xx, xy; xy, yy). */
enum { HF_XX, HF_XY, HF_YY, HF_PULL_X, HF_PULL_Y, HF_TERMS };

/* One level of the pyramid. The margins of `anchor`, `frame` and `flow` must be filled. */
typedef struct hf_flow_level {
    hf_grid anchor, frame;                     /* pixels */
    hf_grid flow[2], next[2], terms[HF_TERMS]; /* tiles */
    float noise;     /* the variance of the pictures' difference where they match */
    float stiffness; /* a factor on the cost of steps between tiles */
    int row_step;    /* between the rows that are compared */
} hf_flow_level;

typedef struct hf_optical_flow_kernels {
    /* Both frames' luminance through their curves. Where either lacks a pixel, the frame copies the
     * anchor. */
    void (*equalise)(float *to_anchor, float *to_frame, const hf_span *anchor, const hf_span *frame,
                     const hf_curve *anchor_curve, const hf_curve *frame_curve, int n);

    /* The terms of one row of tiles, from the flow so far or from none, whichever fits better. */
    void (*measure)(const hf_flow_level *level, int row);

    /* One row of a Jacobi sweep from `flow` to `next`. */
    void (*relax)(const hf_flow_level *level, int row);
} hf_optical_flow_kernels;

HF_DECLARE_KERNELS(optical_flow)

#endif
