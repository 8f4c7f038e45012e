/* A bracket at a reduced size, in which to look for what moved. */
#ifndef HF_REPAIR_PREVIEW_H
#define HF_REPAIR_PREVIEW_H

#include "bracket/bracket.h"

/* How many pixels each way make one of the preview: 1, 2, 4 or 8. */
int hf_preview_scale(int width, int height);

/* The frames are rounded to steps on which a mean of 8-bit values lies exactly. Every layout and
 * depth of one picture then gives the same preview to the bit, and so the same decisions. A sample
 * that is not finite fails the run. */
hf_bracket hf_preview_of(hf_run *run, const hf_bracket *bracket, int scale);

#endif
