/* Grids at half and at twice the size, and filling in a grid's unknown places through them. */
#ifndef HF_GRID_PYRAMID_H
#define HF_GRID_PYRAMID_H

#include "grid/grid.h"

/* A new grid, with its sides rounded up. */
hf_grid hf_halve(hf_run *run, hf_grid grid);

/* Fills `to` bilinearly from a grid of the size that hf_halve gives, times `factor`. */
void hf_double(hf_run *run, hf_grid to, hf_grid from, float factor);

enum { HF_ANY_DISTANCE = 32 };

/* Turns `count` grids of weighted sums into means. A place is topped up from those around it as if
 * they had the weight `prior`; beyond 2^reach cells from any weight, that fades to 0. */
void hf_inpaint(hf_run *run, const hf_grid *sums, int count, hf_grid weights, float prior,
                int reach);

#endif
