/* The box filter. */
#ifndef HF_GRID_BOX_H
#define HF_GRID_BOX_H

#include "grid/grid.h"

/* Means over squares of side 2 * radius + 1, with the border repeated on an axis that does not
 * wrap. `to` is not `from`. The sums slide, so expect errors of 1e-7 of the largest value nearby.
 */
void hf_box(hf_run *run, hf_grid to, hf_grid from, int radius, hdrfuse_wrap wrap);

#endif
