/* What a method decides, and hands to the render. */
#ifndef HF_PASSES_BLEND_H
#define HF_PASSES_BLEND_H

#include "bracket/bracket.h"

/* Grids of cells; the arrays go by member. */
typedef struct hf_blend_maps {
    hf_members members;
    hf_cells cells;
    hf_grid *means;   /* of luminance */
    hf_grid *weights; /* of each member's gradients */
    hf_grid base;     /* the luminance that the result is drawn toward */
    bool fitted;      /* the detail method: `base` is already the solution on the small grid */
    bool exact;       /* the luminance is solved for at full size */
} hf_blend_maps;

/* All that a picture is rendered from, and to. */
typedef struct hf_scene {
    const hf_bracket *bracket;
    const hf_blend_maps *blend;
    hf_grid solution; /* from hf_solve_exactly if blend->exact, else from hf_solve_cells */
    const hdrfuse_image *out;
} hf_scene;

#endif
