/* Local alignment: parallax, rolling shutter, swaying and small movements. */
#ifndef HF_REPAIR_FLOW_H
#define HF_REPAIR_FLOW_H

#include "repair/pair.h"

/* Fills the grids of an hf_flow with the flow that takes the frame onto
 * its anchor. False if there is none worth resampling for. A frame is `steady` if it has no
 * transform, and most of it stayed where it was. */
bool hf_find_flow(hf_run *run, const hf_neighbours *pair, const hf_grid *flow, bool *steady);

#endif
