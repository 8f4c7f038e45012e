/* Splits luminance into dark, normal and bright. */
#ifndef HF_CLUSTERS_H
#define HF_CLUSTERS_H

#include "run.h"
#include "source.h"

enum {
    HF_LEVELS = 256,
    HF_CLIPPED_FROM = 250 /* a tinted white, or one that went through JPEG, falls short of 255 */
};

typedef struct hf_histogram {
    uint32_t counts[HF_LEVELS];
} hf_histogram;

/* The 8-bit luminance of the pixels that are at least half covered, in `rows` sampled rows (see
 * hf_sampled_row). If the image has a `name`, a sample that is not finite fails the run. */
hf_histogram hf_count_levels(hf_run *run, const hf_source *source, int rows, const char *name);

/* The split with the least variance within clusters: 3-means, at its global optimum. */
hdrfuse_clusters hf_three_means(const hf_histogram *histogram);

/* The least luminance that hf_count_levels counts as `level`. */
float hf_level_edge(int level);

#endif
