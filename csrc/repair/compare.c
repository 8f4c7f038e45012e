#include "repair/compare.h"

#include "grid/box.h"

enum { WIDE_RADIUS = 20, HALO_RADIUS = 2 }; /* cells */

static const float SHORT_SCALE = 0.15f; /* as between frames about six stops apart */

typedef struct comparing {
    const hf_neighbours *pair;
    const hf_grid *statistics;
    hf_grid gain;
    const hf_grid *blind_nearby;
} comparing;

/* Repeats the last pixel, through the last cell and the padding. */
static void extend(hf_span *span, int n) {
    for (int i = n; i < 2 * hf_padded(hf_div_up(n, 2)); i++) {
        span->y[i] = span->y[n - 1];
        span->cb[i] = span->cb[n - 1];
        span->cr[i] = span->cr[n - 1];
        span->cover[i] = hf_cover_at(span, n - 1);
    }
}

static void compare_row(const void *context, int worker, int row) {
    const comparing *c = context;
    const hf_bracket *preview = c->pair->preview;
    hf_compared anchor, frame;
    anchor.curves = c->pair->scale.anchor;
    frame.curves = c->pair->scale.frame;
    const bool looks_past =
        c->pair->tuning->ghosts.looks_past || anchor.curves[1].at[HF_CURVE_STEPS] < SHORT_SCALE;
    anchor.top = looks_past ? c->pair->scale.anchor_top : 2;
    frame.top = looks_past ? c->pair->scale.frame_top : 2;
    for (int x = 0; x < preview->width; x += HF_SPAN) {
        const int n = hf_span_length(x, preview->width);
        hf_read_neighbours(c->pair, x, row * HF_REPAIR_CELL, n, HF_COLOUR, anchor.rows, frame.rows);
        for (int i = 0; i < HF_REPAIR_CELL; i++) {
            extend(&anchor.rows[i], n);
            extend(&frame.rows[i], n);
        }
        float *to[HF_STATISTICS];
        for (int i = 0; i < HF_STATISTICS; i++)
            to[i] = hf_row(c->statistics[i], row) + x / HF_REPAIR_CELL;
        hf_compare(preview->level)
            ->compare(to, &anchor, &frame, preview->exposures[c->pair->anchor].white,
                      hf_div_up(n, HF_REPAIR_CELL));
    }
}

static void excuse_row(const void *context, int worker, int row) {
    const comparing *c = context;
    const float top = c->pair->scale.anchor[1].at[HF_CURVE_STEPS];
    hf_compare(c->pair->preview->level)->excuse(c->statistics, c->gain, c->blind_nearby, top, row);
}

const hf_grid *hf_compare_neighbours(hf_run *run, const hf_neighbours *pair) {
    const hf_cells cells =
        hf_cells_of(pair->preview->width, pair->preview->height, HF_REPAIR_CELL, HDRFUSE_WRAP_NONE);
    comparing c = {pair, hf_cell_grids(run, &cells, HF_STATISTICS)};
    hf_each_row(run, cells.rows, compare_row, &c);
    const hf_block *mark = hf_mark(run);
    c.gain = hf_cell_grid(run, &cells);
    hf_box(run, c.gain, c.statistics[HF_DEFICIT], WIDE_RADIUS, pair->preview->wrap);
    /* A darker frame that is wrongly dropped takes a highlight's colour with it, and the next ones
     * then differ from what fills its place. */
    if (pair->frame < pair->anchor && pair->preview->frames[pair->frame].transform) {
        c.blind_nearby = hf_cell_grids(run, &cells, 1);
        hf_box(run, *c.blind_nearby, c.statistics[HF_BLIND], HALO_RADIUS, pair->preview->wrap);
    }
    hf_each_row(run, cells.rows, excuse_row, &c);
    hf_release(run, mark);
    return c.statistics;
}
