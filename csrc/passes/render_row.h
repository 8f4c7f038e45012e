/* The render's work on a pair of rows, by the quickest way that the formats allow. */
#ifndef HF_PASSES_RENDER_ROW_H
#define HF_PASSES_RENDER_ROW_H

#include "kernels/blend.h"
#include "kernels/taste.h"
#include "passes/blend.h"
#include "pixels/write.h"

typedef struct hf_rendering {
    const hf_rows_kernels *rows;
    const hf_blend_kernels *kernels;
    const hf_bracket *bracket;
    const hf_blend_maps *blend;
    int count; /* of members */
    hf_grid solution;
    hf_colour_rule rule;
    hf_controls taste;
    hf_channels channels;
    bool halved; /* 4:2:0 throughout: chroma stays at its own size */
    hf_sink sink;
    hf_scratch spans; /* for each member: two, or three if halved */
    hf_scratch terms;
} hf_rendering;

/* Makes its scratch memory, for rows of up to `width` pixels. */
void hf_prepare_rows(hf_run *run, hf_rendering *r, int width);

/* Pixels left..right - 1 of an even row and of the next. `left` is a multiple of
 * HF_SPAN. */
void hf_render_pair(const hf_rendering *r, int worker, int left, int right, int y);

#endif
