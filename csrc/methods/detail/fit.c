#include "methods/detail/fit.h"

#include <math.h>

#include "grid/cells.h"
#include "grid/resample.h"

/* Threads would spend longer meeting than working on fewer cells than this. */
enum { LEAST_SHARED_CELLS = 8192 };

enum { SWEEPS_BELOW = 4 };

static float area_of(hf_grid grid) { return (float)grid.width * (float)grid.height; }

void hf_fill_layer_margins(const hf_grid *grids, int count, hdrfuse_wrap wrap) {
    const hf_cells cells = hf_cells_of(grids->width, grids->height, 1, wrap);
    for (int i = 0; i < count; i++)
        hf_fill_margin(&cells, grids[i]);
}

hf_layer hf_layer_new(hf_run *run, hf_grid *means, int count, const float *trust) {
    /* A wide area needs room for the detail inside it; a small one may be nearly black or white. */
    const float coarseness = sqrtf(24 / sqrtf(area_of(*means)));
    hf_layer l = {count, trust, means, .footroom = fminf(0.5f * coarseness, 0.8f),
                  .headroom = fminf(0.3f * coarseness, 0.8f)};
    l.weights = hf_grids_like(run, *means, count);
    l.scratch = hf_grids_like(run, *means, count);
    hf_grid *const singles[] = {&l.contrast, &l.stiffness, &l.lowest,  &l.highest,
                                &l.pull,     &l.low,       &l.earlier, &l.given};
    for (size_t i = 0; i < sizeof singles / sizeof singles[0]; i++)
        *singles[i] = hf_grid_like(run, *means);
    return l;
}

typedef struct stepping {
    hf_layer_step *step;
    const hf_layer *layer;
} stepping;

static void step_row(const void *context, int worker, int y) {
    const stepping *s = context;
    s->step(s->layer, y);
}

static void apply(hf_run *run, hf_layer_step *step, const hf_layer *layer) {
    if (area_of(layer->low) >= LEAST_SHARED_CELLS) {
        hf_each_row(run, layer->low.height, step_row, &(stepping){step, layer});
        return;
    }
    for (int y = 0; y < layer->low.height; y++)
        step(layer, y);
}

static void find_weights(hf_run *run, const hf_layer *l, hdrfuse_wrap wrap) {
    apply(run, hf_detail(run->level)->weigh, l);
    hf_fill_layer_margins(l->scratch, l->count, wrap);
    hf_fill_layer_margins(&l->stiffness, 1, wrap);
    apply(run, hf_detail(run->level)->smooth, l);
    hf_fill_layer_margins(l->weights, l->count, wrap);
}

static void improve_guess(hf_run *run, hf_layer *l, int sweeps, hdrfuse_wrap wrap) {
    apply(run, hf_detail(run->level)->aim, l);
    hf_fill_layer_margins(&l->low, 1, wrap);
    for (int sweep = 0; sweep < sweeps; sweep++) {
        apply(run, hf_detail(run->level)->relax, l);
        const hf_grid newest = l->earlier;
        l->earlier = l->low;
        l->low = newest;
        hf_fill_layer_margins(&l->low, 1, wrap);
    }
    apply(run, hf_detail(run->level)->settle, l);
    hf_fill_layer_margins(&l->given, 1, wrap);
}

void hf_fit_top(hf_run *run, hf_layer *layer, double reach, hdrfuse_wrap wrap) {
    /* A sweep carries a change one cell, and with this momentum a few crossings settle it. */
    const float side = sqrtf(area_of(layer->low));
    layer->momentum = side / (side + 3);
    layer->anchor = (float)(1 / (reach * area_of(layer->low) + 1e-6));
    hf_sum_grids(run, layer->given, NULL, 0, 0, 0);
    find_weights(run, layer, wrap);
    apply(run, hf_detail(run->level)->guess_base, layer);
    improve_guess(run, layer, 3 * (int)side + 8, wrap);
}

void hf_fit_below(hf_run *run, hf_layer *layer, const hf_layer *above, hdrfuse_wrap wrap) {
    layer->momentum = 0.4f;
    hf_resample(run, (hf_grid[]){layer->given, layer->low}, (hf_grid[]){above->given, above->low},
                2);
    find_weights(run, layer, wrap);
    hf_resample(run, layer->scratch, above->means, layer->count);
    apply(run, hf_detail(run->level)->guess_from_above, layer);
    improve_guess(run, layer, SWEEPS_BELOW, wrap);
}
