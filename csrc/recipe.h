/* What a method decides, and the two ways to solve for the luminance that follows from it. */
#ifndef HF_RECIPE_H
#define HF_RECIPE_H

#include "bracket.h"
#include "solver.h"

/* Grids of cells; the arrays go by member. */
typedef struct hf_recipe {
    hf_members members;
    hf_cells cells;
    hf_grid *means;   /* of luminance */
    hf_grid *weights; /* of each member's gradients */
    hf_grid base;     /* the luminance that the result is drawn toward */
    bool fitted;      /* the detail method: `base` is already the solution on the small grid */
} hf_recipe;

/* The solution on the small grid. The weights are smooth, so what it leaves out is their blend of
 * the frames' own detail within cells. The solver is for the small grid, with lam / 64. */
hf_grid hf_solve_cells(hf_run *run, const hf_solver *solver, const hf_recipe *recipe);

/* The solution at full size, less the mean of the members' luminances, which is its base. For a
 * fitted recipe, only the detail within cells is solved for. */
hf_grid hf_solve_exactly(hf_run *run, const hf_solver *solver, const hf_bracket *bracket,
                         const hf_recipe *recipe);

#endif
