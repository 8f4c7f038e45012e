/* The luminance solve on the small grid. */
#ifndef HF_METHODS_PAPER_SOLVE_CELLS_H
#define HF_METHODS_PAPER_SOLVE_CELLS_H

#include "passes/blend.h"
#include "solve/solver.h"

/* The solution on the small grid. The weights are smooth, so what it leaves out is their blend of
 * the frames' own detail within cells. The solver is for the small grid, with lam / 64. */
hf_grid hf_solve_cells(hf_run *run, const hf_solver *solver, const hf_blend_maps *blend);

#endif
