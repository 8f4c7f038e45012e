/* The repaired frames' cell means, taken from the preview so that no frame is warped twice. */
#ifndef HF_REPAIR_MEANS_H
#define HF_REPAIR_MEANS_H

#include "bracket/bracket.h"

/* Fills a grid for each frame, as hf_bracket's `means`. `side` is a cell's in the preview. */
void hf_find_means(hf_run *run, const hf_bracket *preview, int side, const hf_grid *means);

#endif
