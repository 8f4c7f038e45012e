/* Fills in the pixels that a frame lacks, from the frames nearest to it in exposure. */
#ifndef HF_BRACKET_GAPS_H
#define HF_BRACKET_GAPS_H

#include "bracket/bracket.h"

/* As hf_read, but the cover is that of the whole bracket. */
void hf_bracket_read(const hf_bracket *bracket, int frame, int x, int y, int n,
                     hf_channels channels, hf_span *span);

#endif
