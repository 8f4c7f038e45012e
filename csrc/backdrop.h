/* What the frames read as where none of them covers the picture, such as round a panorama's edge.
 *
 * Black there would be an edge like any other, and the solver would answer it with a glow. */
#ifndef HF_BACKDROP_H
#define HF_BACKDROP_H

#include "bracket.h"

/* By frame, cell means of luminance that carry on smoothly into such places. NULL if there are
 * none. */
const hf_grid *hf_find_backdrops(hf_run *run, const hf_bracket *bracket);

#endif
