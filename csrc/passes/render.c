#include "passes/render.h"

#include <limits.h>
#include <string.h>

#include "bracket/gaps.h"
#include "kernels/blend_rgb8.h"
#include "kernels/taste.h"
#include "pixels/window.h"
#include "pixels/write.h"

enum { BAND_ROWS = 16 };

typedef struct rendering {
    const hf_rows_kernels *rows;
    const hf_blend_kernels *kernels;
    const hf_bracket *bracket;
    const hf_blend_maps *blend;
    int count; /* of members */
    hf_grid solution;
    bool exact;
    hf_colour_rule rule;
    hf_controls taste;
    hf_channels channels;
    bool halved; /* 4:2:0 throughout: rows go in pairs, and chroma stays at its own size */
    hf_sink sink;
    const hf_band_visitor *visitor;
    const hf_window *windows[HDRFUSE_MAX_FRAMES], *out_window; /* by member; NULL for most */
    int block_width, block_height;
    hf_scratch spans;   /* for each member: one, or three if halved */
    hf_scratch sources; /* the frames as their windows show them, if any image has one */
    hf_scratch terms;   /* a kept_terms */
} rendering;

/* The span that a worker is at. */
typedef struct place {
    int worker, x, y, n;
} place;

/* A worker mostly goes on from one band to the next, and the terms hold for eight rows. */
typedef struct kept_terms {
    int row;  /* of cells */
    int left; /* the first pixel */
    _Alignas(64) float values[];
} kept_terms;

/* The exact solution is added to the members' plain mean, whose terms are the same everywhere. */
static hf_terms terms_at(const rendering *r, const place *at) {
    const kept_terms *kept = hf_scratch_of(r->terms, at->worker);
    return (hf_terms){kept->values + (r->exact ? 0 : at->x - kept->left) * hf_term_count(r->count),
                      hf_locate(at->y, HF_CELL).part};
}

static void update_terms(const rendering *r, int worker, int left, int y) {
    kept_terms *kept = hf_scratch_of(r->terms, worker);
    const int row = hf_locate(y, HF_CELL).before;
    if (r->exact || (row == kept->row && left == kept->left))
        return;
    const hf_luma_maps maps = {r->solution, r->blend->weights, r->blend->means};
    r->kernels->terms(kept->values, &maps, r->count, left / HF_CELL, row,
                      hf_min(r->block_width, r->bracket->width - left));
    kept->row = row;
    kept->left = left;
}

static hf_scratch new_terms(hf_run *run, const rendering *r) {
    const ptrdiff_t floats =
        hf_term_count(r->count) * (r->exact ? HF_SPAN : hf_padded(r->block_width));
    const hf_scratch terms = hf_scratch_new(run, 1, sizeof(kept_terms) + floats * sizeof(float));
    for (int worker = 0; worker < run->workers; worker++) {
        kept_terms *kept = hf_scratch_of(terms, worker);
        kept->row = INT_MIN;
        if (r->exact)
            r->kernels->even_terms(kept->values, r->count, HF_SPAN);
    }
    return terms;
}

static void finish_luma(const rendering *r, const place *at, hf_blended *fused) {
    if (r->exact)
        r->rows->mix(fused->span.y, fused->span.y, 1, hf_row(r->solution, at->y) + at->x, 1, at->n);
    if (r->rule == HF_BY_EXPOSURE)
        r->kernels->ease(fused, at->n);
}

static bool has_taste(const rendering *r) {
    return r->taste.brightness != 0 || r->taste.contrast != 0 || r->taste.saturation != 0;
}

static void adjust(const rendering *r, hf_channels channels, int n, hf_span *span) {
    if (has_taste(r))
        hf_taste(r->bracket->level)->adjust(span, r->taste, channels, n);
}

static void blend_spans(const rendering *r, const place *at, const hf_span *frames,
                        hf_channels channels, hf_blended *fused) {
    r->kernels->luma(fused, frames, r->count, terms_at(r, at), at->n);
    r->kernels->colour(fused, frames, r->count, r->rule, channels, at->n);
}

static void render_span(const rendering *r, const place *at) {
    hf_blended fused;
    hf_span *frames = hf_scratch_of(r->spans, at->worker);
    for (int i = 0; i < r->count; i++)
        hf_prefetch_span(&r->bracket->frames[r->blend->members.frames[i]], at->x, at->y + 1, at->n,
                         r->channels);
    hf_bracket_read_all(r->bracket, &r->blend->members, at->x, at->y, at->n, r->channels, frames);
    blend_spans(r, at, frames, r->channels, &fused);
    if (r->channels == HF_LUMA_ONLY) {
        memset(fused.span.cb, 0, sizeof fused.span.cb);
        memset(fused.span.cr, 0, sizeof fused.span.cr);
    }
    fused.span.opaque = frames->opaque;
    if (!frames->opaque)
        memcpy(fused.span.cover, frames->cover, sizeof frames->cover);
    finish_luma(r, at, &fused);
    if (r->rule == HF_BY_EXPOSURE && r->channels == HF_COLOUR)
        r->kernels->scale_chroma(&fused, at->n);
    adjust(r, r->channels, at->n, &fused.span);
    hf_write(&r->sink, at->worker, at->x, at->y, at->n, &fused.span);
}

static void halve_luma(const rendering *r, hf_span *upper, hf_span *lower, int n, hf_span *half) {
    upper->y[n] = upper->y[n - 1];
    lower->y[n] = lower->y[n - 1];
    r->rows->halve(half->y, upper->y, lower->y, (n + 1) / 2);
}

/* Luminance is fused as that of grey frames, and colour as that of a picture of half the size. */
static void render_420(const rendering *r, const place *at) {
    hf_span *upper = hf_scratch_of(r->spans, at->worker);
    hf_span *lower = upper + r->count;
    hf_span *half = lower + r->count;
    const place below = {at->worker, at->x, hf_min(at->y + 1, r->bracket->height - 1), at->n};
    const int samples = (at->n + 1) / 2;
    hf_blended fused[3]; /* likewise */
    hf_bracket_read_420(r->bracket, &r->blend->members, at->x, at->y, at->n, upper, lower, half);
    for (int row = 0; row < 2; row++) {
        blend_spans(r, row ? &below : at, row ? lower : upper, HF_LUMA_ONLY, &fused[row]);
        finish_luma(r, row ? &below : at, &fused[row]);
    }
    for (int i = 0; r->rule == HF_BY_EXPOSURE && i < r->count; i++)
        halve_luma(r, &upper[i], &lower[i], at->n, &half[i]);
    halve_luma(r, &fused[0].span, &fused[1].span, at->n, &fused[2].span);
    r->kernels->colour(&fused[2], half, r->count, r->rule, HF_COLOUR, samples);
    if (r->rule == HF_BY_EXPOSURE)
        r->kernels->scale_chroma(&fused[2], samples);
    for (int row = 0; row <= below.y - at->y; row++) {
        adjust(r, HF_LUMA_ONLY, at->n, &fused[row].span);
        hf_write_luma(&r->sink, at->x, at->y + row, at->n, &fused[row].span);
    }
    adjust(r, HF_COLOUR, samples, &fused[2].span);
    hf_write_chroma(&r->sink, at->x / 2, at->y / 2, samples, &fused[2].span);
}

static bool is_all_rgb8(const rendering *r) {
    const int *members = r->blend->members.frames;
    const hf_rgb8 first = r->bracket->frames[members[0]].format.rgb8;
    for (int i = 1; i < r->count; i++) {
        const hf_rgb8 format = r->bracket->frames[members[i]].format.rgb8;
        if (format.size != first.size || format.blue_first != first.blue_first)
            return false;
    }
    return first.size && r->sink.format.rgb8.size && hf_is_plain(r->bracket);
}

static void render_rgb8(const rendering *r, const place *at) {
    const int *members = r->blend->members.frames;
    hf_rgb8_rows rows;
    rows.count = r->count;
    rows.format = r->bracket->frames[members[0]].format.rgb8;
    rows.out = hf_bundle_at(r->sink.format.bundles, at->x, at->y);
    rows.out_format = r->sink.format.rgb8;
    for (int i = 0; i < r->count; i++)
        rows.frames[i] = hf_bundle_at(r->bracket->frames[members[i]].format.bundles, at->x, at->y);
    hf_blend_rgb8(r->bracket->level)->fuse(&rows, r->rule, terms_at(r, at), at->n);
}

static void render_block(const rendering *r, int worker, int left, int top, int bottom) {
    const int right = hf_min(left + r->block_width, r->bracket->width);
    const bool direct = is_all_rgb8(r) && !r->exact && !has_taste(r);
    for (place at = {worker, .y = top}; at.y < bottom; at.y += 1 + r->halved) {
        update_terms(r, worker, left, at.y);
        for (int i = 0; right < r->bracket->width && i < r->count; i++)
            for (int row = 0; r->windows[i] && row <= r->halved; row++)
                hf_window_prefetch(r->windows[i], right, top, at.y - top + row);
        at.x = left;
        at.n = direct ? (right - left) / HF_WIDEST * HF_WIDEST : 0;
        if (direct)
            render_rgb8(r, &at);
        for (at.x += at.n; at.x < right; at.x += HF_SPAN) {
            at.n = hf_span_length(at.x, right);
            if (r->halved)
                render_420(r, &at);
            else
                render_span(r, &at);
        }
    }
}

static void render_through_windows(const rendering *r, int worker, int left, int top, int bottom) {
    hf_bracket bracket = *r->bracket;
    bracket.frames = hf_scratch_of(r->sources, worker);
    memcpy(bracket.frames, r->bracket->frames, bracket.order.count * sizeof(hf_source));
    for (int i = 0; i < r->count; i++)
        if (r->windows[i])
            bracket.frames[r->blend->members.frames[i]].format =
                hf_window_load(r->windows[i], worker, left, top);
    rendering windowed = *r;
    windowed.bracket = &bracket;
    if (r->out_window)
        windowed.sink.format = hf_window_format(r->out_window, worker, left, top);
    render_block(&windowed, worker, left, top, bottom);
    if (r->out_window)
        hf_window_save(r->out_window, worker, left, top);
}

static void render_band(void *context, int worker, int band) {
    const rendering *r = context;
    const int top = band * r->block_height;
    const int bottom = hf_min(top + r->block_height, r->bracket->height);
    for (int left = 0; left < r->bracket->width; left += r->block_width)
        (r->sources.start ? render_through_windows : render_block)(r, worker, left, top, bottom);
    for (int y = top; r->visitor && y < bottom; y += HF_CELL)
        r->visitor->visit(r->visitor->context, worker, y, hf_min(y + HF_CELL, bottom));
}

/* Blocks are bands of the whole width, unless an image needs a window. */
static void plan_blocks(hf_run *run, rendering *r) {
    r->out_window = hf_window_on(run, &r->sink.format, true);
    bool any = r->out_window;
    for (int i = 0; i < r->count && hf_is_plain(r->bracket); i++) {
        const hf_source *frame = &r->bracket->frames[r->blend->members.frames[i]];
        r->windows[i] = hf_window_on(run, &frame->format, false);
        any = any || r->windows[i];
    }
    r->block_width = any ? HF_WINDOW_WIDTH : r->bracket->width;
    r->block_height = any ? HF_WINDOW_HEIGHT : BAND_ROWS;
    if (any)
        r->sources = hf_scratch_new(run, r->bracket->order.count, sizeof(hf_source));
}

void hf_render(hf_run *run, const hf_bracket *bracket, const hf_blend_maps *blend, hf_grid solution,
               const hdrfuse_settings *settings, const hdrfuse_image *out,
               const hf_band_visitor *visitor) {
    const size_t count = blend->members.count;
    rendering r = {
        .rows = hf_rows(run->level),
        .kernels = hf_blend(run->level),
        .bracket = bracket,
        .blend = blend,
        .count = blend->members.count,
        .solution = solution,
        .exact = blend->exact,
        .rule = blend->fitted ? HF_BY_EXPOSURE : HF_BY_SATURATION,
        .taste = {(float)settings->brightness, (float)settings->contrast,
                  (float)settings->saturation},
        .channels = out->model == HDRFUSE_MODEL_GREY ? HF_LUMA_ONLY : bracket->channels,
        .halved =
            out->model == HDRFUSE_MODEL_YUV420 && !out->alpha.data && hf_is_whole_420(bracket),
        .sink = hf_sink_of(run, out),
        .visitor = visitor,
    };
    plan_blocks(run, &r);
    r.spans = hf_scratch_new(run, r.halved ? 3 * count : count, sizeof(hf_span));
    r.terms = new_terms(run, &r);
    hf_next_loop_does(run, 1);
    hf_parallel(run, hf_div_up(bracket->height, r.block_height), render_band, &r);
}
