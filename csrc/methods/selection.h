/* Chooses the three times of a bracket from a metering frame. */
#ifndef HF_METHODS_SELECTION_H
#define HF_METHODS_SELECTION_H

#include "runtime/run.h"

/* In seconds. */
typedef struct hf_times {
    double metered, shortest, longest;
} hf_times;

hdrfuse_selection hf_select_exposures(hf_run *run, const hdrfuse_image *image,
                                      const hdrfuse_response *response, hf_times times);

#endif
