/* What the frames read as where none of them covers the picture, such as round a panorama's edge.
 *
 * Black there would be an edge like any other, and the solver would answer it with a glow. */
#ifndef HF_PASSES_EXTRAPOLATE_H
#define HF_PASSES_EXTRAPOLATE_H

#include "bracket/bracket.h"

/* By frame, cell means of luminance that carry on smoothly into such places. NULL if there are
 * none. */
const hf_grid *hf_extrapolate_means(hf_run *run, const hf_bracket *bracket);

#endif
