/* Two frames seen on the scale that the exposure model has them share. */
#ifndef HF_ALIGN_VIEW_H
#define HF_ALIGN_VIEW_H

#include "align/pyramid.h"

typedef struct hf_view {
    const hf_pyramid *pyramid;
    hf_curve curve;
} hf_view;

typedef struct hf_pair {
    hf_view anchor, frame;
} hf_pair;

/* Sets both curves from the area that the frames share under `motion`. Tones that either frame has
 * clipped or crushed become flat in both. */
void hf_match_exposures(hf_pair *pair, hf_motion motion);

/* As hf_read_window, through the curve. */
void hf_view_window(const hf_view *view, int level, hf_window *window);

/* Views a patch of the window's size around `site`, moved inside the level if need be. Returns its
 * centre in pixels of the level. */
hf_point hf_view_patch(const hf_view *view, int level, hf_point site, hf_window *patch);

#endif
