/* The second streaming pass: it reads the frames again and writes the picture. */
#ifndef HF_RENDER_H
#define HF_RENDER_H

#include "recipe.h"

/* `solution` is from hf_solve_exactly if settings->exact, else from hf_solve_cells. */
void hf_render(hf_run *run, const hf_bracket *bracket, const hf_recipe *recipe, hf_grid solution,
               const hdrfuse_settings *settings, const hdrfuse_image *out);

#endif
