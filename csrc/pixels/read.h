/* Reads spans from a source, through its transform if it has one. */
#ifndef HF_PIXELS_READ_H
#define HF_PIXELS_READ_H

#include "pixels/warp.h"

/* Pixels x..x + n - 1 of row y, for n up to HF_SPAN. Non-finite samples become NaN. */
static inline void hf_read(const hf_source *source, int x, int y, int n, hf_channels channels,
                           hf_span *span) {
    if (source->transform)
        hf_read_warped(source, (hf_flow){0}, x, y, n, channels, span);
    else
        hf_read_unmoved(source, x, y, n, channels, span);
}

/* The warp fetches for itself. */
static inline void hf_prefetch_span(const hf_source *source, int x, int y, int n,
                                    hf_channels channels) {
    if (!source->transform)
        hf_prefetch_span_unmoved(source, x, y, n, channels);
}

#endif
