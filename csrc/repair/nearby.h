/* A guess at the light that the reference does not show, for where the frames that do have a gap.
 * It is the mean light nearby, of the places that the reference shows as badly. */
#ifndef HF_REPAIR_NEARBY_H
#define HF_REPAIR_NEARBY_H

#include "bracket/bracket.h"

typedef enum hf_extreme { HF_HIGHLIGHTS, HF_SHADOWS } hf_extreme;

/* Fills three grids of tiles, as hf_bracket's `highlights` or `shadows`, and returns them. NULL if
 * there are no such places. */
const hf_grid *hf_find_nearby_light(hf_run *run, const hf_bracket *preview, hf_extreme extreme,
                                    const hf_grid *stops);

#endif
