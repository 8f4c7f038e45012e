/* Fills in the pixels that a frame lacks, from the frames nearest to it in exposure. */
#ifndef HF_BRACKET_GAPS_H
#define HF_BRACKET_GAPS_H

#include "bracket/bracket.h"

/* As hf_read, but the cover is that of the whole bracket. */
void hf_bracket_read(const hf_bracket *bracket, int frame, int x, int y, int n,
                     hf_channels channels, hf_span *span);

/* The same for each member, which is much quicker than one by one. x is a multiple of HF_WIDEST. */
void hf_bracket_read_all(const hf_bracket *bracket, const hf_members *members, int x, int y, int n,
                         hf_channels channels, hf_span *spans);

#endif
