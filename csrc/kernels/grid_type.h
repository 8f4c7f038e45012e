/* A two-dimensional array of floats, as kernels see it. grid/grid.h makes them. */
#ifndef HF_KERNELS_GRID_TYPE_H
#define HF_KERNELS_GRID_TYPE_H

#include "runtime/common.h"

/* Rows are aligned and padded for the kernels. Rows -1 and `height`, and columns -1 and `width`,
 * exist as a margin, which anything that writes to the grid may spoil. */
typedef struct hf_grid {
    float *data;
    int width, height;
    ptrdiff_t stride; /* in floats */
} hf_grid;

static inline float *hf_row(hf_grid grid, int y) { return grid.data + y * grid.stride; }

/* Sets a row's margin to its opposite ends if they meet, and else to its own. */
static inline void hf_continue_row(float *row, int width, hdrfuse_wrap wrap) {
    row[-1] = row[hf_wraps_x(wrap) ? width - 1 : 0];
    row[width] = row[hf_wraps_x(wrap) ? 0 : width - 1];
}

#endif
