/* The luminance solve at full resolution. */
#ifndef HF_METHODS_SOLVE_PIXELS_H
#define HF_METHODS_SOLVE_PIXELS_H

#include "passes/blend.h"
#include "solve/solver.h"

/* The solution at full size, less the mean of the members' luminances, which is its base. For a
 * fitted blend, only the detail within cells is solved for. */
hf_grid hf_solve_exactly(hf_run *run, const hf_solver *solver, const hf_bracket *bracket,
                         const hf_blend_maps *blend);

#endif
