/* Reads a frame through its transform, and through a flow on top of that. */
#ifndef HF_PIXELS_WARP_H
#define HF_PIXELS_WARP_H

#include "pixels/flow.h"
#include "pixels/source.h"

/* As hf_read_unmoved, for n up to HF_SPAN. The source's transform may be any nine numbers, or NULL.
 * What falls outside the frame is black, with a cover of 0. */
void hf_read_warped(const hf_source *source, hf_flow flow, int x, int y, int n,
                    hf_channels channels, hf_span *span);

/* An even row and the next, or the same again if there is none. This is much quicker than reading
 * each, and within 0.04 pixels of it. */
void hf_read_warped_pair(const hf_source *source, hf_flow flow, int x, int y, int n,
                         hf_channels channels, hf_span *upper, hf_span *lower);

/* The Cb and Cr that those rows share in a 4:2:0 frame without alpha, for even x. */
void hf_read_warped_chroma(const hf_source *source, hf_flow flow, int x, int y, int n,
                           hf_span *half);

/* About the part of the frame that reading an area will touch. It starts at an even row and column.
 */
hf_area hf_area_read(const hf_source *source, hf_flow flow, hf_area area);

#endif
