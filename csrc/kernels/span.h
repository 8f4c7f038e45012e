/* The one pixel format that stages and kernels see. */
#ifndef HF_KERNELS_SPAN_H
#define HF_KERNELS_SPAN_H

#include "runtime/common.h"

enum {
    HF_SPAN = 256,                     /* pixels worked on at a time: a bracket's worth fits L1 */
    HF_SPAN_ROOM = HF_SPAN + HF_WIDEST /* leaves room for a neighbour, or an overrun */
};

/* A run of pixels from one row. Y and cover are in 0..1, Cb and Cr in -0.5..0.5. */
typedef struct hf_span {
    _Alignas(64) float y[HF_SPAN_ROOM];
    float cb[HF_SPAN_ROOM];
    float cr[HF_SPAN_ROOM];
    float cover[HF_SPAN_ROOM]; /* meaningless while `opaque` */
    bool opaque;
} hf_span;

typedef enum hf_channels { HF_LUMA_ONLY, HF_COLOUR } hf_channels;

/* How many pixels the span that starts at x has. */
static inline int hf_span_length(int x, int width) { return hf_min(HF_SPAN, width - x); }

static inline float hf_cover_at(const hf_span *span, int i) {
    return span->opaque ? 1 : span->cover[i];
}

#endif
