/* The exposure model: how each frame of a bracket turned the scene's light into values.
 *
 * More light never gives a lower value, so equal ranks in two frames' histograms are equal light.
 * That ties each frame's curve to its neighbour's, whatever tone curve either was given. The
 * response only fixes the reference's curve, and carries the others on where frames share nothing.
 */
#ifndef HF_BRACKET_EXPOSURE_H
#define HF_BRACKET_EXPOSURE_H

#include "bracket/response.h"
#include "kernels/merge.h"

/* Of the same places in two frames, by entry of a curve. */
typedef struct hf_value_counts {
    uint32_t anchor[HF_CURVE_STEPS + 1], frame[HF_CURVE_STEPS + 1];
} hf_value_counts;

static inline int hf_curve_entry(float value) {
    return (int)(hf_clampf(value, 0, 1) * HF_CURVE_STEPS + 0.5f);
}

/* Makes the frame follow the response exactly, with so much more exposure than the reference. */
void hf_follow_response(hf_exposure *exposure, const hf_curve *response, float stops);

/* Sets the frame's curves and `stops` from its anchor's. Both must have their `white`. */
void hf_link_exposure(hf_exposure *frame, const hf_exposure *anchor, const hf_value_counts *counts,
                      const hf_curve *response);

/* Two frames' R, G and B on one scale, on which their difference is as noisy at any brightness as a
 * frame's own values are. Light that either frame clips or crushes is flat in both. */
typedef struct hf_shared_scale {
    hf_curve anchor[3], frame[3];
    float anchor_top, frame_top; /* the values at which it ends */
    hf_curve slope;              /* by place on the scale: how far a stop goes there */
} hf_shared_scale;

void hf_share_scale(hf_shared_scale *scale, const hf_exposure *anchor, const hf_exposure *frame);

#endif
