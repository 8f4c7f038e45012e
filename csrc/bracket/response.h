/* Camera responses: how much light gives each level, and where the levels end. */
#ifndef HF_BRACKET_RESPONSE_H
#define HF_BRACKET_RESPONSE_H

#include "kernels/curve.h"
#include "pixels/histogram.h"

#define HF_STOP 0.69314718055994531 /* as a natural logarithm */

enum {
    HF_MID_GREY = 128,
    HF_WHITE_MARGIN =
        5 /* a tinted white, or one that went through JPEG, falls short by this much */
};

void hf_srgb_response(hdrfuse_response *response);

/* From values to stops above mid-grey. NULL means sRGB. */
hf_curve hf_response_curve(const hdrfuse_response *response);

/* The first bin up to which a histogram holds more than `below` counts, as it must do somewhere. */
static inline int hf_quantile_bin(const uint32_t *counts, uint32_t below) {
    int bin = 0;
    for (uint32_t sum = counts[0]; sum <= below; sum += counts[bin])
        bin++;
    return bin;
}

/* The level at which a frame clips: the one that its brightest pixels pile up at, or else 255. */
int hf_find_white(const hf_histogram *histogram);

#endif
