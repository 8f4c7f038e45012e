#include "repair/preview.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "kernels/shrink.h"

enum { LARGEST_SCALE = 8, ROWS_PER_TASK = 8 };

int hf_preview_scale(int width, int height) {
    const double megapixels = (double)width * height / 1e6;
    if (megapixels > 4.4)
        return megapixels > 10 ? LARGEST_SCALE : 4;
    return megapixels > 1.1 ? 2 : 1;
}

typedef struct shrinking {
    const hf_bracket *bracket;
    const hf_source *previews;
    int scale;
    atomic_bool not_finite[HDRFUSE_MAX_FRAMES];
} shrinking;

/* A run of the frame's pixels that makes the preview's from `start` on. */
typedef struct block {
    const hf_shrink_kernels *kernels;
    const hf_source *source;
    int scale, x, y, width, height, start;
} block;

/* Both of these give the means in R, G and B if the frame is, over what it covers. */
static void average_any(const block *b, hf_span *means) {
    hf_span rows[LARGEST_SCALE];
    for (int i = 0; i < b->height; i++) {
        hf_prefetch_span_unmoved(b->source, b->x, b->y + b->scale + i, b->width, HF_COLOUR);
        hf_read_unmoved(b->source, b->x, b->y + i, b->width, HF_COLOUR, &rows[i]);
        if (b->source->format.image.model == HDRFUSE_MODEL_RGB)
            b->source->format.kernels->to_rgb(&rows[i], b->width);
    }
    b->kernels->average(means, b->start, rows, b->height, b->scale, b->width);
}

static void average_bytes(const block *b, const hf_bundle *bundle, hf_span *means) {
    const hf_format *format = &b->source->format;
    const int first = bundle->channels[0], halved = hf_shift_x(&format->image, first);
    const int side = b->scale >> halved, rows = b->scale >> hf_shift_y(&format->image, first);
    const int n = b->width >> halved, bytes = (n - 1) * bundle->slots + bundle->used;
    const hf_affine map = format->from_sample[first];
    _Alignas(64) uint16_t sums[HF_MAX_CHANNELS * HF_SPAN];
    _Alignas(64) float pixels[HF_MAX_CHANNELS * HF_SPAN_ROOM];
    hf_span columns;
    float *const planes[] = {columns.y, columns.cb, columns.cr, columns.cover};
    float *const channels[] = {means->y, means->cb, means->cr, means->cover};
    b->kernels->add_bytes(sums, hf_address(&bundle->plane, b->x >> halved, b->y / b->scale * rows),
                          bundle->plane.row_stride, rows, bytes);
    format->kernels->widen(bundle->slots > 1 ? pixels : columns.y, sums, HDRFUSE_U16,
                           (hf_affine){map.gain / (float)(side * rows), map.offset / (float)side},
                           bytes);
    if (bundle->slots > 1)
        format->kernels->deinterleave(planes, pixels, bundle->slots, n);
    for (int slot = 0; slot < bundle->used; slot++) {
        b->kernels->add_across(planes[slot], side, n / side);
        if (bundle->channels[slot] >= 0)
            memcpy(channels[bundle->channels[slot]] + b->start, planes[slot],
                   n / side * sizeof(float));
    }
}

/* Whole squares of bytes can be added up before they are converted. */
static bool has_byte_squares(const block *b) {
    const hf_format *format = &b->source->format;
    bool bytes = format->image.sample == HDRFUSE_U8 && !format->image.alpha.data && b->scale > 1 &&
                 b->height == b->scale && b->width % b->scale == 0;
    for (int i = 0; i < format->bundle_count; i++)
        bytes &= format->bundles[i].slots > 0;
    return bytes;
}

static void average(const shrinking *s, const hf_source *source, int x, int y, int n,
                    hf_span *means) {
    const hf_format *format = &source->format;
    block b = {hf_shrink(s->bracket->level), source, s->scale, x * s->scale, y * s->scale};
    b.height = hf_min(b.scale, format->image.height - b.y);
    for (; b.start < n; b.start += HF_SPAN / b.scale, b.x += HF_SPAN) {
        b.width = hf_span_length(b.x, format->image.width);
        if (!has_byte_squares(&b))
            average_any(&b, means);
        else
            for (int i = 0; i < format->bundle_count; i++)
                average_bytes(&b, &format->bundles[i], means);
    }
}

static void shrink_row(shrinking *s, int frame, int y) {
    const hf_source *source = &s->bracket->frames[frame];
    const hf_format *preview = &s->previews[frame].format;
    const hdrfuse_sample sample = source->format.image.sample;
    const float steps = (float)hf_max(s->scale * s->scale, 16);
    for (int x = 0; x < preview->image.width; x += HF_SPAN) {
        const int n = hf_span_length(x, preview->image.width);
        hf_span means;
        float *const channels[] = {means.y, means.cb, means.cr, means.cover};
        average(s, source, x, y, n, &means);
        for (int c = 0; c < HF_MAX_CHANNELS; c++) {
            if (!hf_has_channel(&preview->image, c))
                continue;
            if (sample == HDRFUSE_F32 && isnan(source->rows->sum(channels[c], n)))
                s->not_finite[frame] = true;
            const float levels = sample == HDRFUSE_U8 ? source->format.to_sample[c].gain : 255;
            hf_shrink(s->bracket->level)->round_to(channels[c], steps * levels, n);
        }
        if (source->format.image.model == HDRFUSE_MODEL_RGB)
            source->format.kernels->from_rgb(&means, n);
        for (int c = 0; c < HF_MAX_CHANNELS; c++)
            if (hf_has_channel(&preview->image, c))
                preview->kernels->narrow(hf_address(hf_channel(&preview->image, c), x, y),
                                         channels[c], HDRFUSE_U16, preview->to_sample[c], n);
    }
}

static void shrink_band(void *context, int worker, int index) {
    shrinking *s = context;
    const int count = s->bracket->order.count, top = index / count * ROWS_PER_TASK;
    for (int y = top; y < hf_min(top + ROWS_PER_TASK, s->previews->format.image.height); y++)
        shrink_row(s, index % count, y);
}

static hf_source blank_preview(hf_run *run, const hdrfuse_image *frame, int width, int height) {
    hdrfuse_image image = {width, height,
                           frame->model == HDRFUSE_MODEL_GREY ? HDRFUSE_MODEL_GREY
                                                              : HDRFUSE_MODEL_YUV444,
                           HDRFUSE_U16};
    const ptrdiff_t stride = (ptrdiff_t)sizeof(uint16_t) * hf_padded(width);
    for (int c = 0; c < HF_MAX_CHANNELS; c++)
        if (hf_has_channel(frame, c))
            *(c == HF_ALPHA ? &image.alpha : &image.planes[c]) =
                (hdrfuse_plane){hf_alloc(run, height, stride), stride, sizeof(uint16_t)};
    return hf_source_of(&image, run->level);
}

/* Pixel p of the preview is centred on scale * p + (scale - 1) / 2 of the frame. */
static const double *shrink_transform(hf_run *run, const double *m, int scale) {
    const double centre = (scale - 1) / 2.0;
    double *small = hf_alloc(run, 9, sizeof *small);
    for (int i = 0; i < 9; i += 3) {
        small[i] = m[i] * scale;
        small[i + 1] = m[i + 1] * scale;
        small[i + 2] = (m[i] + m[i + 1]) * centre + m[i + 2];
    }
    for (int i = 0; i < 6; i++)
        small[i] = (small[i] - centre * small[6 + i % 3]) / scale;
    return small;
}

hf_bracket hf_preview_of(hf_run *run, const hf_bracket *bracket, int scale) {
    const int count = bracket->order.count;
    hf_bracket preview = *bracket;
    preview.width = hf_div_up(bracket->width, scale);
    preview.height = hf_div_up(bracket->height, scale);
    preview.scale = 1;
    preview.deep = false;
    preview.frames = hf_alloc(run, count, sizeof *preview.frames);
    for (int frame = 0; frame < count; frame++) {
        const hf_source *source = &bracket->frames[frame];
        preview.frames[frame] =
            blank_preview(run, &source->format.image, preview.width, preview.height);
        if (source->transform)
            preview.frames[frame].transform = shrink_transform(run, source->transform, scale);
    }
    shrinking s = {bracket, preview.frames, scale};
    hf_next_loop_does(run, 0.15);
    hf_parallel(run, hf_div_up(preview.height, ROWS_PER_TASK) * count, shrink_band, &s);
    for (int frame = 0; frame < count; frame++)
        if (s.not_finite[frame])
            hf_fail_not_finite(run, bracket->order.index[frame]);
    return preview;
}
