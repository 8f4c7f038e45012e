/* Changes the size of grids by any ratio: area means going down, bilinear going up. */
#ifndef HF_GRID_RESAMPLE_H
#define HF_GRID_RESAMPLE_H

#include "grid/grid.h"

/* Fills `count` grids of one size from as many of another, whose margins must be filled. */
void hf_resample(hf_run *run, const hf_grid *to, const hf_grid *from, int count);

#endif
