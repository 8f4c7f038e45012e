/* A guess at the light that the reference does not show, for where the frames that do have a gap.
 * It is the mean light nearby, of the places that the reference shows as badly. */
#ifndef HF_REPAIR_NEARBY_H
#define HF_REPAIR_NEARBY_H

#include "bracket/light.h"

/* Fills three grids of tiles, as hf_bracket's `highlights` for the darker side or `shadows` for the
 * brighter, and returns them. NULL if there are no such places. */
const hf_grid *hf_find_nearby_light(hf_run *run, const hf_bracket *preview, hf_side side,
                                    const hf_grid *stops);

#endif
