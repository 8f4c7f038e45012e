/* The gain map: how much brighter than the fused picture an HDR display should show each place. */
#ifndef HF_PASSES_GAIN_MAP_H
#define HF_PASSES_GAIN_MAP_H

#include "bracket/bracket.h"

/* What the map is made from, at its own size. */
typedef struct hf_gain_survey {
    const hf_bracket *bracket;
    hf_members members; /* the reference and the darker frames, since only highlights gain */
    const hf_exposure *exposures;
    hf_source picture;
    hf_grid stops, fused; /* the scene's light, and the picture's luminance */
    hf_scratch spans;
} hf_gain_survey;

hf_gain_survey hf_gain_survey_of(hf_run *run, const hf_bracket *bracket,
                                 const hf_exposure *exposures, const hdrfuse_image *picture);

/* Fills in the survey as the render's hf_band_visitor. */
void hf_survey_band(const void *survey, int worker, int top, int bottom);

void hf_write_gain_map(hf_run *run, const hf_gain_survey *survey, float headroom,
                       const hdrfuse_image *map);

#endif
