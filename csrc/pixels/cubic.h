/* Interpolates a frame along pieces of a path through it. */
#ifndef HF_PIXELS_CUBIC_H
#define HF_PIXELS_CUBIC_H

#include "pixels/source.h"

/* The samples that are read: the frame's pixels or, without luma, its chroma at its own size. */
typedef struct hf_samples {
    const hf_source *source;
    hf_wanted wanted;
    int width, height;
} hf_samples;

/* Pieces first..end - 1, all inside the layer or on its border, which is repeated. The path's first
 * pixel is each span's `start`. It may spoil those pieces, and the HF_WIDEST - 1 pixels after them.
 */
void hf_interpolate(const hf_samples *layer, hf_path *path, int first, int end, int start,
                    hf_span *const spans[2]);

#endif
