#include "passes/render.h"

#include <string.h>

#include "bracket/gaps.h"
#include "kernels/blend.h"
#include "kernels/detail_finish.h"
#include "pixels/write.h"

typedef struct rendering {
    const hf_rows_kernels *rows;
    const hf_blend_kernels *kernels;
    const hf_detail_finish_kernels *detail;
    const hf_bracket *bracket;
    const hf_blend_maps *blend;
    hf_grid solution;
    bool exact;
    hf_taste taste;
    hf_channels channels;
    hf_sink sink;
    const hf_band_visitor *visitor;
    hf_scratch spans;     /* one for each member */
    hf_scratch cell_rows; /* the low band, then each member's weights, then their means */
} rendering;

static hf_cell_rows interpolate_cells(const rendering *r, int worker, int y) {
    const hf_blend_maps *blend = r->blend;
    const ptrdiff_t stride = hf_cell_row_room(&blend->cells);
    float *low = (float *)hf_scratch_of(r->cell_rows, worker) + HF_WIDEST;
    float *weights = low + stride;
    float *means = weights + blend->members.count * stride;
    hf_cell_row(r->rows, &blend->cells, r->solution, y, low);
    for (int i = 0; i < blend->members.count; i++) {
        hf_cell_row(r->rows, &blend->cells, blend->weights[i], y, weights + i * stride);
        hf_cell_row(r->rows, &blend->cells, blend->means[i], y, means + i * stride);
    }
    return (hf_cell_rows){low, weights, means, stride};
}

static void luma_from_cells(const rendering *r, const hf_span *frames, hf_cell_rows cells, int x,
                            int n, float *luma) {
    cells.low += x / HF_CELL;
    cells.weights += x / HF_CELL;
    cells.means += x / HF_CELL;
    r->kernels->luma(luma, frames, r->blend->members.count, &cells, n);
}

static void luma_from_pixels(const rendering *r, const hf_span *frames, int x, int y, int n,
                             float *luma) {
    const int count = r->blend->members.count;
    for (int i = 0; i < count; i++)
        r->rows->mix(luma, i ? luma : hf_row(r->solution, y) + x, 1, frames[i].y, 1 / (float)count,
                     n);
}

static void finish(const rendering *r, const hf_span *frames, int n, hf_span *fused) {
    if (r->blend->fitted) {
        r->detail->finish(fused, frames, r->blend->members.count, r->channels, n);
    } else if (r->channels == HF_COLOUR) {
        r->kernels->chroma(fused, frames, r->blend->members.count, n);
    } else {
        memset(fused->cb, 0, sizeof fused->cb);
        memset(fused->cr, 0, sizeof fused->cr);
    }
    if (r->taste.brightness != 0 || r->taste.contrast != 0 || r->taste.saturation != 0) {
        r->kernels->adjust(fused, r->taste, n);
        r->kernels->fit_gamut(fused, n);
    }
    fused->opaque = frames->opaque;
    if (!fused->opaque)
        memcpy(fused->cover, frames->cover, sizeof fused->cover);
}

static void render_row(const void *context, int worker, int y) {
    const rendering *r = context;
    const hf_members *members = &r->blend->members;
    const hf_cell_rows cells = r->exact ? (hf_cell_rows){0} : interpolate_cells(r, worker, y);
    hf_span *frames = hf_scratch_of(r->spans, worker);
    hf_span *fused = frames + members->count;
    for (int x = 0; x < r->bracket->width; x += HF_SPAN) {
        const int n = hf_span_length(x, r->bracket->width);
        for (int i = 0; i < members->count; i++)
            hf_prefetch_span(&r->bracket->frames[members->frames[i]], x, y + 1, n, r->channels);
        hf_bracket_read_all(r->bracket, members, x, y, n, r->channels, frames);
        if (r->exact)
            luma_from_pixels(r, frames, x, y, n, fused->y);
        else
            luma_from_cells(r, frames, cells, x, n, fused->y);
        finish(r, frames, n, fused);
        hf_write(&r->sink, worker, x, y, n, fused);
    }
    if (r->visitor && (y % HF_CELL == HF_CELL - 1 || y == r->bracket->height - 1))
        r->visitor->visit(r->visitor->context, worker, y / HF_CELL * HF_CELL, y + 1);
}

void hf_render(hf_run *run, const hf_bracket *bracket, const hf_blend_maps *blend, hf_grid solution,
               const hdrfuse_settings *settings, const hdrfuse_image *out,
               const hf_band_visitor *visitor) {
    const size_t count = blend->members.count;
    rendering r = {
        .rows = hf_rows(run->level),
        .kernels = hf_blend(run->level),
        .detail = hf_detail_finish(run->level),
        .bracket = bracket,
        .blend = blend,
        .solution = solution,
        .exact = settings->exact,
        .taste = {(float)settings->brightness, (float)settings->contrast,
                  (float)settings->saturation},
        .channels = out->model == HDRFUSE_MODEL_GREY ? HF_LUMA_ONLY : bracket->channels,
        .sink = hf_sink_of(run, out),
        .visitor = visitor,
    };
    r.spans = hf_scratch_new(run, count + 1, sizeof(hf_span));
    r.cell_rows =
        hf_scratch_new(run, 2 * count + 1, hf_cell_row_room(&blend->cells) * sizeof(float));
    hf_next_loop_does(run, 1);
    hf_each_row(run, bracket->height, render_row, &r);
}
