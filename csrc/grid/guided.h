/* The guided filter (He, Sun and Tang, 2013). */
#ifndef HF_GRID_GUIDED_H
#define HF_GRID_GUIDED_H

#include "grid/grid.h"

/* Smooths `count` maps in place. In each box, a map is fitted as slope * guide + intercept; a pixel
 * takes the mean of the fits of the boxes that hold it. */
void hf_guided_filter(hf_run *run, hf_grid guide, const hf_grid *maps, int count, int radius,
                      float eps, hdrfuse_wrap wrap);

#endif
