/* Fills in the pixels that a frame lacks, from the light that the others saw there. */
#ifndef HF_BRACKET_GAPS_H
#define HF_BRACKET_GAPS_H

#include "bracket/bracket.h"

/* As hf_read, but the cover is that of the whole bracket. */
void hf_bracket_read(const hf_bracket *bracket, int frame, int x, int y, int n,
                     hf_channels channels, hf_span *span);

/* The same for each member, which is much quicker than one by one. x is a multiple of HF_WIDEST.
 * With a `lower`, it reads rows as hf_read_warped_pair does. */
void hf_bracket_read_all(const hf_bracket *bracket, const hf_members *members, int x, int y, int n,
                         hf_channels channels, hf_span *upper, hf_span *lower);

/* Whether hf_bracket_read_420 can read it: it is 4:2:0 throughout, and covers every pixel. */
bool hf_is_whole_420(const hf_bracket *bracket);

/* For each member: Y of an even row and of the next, or the same again if there is none, and their
 * Cb and Cr at their own size. */
void hf_bracket_read_420(const hf_bracket *bracket, const hf_members *members, int x, int y, int n,
                         hf_span *upper, hf_span *lower, hf_span *half);

#endif
