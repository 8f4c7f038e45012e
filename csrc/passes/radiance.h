/* A streaming pass that merges the frames into linear light. */
#ifndef HF_PASSES_RADIANCE_H
#define HF_PASSES_RADIANCE_H

#include "bracket/bracket.h"

/* `out` is as for hdrfuse_merge_radiance. A sample that is not finite fails the run. */
void hf_write_radiance(hf_run *run, const hf_bracket *bracket, const hf_exposure *exposures,
                       const hdrfuse_image *out);

#endif
