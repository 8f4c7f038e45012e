/* Curves that predict one frame's R, G and B from another's. */
#ifndef HF_BRACKET_LEVEL_CURVES_H
#define HF_BRACKET_LEVEL_CURVES_H

#include "bracket/bracket.h"
#include "pixels/histogram.h"

/* The other frame's value at each 8-bit level of this one, with the last repeated. It never falls.
 */
typedef struct hf_curve {
    float at[HF_LEVELS + 1];
} hf_curve;

/* Matches the histograms of every two frames, over a sample of the pixels that both cover
 * and that did not move. Frames that share no pixels get curves that change nothing. */
const hf_level_curves *hf_match_levels(hf_run *run, const hf_bracket *bracket);

/* Three curves, for R, G and B. */
const hf_curve *hf_curves(const hf_level_curves *tones, int from, int to);

#endif
