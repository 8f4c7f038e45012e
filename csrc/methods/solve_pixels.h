/* The luminance solve at full resolution. */
#ifndef HF_METHODS_SOLVE_PIXELS_H
#define HF_METHODS_SOLVE_PIXELS_H

#include "passes/blend.h"
#include "solve/solver.h"

/* A larger picture has edges in too few of its cells for them to matter, and no memory to spare. */
static inline bool hf_may_need_exact(int width, int height) {
    return (int64_t)width * height <= 1 << 21;
}

/* Whether the solve on the small grid would stray from the exact one by about 49 dB or more. */
bool hf_needs_exact(hf_level level, const hf_blend_maps *blend);

/* The solution at full size, less the mean of the members' luminances, which is its base. For a
 * fitted blend, only the detail within cells is solved for. */
hf_grid hf_solve_exactly(hf_run *run, const hf_solver *solver, const hf_bracket *bracket,
                         const hf_blend_maps *blend);

#endif
