#include "methods/detail/detail.h"

#include <math.h>

#include "grid/resample.h"
#include "methods/detail/fit.h"
#include "methods/detail/lighting.h"
#include "passes/scan.h"

/* Every picture's pyramid ends in two layers of about this many cells, so that its size does not
 * change its look. A subject a twentieth of the picture wide spans about five cells of the larger.
 */
enum { SUBJECT_CELLS = 6144, TOP_CELLS = 1024 };

/* More than the largest or thinnest picture needs. */
enum { MOST_LAYERS = 24 };

static double cells_in(const hf_grid *grid) { return (double)grid->width * grid->height; }

/* The next layer up, with this share of the cells. */
static hf_grid *shrink(hf_run *run, const hf_grid *means, int count, double share,
                       hdrfuse_wrap wrap) {
    const hf_grid size = {.width = hf_max((int)lround(means->width * sqrt(share)), 1),
                          .height = hf_max((int)lround(means->height * sqrt(share)), 1)};
    hf_grid *smaller = hf_grids_like(run, size, count);
    hf_resample(run, smaller, means, count);
    hf_continue_grids(smaller, count, wrap);
    return smaller;
}

/* Shrinks means[0] in equal steps of about a half, and returns the index of the top layer. */
static int build_pyramid(hf_run *run, hf_grid *means[], int count, hdrfuse_wrap wrap) {
    hf_continue_grids(means[0], count, wrap);
    int i = 0;
    for (; cells_in(means[i]) > 1.5 * SUBJECT_CELLS; i++) {
        const double excess = cells_in(means[i]) / SUBJECT_CELLS;
        const double steps = fmax(round(log2(excess) / 2), 1);
        means[i + 1] = shrink(run, means[i], count, pow(excess, -1 / steps), wrap);
    }
    means[i + 1] = shrink(run, means[i], count, fmin(TOP_CELLS / cells_in(means[i]), 1), wrap);
    return i + 1;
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

static hf_layer fit_pyramid(hf_run *run, hf_grid *cell_means, int count, hf_lighting lighting,
                            hdrfuse_wrap wrap) {
    hf_grid *means[MOST_LAYERS] = {cell_means};
    const int top = build_pyramid(run, means, count, wrap);
    const float *trust = trust_frames(run, means[top], count);
    hf_layer layer = hf_layer_new(run, means[top], count, trust, lighting, wrap, false);
    hf_fit_top(run, &layer);
    for (int i = top - 1; i >= 0; i--) {
        const hf_layer above = layer;
        layer = hf_layer_new(run, means[i], count, trust, lighting, wrap, i == 0);
        if (i == top - 1)
            hf_fit_subjects(run, &layer, &above);
        else
            hf_fit_below(run, &layer, &above);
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
    const double reach = settings->lam / bracket->width / bracket->height;
    blend.means = hf_scan(run, bracket, &blend.members, &blend.cells, NULL);
    const hf_layer cells =
        fit_pyramid(run, blend.means, count, hf_lighting_for(balance, reach), settings->wrap);
    blend.weights = cells.weights;
    blend.base = cells.low;
    hf_fill_margin(&blend.cells, blend.base);
    for (int i = 0; i < count; i++) {
        hf_fill_margin(&blend.cells, blend.means[i]);
        hf_fill_margin(&blend.cells, blend.weights[i]);
    }
    return blend;
}
