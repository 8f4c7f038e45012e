/* The render's work on an area, two rows at a time, by the quickest way that the formats allow. */
#ifndef HF_PASSES_RENDER_AREA_H
#define HF_PASSES_RENDER_AREA_H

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

/* The area starts at the corner of a cell. */
void hf_render_area(const hf_rendering *r, int worker, hf_area area);

#endif
