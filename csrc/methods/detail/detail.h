/* The detail method: each place takes its contrast from the frames that show the most, and the
 * brightness is fitted so that this contrast stays in range. docs/detail.md has the equations. */
#ifndef HF_METHODS_DETAIL_DETAIL_H
#define HF_METHODS_DETAIL_DETAIL_H

#include "passes/blend.h"

/* The lam of the full-size solve, which has only what lies within cells left to find, and
 * so reaches two of them. */
enum { HF_DETAIL_EXACT_LAM = 256 };

/* In proportion to the area, so that its reach is the same share of a picture of any size. */
static inline double hf_detail_default_lam(int width, int height) {
    return (double)width * height / 3;
}

/* The blend comes back fitted. */
hf_blend_maps hf_detail_blend(hf_run *run, const hf_bracket *bracket,
                              const hdrfuse_settings *settings, float balance);

#endif
