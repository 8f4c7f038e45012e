#include "passes/render_area.h"

#include <limits.h>
#include <string.h>

#include "bracket/gaps.h"
#include "kernels/blend_bytes.h"

/* The run of pixels that a worker is at. */
typedef struct place {
    int worker, x, y, n;
} place;

/* A worker mostly goes on from one band to the next, and the terms hold for several rows. */
typedef struct kept_terms {
    int row;  /* as hf_between has it */
    int left; /* the first pixel */
    _Alignas(64) float values[];
} kept_terms;

/* The exact solution's terms hold for a pair of rows. */
static hf_between locate(const hf_rendering *r, int y) {
    return r->blend->exact ? (hf_between){y - y % 2, (float)(y % 2)} : hf_locate(y, HF_CELL);
}

static hf_terms terms_at(const hf_rendering *r, const place *at) {
    const kept_terms *kept = hf_scratch_of(r->terms, at->worker);
    return (hf_terms){kept->values + (at->x - kept->left) * hf_term_count(r->count),
                      locate(r, at->y).part};
}

static void update_terms(const hf_rendering *r, const place *at) {
    kept_terms *kept = hf_scratch_of(r->terms, at->worker);
    const int row = locate(r, at->y).before;
    if (row == kept->row && at->x == kept->left)
        return;
    if (r->blend->exact) {
        const float *upper = hf_row(r->solution, row) + at->x;
        const float *lower = hf_row(r->solution, hf_min(row + 1, r->solution.height - 1)) + at->x;
        r->kernels->exact_terms(kept->values, upper, lower, r->count, at->n);
    } else {
        const hf_luma_maps maps = {r->solution, r->blend->weights, r->blend->means};
        r->kernels->terms(kept->values, &maps, r->count, at->x / HF_CELL, row, at->n);
    }
    kept->row = row;
    kept->left = at->x;
}

void hf_prepare_rows(hf_run *run, hf_rendering *r, int width) {
    const ptrdiff_t floats = hf_term_count(r->count) * hf_padded(width);
    r->spans = hf_scratch_new(run, (size_t)r->count * (r->halved ? 3 : 2), sizeof(hf_span));
    r->terms = hf_scratch_new(run, 1, sizeof(kept_terms) + floats * sizeof(float));
    for (int worker = 0; worker < run->workers; worker++)
        ((kept_terms *)hf_scratch_of(r->terms, worker))->row = INT_MIN;
}

static const hf_source *member(const hf_rendering *r, int i) {
    return &r->bracket->frames[r->blend->members.frames[i]];
}

static void prefetch(const hf_rendering *r, const place *at, int y, hf_channels channels) {
    for (int i = 0; i < r->count; i++)
        hf_prefetch_span(member(r, i), at->x, y, at->n, channels);
}

static bool has_taste(const hf_rendering *r) {
    return r->taste.brightness != 0 || r->taste.contrast != 0 || r->taste.saturation != 0;
}

static void adjust(const hf_rendering *r, hf_channels channels, int n, hf_span *span) {
    if (has_taste(r))
        hf_taste(r->bracket->level)->adjust(span, r->taste, channels, n);
}

static void blend_spans(const hf_rendering *r, const place *at, const hf_span *frames,
                        hf_channels channels, hf_blended *fused) {
    r->kernels->blend(fused, frames, r->count, r->rule, channels, terms_at(r, at), at->n);
    if (r->rule == HF_BY_EXPOSURE)
        r->kernels->ease(fused, at->n);
}

/* One past the pair's last row. */
static int end_of_pair(const hf_rendering *r, const place *at) {
    return hf_min(at->y + 2, r->bracket->height);
}

static void finish_span(const hf_rendering *r, const place *at, const hf_span *frames) {
    hf_blended fused;
    blend_spans(r, at, frames, r->channels, &fused);
    if (r->channels == HF_LUMA_ONLY) {
        memset(fused.span.cb, 0, sizeof fused.span.cb);
        memset(fused.span.cr, 0, sizeof fused.span.cr);
    }
    fused.span.opaque = frames->opaque;
    if (!frames->opaque)
        memcpy(fused.span.cover, frames->cover, sizeof frames->cover);
    if (r->rule == HF_BY_EXPOSURE && r->channels == HF_COLOUR)
        r->kernels->scale_chroma(&fused, at->n);
    adjust(r, r->channels, at->n, &fused.span);
    hf_write(&r->sink, at->worker, at->x, at->y, at->n, &fused.span);
}

static void render_spans(const hf_rendering *r, const place *at) {
    hf_span *frames = hf_scratch_of(r->spans, at->worker);
    hf_bracket_read_all(r->bracket, &r->blend->members, at->x, at->y, at->n, r->channels, frames,
                        frames + r->count);
    for (place row = *at; row.y < end_of_pair(r, at); row.y++, frames += r->count) {
        prefetch(r, at, row.y + 2, r->channels);
        finish_span(r, &row, frames);
    }
}

static void halve_luma(const hf_rendering *r, hf_span *upper, hf_span *lower, int n,
                       hf_span *half) {
    upper->y[n] = upper->y[n - 1];
    lower->y[n] = lower->y[n - 1];
    r->rows->halve(half->y, upper->y, lower->y, (n + 1) / 2);
}

/* Luminance is fused as that of grey frames, and colour as that of a picture of half the size. */
static void render_420(const hf_rendering *r, const place *at) {
    hf_span *upper = hf_scratch_of(r->spans, at->worker);
    hf_span *lower = upper + r->count;
    hf_span *half = lower + r->count;
    const place below = {at->worker, at->x, hf_min(at->y + 1, r->bracket->height - 1), at->n};
    const int samples = (at->n + 1) / 2;
    hf_blended fused[3]; /* likewise */
    prefetch(r, at, at->y + 2, HF_COLOUR);
    prefetch(r, at, at->y + 3, HF_LUMA_ONLY);
    hf_bracket_read_420(r->bracket, &r->blend->members, at->x, at->y, at->n, upper, lower, half);
    for (int row = 0; row < 2; row++)
        blend_spans(r, row ? &below : at, row ? lower : upper, HF_LUMA_ONLY, &fused[row]);
    for (int i = 0; r->rule == HF_BY_EXPOSURE && i < r->count; i++)
        halve_luma(r, &upper[i], &lower[i], at->n, &half[i]);
    halve_luma(r, &fused[0].span, &fused[1].span, at->n, &fused[2].span);
    r->kernels->blend(&fused[2], half, r->count, r->rule, HF_COLOUR, (hf_terms){0}, samples);
    if (r->rule == HF_BY_EXPOSURE)
        r->kernels->scale_chroma(&fused[2], samples);
    for (int row = 0; row <= below.y - at->y; row++) {
        adjust(r, HF_LUMA_ONLY, at->n, &fused[row].span);
        hf_write_luma(&r->sink, at->x, at->y + row, at->n, &fused[row].span);
    }
    adjust(r, HF_COLOUR, samples, &fused[2].span);
    hf_write_chroma(&r->sink, at->x / 2, at->y / 2, samples, &fused[2].span);
}

/* From one plane to the next, which may be in another allocation. */
static ptrdiff_t plane_stride(const hf_format *format, int plane) {
    const hdrfuse_plane *planes = format->image.planes;
    return (ptrdiff_t)((uintptr_t)planes[plane + 1].data - (uintptr_t)planes[plane].data);
}

static void point_at(const hf_rendering *r, int x, int y, hf_byte_rows *rows) {
    rows->count = r->count;
    rows->out = hf_bundle_at(r->sink.format.bundles, x, y);
    for (int i = 0; i < r->count; i++) {
        rows->frames[i] = hf_bundle_at(member(r, i)->format.bundles, x, y);
        rows->plane_strides[i] = plane_stride(&member(r, i)->format, 0);
    }
}

static void render_rgb8(const hf_rendering *r, const place *at, hf_rgb8 format) {
    for (place row = *at; row.y < end_of_pair(r, at); row.y++) {
        hf_byte_rows rows;
        point_at(r, row.x, row.y, &rows);
        hf_blend_bytes(r->bracket->level)
            ->rgb8(&rows, format, r->sink.format.rgb8, r->rule, terms_at(r, &row), row.n);
    }
}

static void halve_bytes(const hf_format *format, int x, int y, int n, hf_span *half) {
    const int below = hf_min(y + 1, format->image.height - 1);
    format->kernels->widen_halved(half->y, hf_bundle_at(format->bundles, x, y),
                                  hf_bundle_at(format->bundles, x, below), format->from_sample[0],
                                  n);
}

/* As render_420, for up to two spans' width, with the luminance going from bytes to bytes. */
static void render_420_bytes(const hf_rendering *r, const place *at) {
    for (place row = *at; row.y < end_of_pair(r, at); row.y++) {
        hf_byte_rows rows;
        point_at(r, row.x, row.y, &rows);
        hf_blend_bytes(r->bracket->level)
            ->luma(&rows, member(r, 0)->format.from_sample[0], r->sink.format.to_sample[0], r->rule,
                   terms_at(r, &row), row.n);
        prefetch(r, at, row.y + 2, row.y == at->y ? HF_COLOUR : HF_LUMA_ONLY);
    }
    hf_span *half = hf_scratch_of(r->spans, at->worker);
    const int samples = at->n / 2;
    hf_blended fused;
    for (int i = 0; i < r->count; i++) {
        hf_read_chroma(member(r, i), at->x / 2, at->y / 2, samples, &half[i]);
        if (r->rule == HF_BY_EXPOSURE)
            halve_bytes(&member(r, i)->format, at->x, at->y, samples, &half[i]);
    }
    r->kernels->blend(&fused, half, r->count, r->rule, HF_COLOUR, (hf_terms){0}, samples);
    if (r->rule == HF_BY_EXPOSURE) {
        halve_bytes(&r->sink.format, at->x, at->y, samples, &fused.span);
        r->kernels->scale_chroma(&fused, samples);
    }
    hf_write_chroma(&r->sink, at->x / 2, at->y / 2, samples, &fused.span);
}

/* How the byte kernel takes a frame. Its size is 0 if it cannot. */
static hf_rgb8 byte_format(const hf_rendering *r, const hf_format *format) {
    const hdrfuse_image *image = &format->image;
    if (r->halved)
        return (hf_rgb8){image->sample == HDRFUSE_U8 && format->bundles->slots == 1};
    const hdrfuse_plane *planes = image->planes;
    bool planar = image->model == HDRFUSE_MODEL_RGB && image->sample == HDRFUSE_U8 &&
                  !format->windowed && plane_stride(format, 0) == plane_stride(format, 1);
    for (int c = 0; c < 3; c++)
        planar =
            planar && planes[c].pixel_stride == 1 && planes[c].row_stride == planes->row_stride;
    return planar ? (hf_rgb8){1} : format->rgb8;
}

/* That which all the members share, if the result and the settings suit it too. */
static hf_rgb8 shared_byte_format(const hf_rendering *r) {
    const hf_format *first = &member(r, 0)->format, *out = &r->sink.format;
    const hf_rgb8 shared = byte_format(r, first);
    bool suits = hf_is_plain(r->bracket) && !has_taste(r) &&
                 (r->halved ? byte_format(r, out) : out->rgb8).size;
    for (int i = 1; i < r->count; i++) {
        const hf_format *format = &member(r, i)->format;
        const hf_rgb8 own = byte_format(r, format);
        suits = suits && own.size == shared.size && own.blue_first == shared.blue_first &&
                format->image.range == first->image.range;
    }
    return suits ? shared : (hf_rgb8){0};
}

void hf_render_area(const hf_rendering *r, int worker, hf_area area) {
    const hf_rgb8 format = shared_byte_format(r);
    const int width = area.right - area.left;
    const int bytes_end = area.left + (format.size ? width / HF_WIDEST * HF_WIDEST : 0);
    for (int y = area.top; y < area.bottom; y += 2) {
        place at = {worker, area.left, y, width};
        update_terms(r, &at);
        for (; at.x < bytes_end; at.x += at.n) {
            at.n = r->halved ? hf_min(2 * HF_SPAN, bytes_end - at.x) : bytes_end - at.x;
            if (r->halved)
                render_420_bytes(r, &at);
            else
                render_rgb8(r, &at, format);
        }
        for (; at.x < area.right; at.x += at.n) {
            at.n = hf_span_length(at.x, area.right);
            (r->halved ? render_420 : render_spans)(r, &at);
        }
    }
}
