/* What the exposure model leaves out: vignetting, flare and local tone mapping.
 *
 * A gap that is filled by the model alone would show them as a seam. */
#ifndef HF_REPAIR_SHADING_H
#define HF_REPAIR_SHADING_H

#include "repair/compare.h"

/* Fills the frame's three grids of `shading`. `keep` may be NULL. See hf_repairs. */
void hf_find_shading(hf_run *run, const hf_neighbours *pair, const hf_grid *statistics,
                     const hf_grid *keep, const hf_grid *shading);

#endif
