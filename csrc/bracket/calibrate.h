/* Finds a bracket's exposure model from a sample of its pixels. */
#ifndef HF_BRACKET_CALIBRATE_H
#define HF_BRACKET_CALIBRATE_H

#include "bracket/bracket.h"

/* The reference follows the response, and each frame is tied to the nearest one toward the
 * reference that it overlaps. Frames are read through their flows, if they have any yet. */
void hf_calibrate(hf_run *run, const hf_bracket *bracket, const hf_curve *response,
                  hf_exposure *exposures);

/* A model in which every frame follows the response, so that its stops are true ones: 0 gives
 * mid-grey in a second, or without times in the reference. `times` go by the caller's index; it and
 * `response` may be NULL. */
const hf_exposure *hf_linear_exposures(hf_run *run, const hf_bracket *bracket, const double *times,
                                       const hdrfuse_response *response);

#endif
