/* The motion between two frames, from coarse to fine. */
#ifndef HF_ALIGN_LINK_H
#define HF_ALIGN_LINK_H

#include "align/pyramid.h"

/* Less movement than this, in pixels on average, is not worth resampling for. */
#define HF_STILL_TRAVEL 0.4

/* Finds the motion from the anchor to the frame, or returns false if they cannot be matched. */
bool hf_link_frames(hf_run *run, const hf_pyramid *anchor, const hf_pyramid *frame,
                    hf_motion *motion);

#endif
