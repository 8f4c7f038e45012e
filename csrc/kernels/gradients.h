/* The solver's right-hand side, D' (target - D base), where the target is a weighted sum of the
 * frames' differences and the base is their mean. The grids' margins stand for what lies past a
 * border. */
#ifndef HF_KERNELS_GRADIENTS_H
#define HF_KERNELS_GRADIENTS_H

#include "kernels/grid_type.h"
#include "runtime/cpu.h"

enum { HF_MOST_WEIGHTED_ROWS = HF_CELL };

/* The same few rows of `count` frames. */
typedef struct hf_weighted_rows {
    const float *luma;    /* the rows and the one below them */
    const float *weights; /* two rows, between which those of the luminance lie */
    float part, step;     /* how far between them the first row is, and each is after the last */
    int count;
    ptrdiff_t stride, frame_stride;
} hf_weighted_rows;

typedef struct hf_gradients_kernels {
    /* For pixels, where a difference has the weight of its left or upper one. `inflow` is the
     * weighted difference from the row above to the first, and is left ready for the next rows. */
    void (*of_pixels)(hf_grid to, float *inflow, const hf_weighted_rows *rows);

    /* For rows top..bottom - 1 of cells, where it has the mean of the two weights. */
    void (*of_cells)(hf_grid to, const hf_grid *means, const hf_grid *weights, int count, int top,
                     int bottom);

    /* The sum of (sum_i step of w_i * step of m_i)^2 for the steps across and down, from each cell
     * that has both. It does not use the margins. */
    float (*crossings)(const hf_grid *means, const hf_grid *weights, int count);
} hf_gradients_kernels;

HF_DECLARE_KERNELS(gradients)

#endif
