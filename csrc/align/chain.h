/* Places every frame against the reference, through nearer exposures where need be. */
#ifndef HF_ALIGN_CHAIN_H
#define HF_ALIGN_CHAIN_H

#include "align/pyramid.h"

typedef struct hf_place {
    bool matched;
    hf_motion motion; /* from the reference; none if unmatched */
} hf_place;

/* The pyramids go from dark to bright; `reference` and `places` follow that order. False if no
 * frame matches the reference. */
bool hf_chain_frames(hf_run *run, const hf_pyramid *pyramids, int count, int reference,
                     hf_place *places);

#endif
