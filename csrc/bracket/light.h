/* The light that a repaired bracket's frames saw together, and a frame as that light predicts it.
 */
#ifndef HF_BRACKET_LIGHT_H
#define HF_BRACKET_LIGHT_H

#include "bracket/bracket.h"

/* The frames to either side of the reference, each with the reference itself. */
typedef enum hf_side { HF_BRIGHTER = 1, HF_DARKER = 2, HF_BOTH_SIDES = 3 } hf_side;

/* Pixels x + start..x + end - 1 of row y, in some frames. It is whole vectors, unless the span
 * ends. */
typedef struct hf_segment {
    const hf_bracket *bracket;
    int x, y, start, end;
    hf_side side;
} hf_segment;

static inline bool hf_is_on_side(const hf_segment *s, int frame) {
    const int reference = s->bracket->order.reference;
    return frame == reference || s->side & (frame > reference ? HF_BRIGHTER : HF_DARKER);
}

/* `spans` go by frame: the span from x, if it has been read in colour, or else NULL. Their covers
 * become how far their own pixels stand. */
void hf_find_light(const hf_segment *s, hf_span *const spans[], hf_light *light);

/* Fills the gaps of one of those spans. */
void hf_predict_frame(const hf_segment *s, int frame, const hf_light *light, hf_span *span);

#endif
