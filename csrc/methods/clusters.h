/* Splits luminance into dark, normal and bright. */
#ifndef HF_METHODS_CLUSTERS_H
#define HF_METHODS_CLUSTERS_H

#include "pixels/histogram.h"

/* The split with the least variance within clusters: 3-means, at its global optimum. */
hdrfuse_clusters hf_three_means(const hf_histogram *histogram);

/* As hdrfuse_label_pixels. */
void hf_label_pixels(hf_run *run, const hf_source *source, const hdrfuse_clusters *clusters,
                     const hdrfuse_plane *labels);

#endif
