/* What one patch of the anchor says about the motion. */
#ifndef HF_ALIGN_MATCH_H
#define HF_ALIGN_MATCH_H

#include "align/view.h"

typedef enum hf_outcome {
    HF_PATCH_BLANK,     /* no evidence: flat, transparent or outside the frame */
    HF_PATCH_LOST,      /* has texture that was not found */
    HF_PATCH_AMBIGUOUS, /* was found in several places */
    HF_PATCH_FOUND
} hf_outcome;

typedef struct hf_match {
    hf_outcome outcome;
    hf_point from, to; /* in the anchor and in the frame */
    hf_point normal;   /* the unit direction in which `to` is best known */
    double across;     /* the precision of `to` in that direction, 0..1 */
    double along;      /* and at right angles to it: 0 on a straight edge */
} hf_match;

enum { HF_TRACK_SIDE = 16 };

/* Looks for the patch around `site` at every whole shift of up to 16 pixels of the level. */
hf_match hf_search_patch(const hf_pair *pair, int level, hf_point site);

/* Finds the patch to a fraction of a pixel, within two pixels of the level from `guess`. A wide
 * patch is twice HF_TRACK_SIDE across. */
hf_match hf_track_patch(const hf_pair *pair, int level, bool wide, hf_point site,
                        const hf_motion *guess);

#endif
