/* A frame of the preview beside its neighbour toward the reference, whose own gaps are filled. */
#ifndef HF_REPAIR_PAIR_H
#define HF_REPAIR_PAIR_H

#include "bracket/exposure.h"
#include "bracket/gaps.h"
#include "repair/tuning.h"

/* Neighbours share the most tones, and where the reference is clipped the nearest frame that is not
 * takes its place. */
typedef struct hf_neighbours {
    const hf_bracket *preview;
    int frame, anchor;
    const hf_tuning *tuning;
    hf_shared_scale scale;
} hf_neighbours;

/* Reads a span of each. */
static inline void hf_read_neighbours(const hf_neighbours *pair, int x, int y, int n,
                                      hf_channels channels, hf_span *anchor, hf_span *frame) {
    hf_bracket_read(pair->preview, pair->anchor, x, y, n, channels, anchor);
    hf_read_frame(pair->preview, pair->frame, x, y, n, channels, frame);
}

#endif
