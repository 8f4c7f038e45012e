/* Where on the anchor to put patches. */
#ifndef HF_ALIGN_SITES_H
#define HF_ALIGN_SITES_H

#include "align/view.h"

enum { HF_MAX_SITES = 256 };

typedef struct hf_sites {
    int count;
    hf_point points[HF_MAX_SITES];
} hf_sites;

/* An even grid of at most `most` points, about `spacing` or more apart and `margin` from the
 * border, both in pixels of the level. */
void hf_grid_sites(const hf_pyramid *pyramid, int level, double spacing, double margin, int most,
                   hf_sites *sites);

/* The most corner-like place in each cell of a grid, for levels at which patches are sparse. */
void hf_corner_sites(hf_run *run, const hf_view *view, hf_sites *sites);

#endif
