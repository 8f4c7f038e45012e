/* Reads a frame through its transform. */
#ifndef HF_PIXELS_WARP_H
#define HF_PIXELS_WARP_H

#include "pixels/source.h"

/* As hf_read, for a source that has a transform, which may be any nine numbers. What falls outside
 * the frame is black, with a cover of 0. */
void hf_read_warped(const hf_source *source, int x, int y, int n, hf_channels channels,
                    hf_span *span);

/* A short cut to cell means: sets span->y to about the mean luminance down HF_CELL rows from y, for
 * n up to HF_SPAN. It declines unless the source is 8-bit, opaque, mildly moved, and well covers
 * them. */
bool hf_read_warped_means(const hf_source *source, int x, int y, int n, hf_span *span);

#endif
