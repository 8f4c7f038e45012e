#include "methods/detail/fit.h"

#include <math.h>

#include "grid/resample.h"

/* With this many, a twentieth of the picture's width is three cells. */
enum { FEWEST_TELLING_CELLS = 2700 };

static float area_of(hf_grid grid) { return (float)grid.width * (float)grid.height; }

hf_layer hf_layer_new(hf_run *run, const hf_grid *means, int count, const float *trust,
                      hf_lighting lighting, hdrfuse_wrap wrap, bool finest) {
    /* A wide area needs room for the detail inside it; a small one may be nearly black or white. */
    const float coarseness = sqrtf(55 / sqrtf(area_of(*means)));
    hf_layer l = {count,
                  trust,
                  means,
                  .wrap = wrap,
                  .lighting = lighting,
                  .firm_share = 0.65f * fminf(coarseness, 1)};
    l.weights = hf_grids_like(run, *means, count);
    l.low = hf_grid_like(run, *means);
    l.given = finest ? (hf_grid){0} : hf_grid_like(run, *means);
    return l;
}

/* ---- What a layer is fitted in --------------------------------------------------------------- */

typedef struct fitting {
    const hf_detail_kernels *kernels;
    const hf_layer *layer, *above;
    int kept_rows;          /* of notes, by each worker */
    ptrdiff_t notes_stride; /* in floats, from one row's notes to the next */
    hf_scratch notes, inherited;
    hf_resampler resampler;
    int bands;
} fitting;

static fitting fitting_of(hf_run *run, const hf_layer *layer, const hf_layer *above,
                          int kept_rows) {
    const ptrdiff_t stride = hf_note_stride(layer->low.width);
    fitting f = {hf_detail(run->level), layer, above, kept_rows,
                 (hf_note_count(layer->count) | 1) * stride}; /* odd, as in hf_grid_new */
    f.notes = hf_scratch_new(run, kept_rows * (size_t)f.notes_stride + HF_WIDEST, sizeof(float));
    if (above) {
        hf_continue_grids((hf_grid[]){above->given, above->low}, 2, layer->wrap);
        f.resampler = hf_resampler_new(run, layer->low, above->low);
        f.inherited = hf_scratch_new(run, (size_t)(HF_INHERITED_MEANS + layer->count) * HF_WIDEST,
                                     stride * sizeof(float));
    }
    return f;
}

/* A worker's notes, and the rows of the layer that it has enlarged the one above to. */
typedef struct workspace {
    const fitting *fitting;
    int worker;
    int inherited_top, inherited_bottom;
} workspace;

static float *notes_of(const workspace *w, int y) {
    const fitting *f = w->fitting;
    float *first = (float *)hf_scratch_of(f->notes, w->worker) + HF_WIDEST;
    return first + hf_inside(y, f->kept_rows, true) * f->notes_stride;
}

/* Where the picture wraps, y may lie beyond it, and then has notes of its own unless all are kept.
 */
static hf_layer_row row_at(const workspace *w, int y, int sweeps) {
    const int height = w->fitting->layer->low.height;
    const bool wraps = hf_wraps_y(w->fitting->layer->wrap);
    return (hf_layer_row){hf_inside(y, height, wraps), notes_of(w, y),
                          notes_of(w, wraps || y > 0 ? y - 1 : y),
                          notes_of(w, wraps || y + 1 < height ? y + 1 : y), sweeps};
}

static const float *inherit(workspace *w, int y) {
    const fitting *f = w->fitting;
    const hf_grid size = f->layer->low;
    const ptrdiff_t stride = hf_note_stride(size.width);
    float *rows = hf_scratch_of(f->inherited, w->worker);
    const int count = HF_INHERITED_MEANS + f->layer->count;
    if (y < w->inherited_top || y >= w->inherited_bottom) {
        w->inherited_top = y;
        w->inherited_bottom = hf_min(y + HF_WIDEST, size.height);
        for (int i = 0; i < count; i++) {
            const hf_grid band = {rows + i * stride, size.width, w->inherited_bottom - y,
                                  count * stride};
            const hf_grid from = i == HF_INHERITED_GIVEN ? f->above->given
                                 : i == HF_INHERITED_LOW ? f->above->low
                                                         : f->above->means[i - HF_INHERITED_MEANS];
            hf_resample_band(&f->resampler, w->worker, band, from, y);
        }
    }
    return rows + (y - w->inherited_top) * (count * stride);
}

/* ---- The steps ------------------------------------------------------------------------------- */

/* Each needs the one before to be done in its own row and in those above and below. */
enum { WEIGH, GUESS, FIRST_SWEEP };

static void take_step(workspace *w, int step, int sweeps, int y) {
    const hf_detail_kernels *kernels = w->fitting->kernels;
    const hf_layer *l = w->fitting->layer;
    hf_layer_row row = row_at(w, y, hf_max(step - FIRST_SWEEP, 0));
    if (step == WEIGH) {
        kernels->weigh(l, &row);
    } else if (step == GUESS) {
        row.inherited = w->fitting->above ? inherit(w, row.y) : NULL;
        kernels->smooth(l, &row);
        (row.inherited ? kernels->guess_from_above : kernels->guess_base)(l, &row);
    } else if (row.sweeps < sweeps) {
        if (step == FIRST_SWEEP)
            kernels->aim(l, &row);
        kernels->relax(l, &row);
    } else {
        kernels->settle(l, &row);
    }
}

/* These layers are small and take many sweeps, so all their notes are kept. */
static void set_tones(hf_run *run, hf_layer *l, const hf_layer *above, int sweeps) {
    const hf_block *mark = hf_mark(run);
    l->sets_tones = true;
    /* Where cells are too coarse to tell a subject from a line, all are taken for subjects. */
    l->lighting.thin_step *= powf(fmaxf(FEWEST_TELLING_CELLS / area_of(l->low), 1), 4);
    const fitting f = fitting_of(run, l, above, l->low.height);
    workspace w = {&f};
    for (int step = 0; step <= FIRST_SWEEP; step++)
        for (int y = 0; y < l->low.height; y++)
            take_step(&w, step, sweeps, y);
    for (int done = 1; done < sweeps; done++)
        f.kernels->relax_all(l, notes_of(&w, 0), f.notes_stride, done);
    for (int y = 0; y < l->low.height; y++)
        take_step(&w, FIRST_SWEEP + sweeps, sweeps, y);
    hf_release(run, mark);
}

void hf_fit_top(hf_run *run, hf_layer *layer) {
    layer->anchor = layer->lighting.anchor / area_of(layer->low);
    layer->border_anchor = layer->lighting.border_anchor;

    /* A sweep carries a change one cell, and with this momentum a few crossings settle it. */
    const float side = sqrtf(area_of(layer->low));
    layer->momentum = side / (side + 1.5f);
    set_tones(run, layer, NULL, 5 * (int)side + 8);
}

void hf_fit_subjects(hf_run *run, hf_layer *layer, const hf_layer *top) {
    layer->momentum = 0.65f;
    set_tones(run, layer, top, (int)sqrtf(area_of(layer->low)) / 3 + 1);
}

enum { SWEEPS_BELOW = 4, LAST_STEP_BELOW = FIRST_SWEEP + SWEEPS_BELOW, LEAST_BAND_ROWS = 24 };

/* Each step follows one row behind the last, so that only a few rows of notes exist and they stay
 * in the cache. The earlier steps start and end further out, and a band waits for no other. */
static void fit_band(void *context, int worker, int band) {
    workspace w = {context, worker};
    const hf_layer *l = w.fitting->layer;
    const int top = l->low.height * band / w.fitting->bands;
    const int bottom = l->low.height * (band + 1) / w.fitting->bands;
    for (int lead = top - LAST_STEP_BELOW; lead < bottom + LAST_STEP_BELOW; lead++)
        for (int step = 0; step <= LAST_STEP_BELOW; step++) {
            const int y = lead - step;
            const bool exists = hf_wraps_y(l->wrap) || (y >= 0 && y < l->low.height);
            if (exists && y >= top - (LAST_STEP_BELOW - step))
                take_step(&w, step, SWEEPS_BELOW, y);
        }
}

void hf_fit_below(hf_run *run, hf_layer *layer, const hf_layer *above) {
    const hf_block *mark = hf_mark(run);
    layer->momentum = 0.5f;
    fitting f = fitting_of(run, layer, above, LAST_STEP_BELOW + 2);
    f.bands = hf_clamp(layer->low.height / LEAST_BAND_ROWS, 1, run->workers);
    hf_parallel(run, f.bands, fit_band, &f);
    hf_release(run, mark);
}
