/* The flow where the anchor is clipped, and so nothing can confirm it.
 *
 * Left to its neighbours, it would follow a subject that moved beside the clipped place, and bend
 * every line there that only the darker frame shows. It follows the background instead,
 * unless the place is enclosed by the subject. */
#ifndef HF_REPAIR_BLIND_FLOW_H
#define HF_REPAIR_BLIND_FLOW_H

#include "grid/grid.h"
#include "kernels/optical_flow.h"

/* Changes the flow of a solved level, and spoils its other tiles but M. The anchor is clipped where
 * it has the value `top`. A tile more than `own_motion` pixels from the background's flow is a
 * subject's. */
void hf_follow_background(hf_run *run, const hf_flow_level *level, float top, float own_motion);

#endif
