/* Fills in the pixels that a frame lacks, from the frames nearest to it in exposure. */
#ifndef HF_GAPS_H
#define HF_GAPS_H

#include "bracket.h"

/* Completes a span that hf_read gave. */
void hf_fill_gaps(const hf_bracket *bracket, int frame, int x, int y, int n, hf_channels channels,
                  hf_span *span);

#endif
