/* The second streaming pass: it reads the frames again and writes the picture. */
#ifndef HF_PASSES_RENDER_H
#define HF_PASSES_RENDER_H

#include "passes/blend.h"

/* `solution` is from hf_solve_exactly if settings->exact, else from hf_solve_cells. */
void hf_render(hf_run *run, const hf_bracket *bracket, const hf_blend_maps *blend, hf_grid solution,
               const hdrfuse_settings *settings, const hdrfuse_image *out);

#endif
