/* The motion that most patches agree on. */
#ifndef HF_ALIGN_FIT_H
#define HF_ALIGN_FIT_H

#include "align/match.h"
#include "align/sites.h"

typedef struct hf_matches {
    int found; /* so many come first */
    hf_match patches[HF_MAX_SITES];
} hf_matches;

typedef struct hf_fit {
    hf_motion motion;
    double scatter; /* the median distance of a match from the motion, in pixels */
    double error;   /* the standard error of the motion, in pixels */
} hf_fit;

/* Fits the simplest of no motion, shift, roll, scale and perspective that explains the matches.
 * `guess` must be right but for a shift, a roll and a scale. `tolerance` is in pixels. */
hf_fit hf_fit_motion(const hf_matches *matches, const hf_pyramid *anchor, const hf_motion *guess,
                     double tolerance);

/* How far a match is from a motion, in pixels, scaled by its precision in each direction. */
double hf_misfit(const hf_match *match, const hf_motion *motion);

#endif
