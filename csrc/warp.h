/* Reads a frame through its transform. */
#ifndef HF_WARP_H
#define HF_WARP_H

#include "source.h"

/* As hf_read, for a source that has a transform, which may be any nine numbers. What falls outside
 * the frame is black, with a cover of 0. */
void hf_read_warped(const hf_source *source, int x, int y, int n, hf_channels channels,
                    hf_span *span);

#endif
