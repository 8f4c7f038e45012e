/* Follows a span's path through a frame, cutting it finer wherever it is too wild to interpolate.
 */
#ifndef HF_PIXELS_FOLLOW_H
#define HF_PIXELS_FOLLOW_H

#include "pixels/cubic.h"
#include "pixels/flow.h"

/* A span of n samples, in one row or two. */
typedef struct hf_reading {
    hf_samples layer;
    hf_flow flow;
    int scale;   /* pixels to a sample, each way */
    float x, y;  /* the pixel at the centre of the first sample, or between the two rows' first */
    float reach; /* how far past their centres the layer's outermost samples count */
    int n;
    hf_span *spans[2]; /* by row */
} hf_reading;

/* What falls outside the layer is black, with a cover of 0. */
void hf_read_layer(const hf_reading *r);

#endif
