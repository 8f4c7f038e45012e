#include "methods/paper/solve_cells.h"

#include "kernels/gradients.h"

typedef struct merging {
    hf_level level;
    const hf_blend_maps *blend;
    hf_grid divergence;
} merging;

static void merge_band(const void *context, int worker, int top, int bottom) {
    const merging *m = context;
    hf_gradients(m->level)->of_cells(m->divergence, m->blend->means, m->blend->weights,
                                     m->blend->members.count, top, bottom);
}

hf_grid hf_solve_cells(hf_run *run, const hf_solver *solver, const hf_blend_maps *blend) {
    if (blend->fitted)
        return blend->base;
    const hf_cells *cells = &blend->cells;
    const hf_grid low = hf_grid_like(run, blend->base);
    hf_continue_grids(blend->means, blend->members.count, cells->wrap);
    hf_continue_grids(blend->weights, blend->members.count, cells->wrap);
    hf_each_band(run, low.height, merge_band, &(merging){run->level, blend, low});
    hf_solve(run, solver, low);
    hf_sum_grids(run, low, (hf_grid[]){low, blend->base}, 2, 1, 0);

    /* Enlargement has margins of its own only where the picture wraps. */
    hf_fill_margin(cells, low);
    for (int i = 0; hf_wraps_x(cells->wrap) && i < blend->members.count; i++) {
        hf_fill_margin(cells, blend->means[i]);
        hf_fill_margin(cells, blend->weights[i]);
    }
    return low;
}
