/* An image's luminance as 8-bit levels, and their histogram. */
#ifndef HF_PIXELS_HISTOGRAM_H
#define HF_PIXELS_HISTOGRAM_H

#include "kernels/luma.h"
#include "pixels/read.h"

typedef struct hf_histogram {
    uint32_t counts[HF_LEVELS];
} hf_histogram;

/* The 8-bit luminance of the pixels that are at least half covered, in `rows` sampled rows (see
 * hf_sampled_row). If the image has a `name`, a sample that is not finite fails the run. */
hf_histogram hf_count_levels(hf_run *run, const hf_source *source, int rows, const char *name);

/* The least luminance that hf_count_levels counts as `level`. */
float hf_level_edge(int level);

/* As hf_read, with the luminance also rounded to `levels`. */
void hf_read_levels(const hf_source *source, int x, int y, int n, hf_span *span, uint8_t *levels);

#endif
