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

/* Reads a span of each, in an even row and the next, or the same again if there is none. */
static inline void hf_read_neighbours(const hf_neighbours *pair, int x, int y, int n,
                                      hf_channels channels, hf_span anchor[2], hf_span frame[2]) {
    const hf_bracket *preview = pair->preview;
    hf_bracket_read_all(preview, &(hf_members){1, {pair->anchor}}, x, y, n, channels, anchor,
                        anchor + 1);
    hf_read_warped_pair(&preview->frames[pair->frame], hf_flow_of(preview, pair->frame), x, y, n,
                        channels, frame, frame + 1);
}

#endif
