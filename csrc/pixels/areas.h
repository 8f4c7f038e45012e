/* A pass over one frame, in areas that suit the way that it lies in memory. */
#ifndef HF_PIXELS_AREAS_H
#define HF_PIXELS_AREAS_H

#include "pixels/source.h"

/* `source` can read the area, and perhaps no more. */
typedef void hf_area_task(const void *context, const hf_source *source, hf_area area);

/* Areas start at a multiple of HF_SPAN across, and of `rows` down, a power of two up to HF_SPAN. */
void hf_each_area(hf_run *run, const hf_source *source, int rows, hf_area_task *task,
                  const void *context);

#endif
