/* Puts frames in order of exposure, going by their pixels alone. */
#ifndef HF_BRACKET_ORDER_H
#define HF_BRACKET_ORDER_H

#include "pixels/read.h"
#include "runtime/run.h"

/* The order that the frames came in has no bearing on it. */
typedef struct hf_order {
    int count;                            /* leaves out frames that cover nothing, unless all do */
    int index[HDRFUSE_MAX_FRAMES];        /* of each rank's frame, darkest first */
    float brightness[HDRFUSE_MAX_FRAMES]; /* by rank: mean luminance, from a sample of rows */
    int reference;                        /* the rank that hdrfuse_reference_frame describes */
} hf_order;

hf_order hf_order_frames(hf_run *run, const hf_source *frames, int count);

/* Fails the run, naming the frame. */
_Noreturn void hf_fail_not_finite(hf_run *run, int index);

#endif
