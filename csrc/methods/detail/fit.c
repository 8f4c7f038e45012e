#include "methods/detail/fit.h"

#include <math.h>

#include "grid/cells.h"
#include "grid/resample.h"

/* Threads would spend longer meeting than working on fewer cells than this. */
enum { LEAST_SHARED_CELLS = 8192 };

enum { SWEEPS_BELOW = 4 };

/* With this many, a twentieth of the picture's width is three cells. */
enum { FEWEST_TELLING_CELLS = 2700 };

static float area_of(hf_grid grid) { return (float)grid.width * (float)grid.height; }

void hf_fill_layer_margins(const hf_grid *grids, int count, hdrfuse_wrap wrap) {
    const hf_cells cells = hf_cells_of(grids->width, grids->height, 1, wrap);
    for (int i = 0; i < count; i++)
        hf_fill_margin(&cells, grids[i]);
}

hf_layer hf_layer_new(hf_run *run, hf_grid *means, int count, const float *trust,
                      hf_lighting lighting) {
    /* A wide area needs room for the detail inside it; a small one may be nearly black or white. */
    const float coarseness = sqrtf(55 / sqrtf(area_of(*means)));
    hf_layer l = {count, trust, means, .lighting = lighting,
                  .firm_share = 0.65f * fminf(coarseness, 1)};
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
    hf_fill_layer_margins(&l->low, 1, wrap);
    if (l->sets_tones)
        apply(run, hf_detail(run->level)->find_subjects, l);
    apply(run, hf_detail(run->level)->aim, l);
    hf_fill_layer_margins(l->scratch, 1, wrap);
    const hf_block *mark = hf_mark(run);
    void *table = NULL;
    if (l->sets_tones) {
        table = hf_alloc(run, (size_t)hf_padded(l->low.width) * l->low.height,
                         HF_EQUATION_FLOATS * sizeof(float));
        hf_detail(run->level)->tabulate(l, table);
    }
    for (int sweep = 0; sweep < sweeps; sweep++) {
        if (table)
            hf_detail(run->level)->relax_tones(l, table);
        else
            apply(run, hf_detail(run->level)->relax, l);
        const hf_grid newest = l->earlier;
        l->earlier = l->low;
        l->low = newest;
        hf_fill_layer_margins(&l->low, 1, wrap);
    }
    hf_release(run, mark);
    apply(run, hf_detail(run->level)->settle, l);
    hf_fill_layer_margins(&l->given, 1, wrap);
}

static void prepare_to_set_tones(hf_run *run, hf_layer *l, float anchor) {
    l->sets_tones = true;
    /* Where cells are too coarse to tell a subject from a line, all are taken for subjects. */
    l->lighting.thin_step *= powf(fmaxf(FEWEST_TELLING_CELLS / area_of(l->low), 1), 4);
    l->lift = hf_grid_like(run, l->low);
    l->anchor = hf_grid_like(run, l->low);
    hf_sum_grids(run, l->anchor, NULL, 0, 0, anchor);
}

/* A free border drifts with the light's slope, where a view that goes on beyond it would not. */
static void anchor_border(hf_grid anchor, float weight, hdrfuse_wrap wrap) {
    for (int y = 0; y < anchor.height && !hf_wraps_x(wrap); y++) {
        hf_row(anchor, y)[0] += weight;
        hf_row(anchor, y)[anchor.width - 1] += weight;
    }
    for (int x = 0; x < anchor.width && !hf_wraps_y(wrap); x++) {
        hf_row(anchor, 0)[x] += weight;
        hf_row(anchor, anchor.height - 1)[x] += weight;
    }
}

void hf_fit_top(hf_run *run, hf_layer *layer, hdrfuse_wrap wrap) {
    prepare_to_set_tones(run, layer, layer->lighting.anchor / area_of(layer->low));
    anchor_border(layer->anchor, layer->lighting.border_anchor, wrap);
    hf_sum_grids(run, layer->given, NULL, 0, 0, 0);
    find_weights(run, layer, wrap);
    apply(run, hf_detail(run->level)->guess_base, layer);

    /* A sweep carries a change one cell, and with this momentum a few crossings settle it. */
    const float side = sqrtf(area_of(layer->low));
    layer->momentum = side / (side + 1.5f);
    improve_guess(run, layer, 5 * (int)side + 8, wrap);
}

static void start_from_above(hf_run *run, const hf_layer *layer, const hf_layer *above,
                             hdrfuse_wrap wrap) {
    hf_resample(run, (hf_grid[]){layer->given, layer->low}, (hf_grid[]){above->given, above->low},
                2);
    find_weights(run, layer, wrap);
    hf_resample(run, layer->scratch, above->means, layer->count);
    apply(run, hf_detail(run->level)->guess_from_above, layer);
}

void hf_fit_subjects(hf_run *run, hf_layer *layer, const hf_layer *top, hdrfuse_wrap wrap) {
    prepare_to_set_tones(run, layer, 0);
    start_from_above(run, layer, top, wrap);
    layer->momentum = 0.65f;
    improve_guess(run, layer, (int)sqrtf(area_of(layer->low)) / 3 + 1, wrap);
}

void hf_fit_below(hf_run *run, hf_layer *layer, const hf_layer *above, hdrfuse_wrap wrap) {
    start_from_above(run, layer, above, wrap);
    layer->momentum = 0.5f;
    improve_guess(run, layer, SWEEPS_BELOW, wrap);
}
