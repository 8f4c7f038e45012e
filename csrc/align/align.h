/* Alignment, from the top. */
#ifndef HF_ALIGN_ALIGN_H
#define HF_ALIGN_ALIGN_H

#include "runtime/run.h"

/* As hdrfuse_align. */
void hf_align_frames(hf_run *run, const hdrfuse_image *frames, int count, int wanted_reference,
                     hdrfuse_alignment *alignment);

#endif
