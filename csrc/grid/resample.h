/* Changes the size of grids by any ratio: area means going down, bilinear going up. The margins of
 * the source must be filled. */
#ifndef HF_GRID_RESAMPLE_H
#define HF_GRID_RESAMPLE_H

#include "grid/grid.h"
#include "kernels/resampling.h"

/* Fills `count` grids of one size from as many of another. */
void hf_resample(hf_run *run, const hf_grid *to, const hf_grid *from, int count);

/* For a stage that wants the result a band at a time. */
typedef struct hf_resampler {
    const hf_resampling_kernels *kernels;
    hf_taps across, down;
    hf_scratch columns;
} hf_resampler;

/* From grids of one size to those of another. */
hf_resampler hf_resampler_new(hf_run *run, hf_grid to, hf_grid from);

/* Fills `band`, which has at most HF_WIDEST rows, with those of the result from `top` on. */
void hf_resample_band(const hf_resampler *r, int worker, hf_grid band, hf_grid from, int top);

#endif
