#include "methods/detail/detail.h"

#include <math.h>

#include "grid/resample.h"
#include "methods/detail/fit.h"
#include "passes/scan.h"

/* Every picture's pyramid ends in about this many cells, so that its size does not change its look.
 */
enum { TOP_CELLS = 1024 };

/* More than the largest or thinnest picture needs. */
enum { MOST_LAYERS = 24 };

/* The next layer up, or NULL at the top. Layers shrink in equal steps of about a half. */
static hf_grid *shrink(hf_run *run, const hf_grid *means, int count, hdrfuse_wrap wrap) {
    const double excess = (double)means->width * means->height / TOP_CELLS;
    const double steps = floor(log2(excess) / 2 + 0.5);
    if (steps < 1)
        return NULL;
    const double ratio = pow(excess, -0.5 / steps);
    const hf_grid size = {.width = hf_max((int)lround(means->width * ratio), 1),
                          .height = hf_max((int)lround(means->height * ratio), 1)};
    hf_grid *smaller = hf_grids_like(run, size, count);
    hf_resample(run, smaller, means, count);
    hf_fill_layer_margins(smaller, count, wrap);
    return smaller;
}

/* A frame is trusted in full if it is usable over a tenth of the area that the best one is. */
static const float *trust_frames(hf_run *run, const hf_grid *means, int count) {
    float *trust = hf_alloc(run, count, sizeof *trust);
    float *row = hf_alloc(run, means->stride, sizeof *row);
    float most = 0;
    for (int i = 0; i < count; i++) {
        trust[i] = 0;
        for (int y = 0; y < means->height; y++) {
            hf_detail(run->level)->usable(row, hf_row(means[i], y), means->width);
            trust[i] += hf_rows(run->level)->sum(row, means->width);
        }
        most = fmaxf(most, trust[i]);
    }
    /* If no frame is usable anywhere, the tenth of a cell makes them equal. */
    for (int i = 0; i < count; i++)
        trust[i] = fminf((10 * trust[i] + 0.1f) / (most + 0.1f), 1);
    return trust;
}

static hf_layer fit_pyramid(hf_run *run, hf_grid *cell_means, int count, double reach,
                            hdrfuse_wrap wrap) {
    hf_grid *means[MOST_LAYERS] = {cell_means};
    hf_fill_layer_margins(cell_means, count, wrap);
    int top = 0;
    while ((means[top + 1] = shrink(run, means[top], count, wrap)))
        top++;

    const float *trust = trust_frames(run, means[top], count);
    hf_layer layer = hf_layer_new(run, means[top], count, trust);
    hf_fit_top(run, &layer, reach, wrap);
    for (int i = top - 1; i >= 0; i--) {
        const hf_layer above = layer;
        layer = hf_layer_new(run, means[i], count, trust);
        hf_fit_below(run, &layer, &above, wrap);
    }
    return layer;
}

hf_blend_maps hf_detail_blend(hf_run *run, const hf_bracket *bracket,
                              const hdrfuse_settings *settings, float balance) {
    hf_blend_maps blend = {
        .members = hf_all_members(bracket),
        .cells = hf_cells_of(bracket->width, bracket->height, HF_CELL, settings->wrap),
        .fitted = true};
    const int count = blend.members.count;
    const double reach = settings->lam / bracket->width / bracket->height * powf(30, -balance);
    blend.means = hf_scan(run, bracket, &blend.members, &blend.cells, NULL);
    const hf_layer cells = fit_pyramid(run, blend.means, count, reach, settings->wrap);
    blend.weights = cells.weights;
    blend.base = cells.low;
    hf_fill_margin(&blend.cells, blend.base);
    for (int i = 0; i < count; i++) {
        hf_fill_margin(&blend.cells, blend.means[i]);
        hf_fill_margin(&blend.cells, blend.weights[i]);
    }
    return blend;
}
