#include "pixels/source.h"

#include <stdatomic.h>
#include <string.h>

#include "grid/grid.h"

hf_source hf_source_of(const hdrfuse_image *image, hf_level level) {
    return (hf_source){.format = hf_format_of(image, level, false),
                       .rows = hf_rows(level),
                       .shrink = hf_shrink(level),
                       .warp = hf_warp(level),
                       .path = hf_tracing(level)};
}

hf_source *hf_sources_of(hf_run *run, const hdrfuse_image *images, int count) {
    hf_source *sources = hf_alloc(run, count, sizeof *sources);
    for (int i = 0; i < count; i++)
        sources[i] = hf_source_of(&images[i], run->level);
    return sources;
}

void hf_widen_bundle(const hf_format *format, const hf_bundle *bundle, const void *from,
                     hdrfuse_sample sample, hf_affine map, int n, float *const channels[]) {
    if (bundle->slots <= 1) {
        format->kernels->widen(channels[bundle->channels[0]], from, sample, map, n);
        return;
    }
    _Alignas(64) float pixels[HF_MAX_CHANNELS * HF_SPAN_ROOM];
    _Alignas(64) float unused[HF_MAX_CHANNELS][HF_SPAN_ROOM];
    float *planes[HF_MAX_CHANNELS];
    for (int slot = 0; slot < bundle->slots; slot++)
        planes[slot] = bundle->channels[slot] < 0 ? unused[slot] : channels[bundle->channels[slot]];
    format->kernels->widen(pixels, from, sample, map, (n - 1) * bundle->slots + bundle->used);
    format->kernels->deinterleave(planes, pixels, bundle->slots, n);
}

/* x, y and n count the bundle's own samples. */
static void read_bundle(const hf_format *format, const hf_bundle *bundle, int x, int y, int n,
                        float *const channels[]) {
    const hdrfuse_sample sample = format->image.sample;
    const void *from = hf_bundle_at(bundle, x, y);
    _Alignas(64) float samples[HF_SPAN_ROOM];
    if (bundle->slots == 0) {
        const int size = hf_sample_size(sample);
        hf_copy_samples(samples, size, from, bundle->plane.pixel_stride, size, n);
        from = samples;
    }
    hf_widen_bundle(format, bundle, from, sample, format->from_sample[bundle->channels[0]], n,
                    channels);
}

/* Each chroma sample stands for all the pixels that it covers, so that YUV in gives the same YUV
 * out. */
static void read_halved(const hf_format *format, const hf_bundle *bundle, int x, int y, int n,
                        float *const channels[]) {
    _Alignas(64) float cb[HF_SPAN_ROOM];
    _Alignas(64) float cr[HF_SPAN_ROOM];
    float *const halved[HF_MAX_CHANNELS] = {NULL, cb, cr};
    const int odd = x & 1;
    read_bundle(format, bundle, x / 2, y >> hf_shift_y(&format->image, 1), (odd + n + 1) / 2,
                halved);
    for (int slot = 0; slot < bundle->used; slot++) {
        const int channel = bundle->channels[slot];
        if (channel < 0)
            continue;
        float *to = channels[channel];
        format->kernels->repeat(to, halved[channel], n);
        if (odd) {
            memmove(to, to + 1, (n - 1) * sizeof *to);
            to[n - 1] = halved[channel][n / 2];
        }
    }
}

static void read_any(const hf_format *format, int x, int y, int n, hf_channels wanted,
                     hf_span *span) {
    const hdrfuse_model model = format->image.model;
    float *const channels[] = {span->y, span->cb, span->cr, span->cover};
    for (int i = 0; i < format->bundle_count; i++) {
        const hf_bundle *bundle = &format->bundles[i];
        if (!hf_is_needed(format, bundle, wanted))
            continue;
        if (hf_shift_x(&format->image, bundle->channels[0]))
            read_halved(format, bundle, x, y, n, channels);
        else
            read_bundle(format, bundle, x, y, n, channels);
    }
    if (model == HDRFUSE_MODEL_RGB) {
        format->kernels->from_rgb(span, n);
    } else if (model == HDRFUSE_MODEL_GREY && wanted == HF_COLOUR) {
        memset(span->cb, 0, sizeof span->cb);
        memset(span->cr, 0, sizeof span->cr);
    }
}

void hf_read_unmoved(const hf_source *source, int x, int y, int n, hf_channels channels,
                     hf_span *span) {
    const hf_format *format = &source->format;
    if (format->rgb8.size)
        format->kernels->load_rgb8(span, hf_bundle_at(format->bundles, x, y), format->rgb8,
                                   channels, n);
    else
        read_any(format, x, y, n, channels, span);
    span->opaque = !format->image.alpha.data || source->rows->all_ones(span->cover, n);
}

void hf_read_chroma(const hf_source *source, int x, int y, int n, hf_span *span) {
    const hf_format *format = &source->format;
    float *const channels[HF_MAX_CHANNELS] = {NULL, span->cb, span->cr};
    for (int i = 0; i < format->bundle_count; i++)
        if (hf_is_chroma(format, &format->bundles[i]))
            read_bundle(format, &format->bundles[i], x, y, n, channels);
}

void hf_prefetch_span_unmoved(const hf_source *source, int x, int y, int n, hf_channels channels) {
    const hf_format *format = &source->format;
    const hdrfuse_image *image = &format->image;
    enum { CACHED_PIXELS = 1 << 16 }; /* a picture this small is there after its first pass */
    if (y < 0 || y >= image->height || format->windowed ||
        image->width * image->height <= CACHED_PIXELS)
        return;
    for (const hf_bundle *b = format->bundles; b < format->bundles + format->bundle_count; b++) {
        if (!b->slots || !hf_is_needed(format, b, channels))
            continue;
        const int halved = hf_shift_x(image, b->channels[0]);
        const char *first = hf_bundle_at(b, x >> halved, y >> hf_shift_y(image, b->channels[0]));
        hf_prefetch_bytes(first, (n >> halved) * b->plane.pixel_stride);
    }
}

typedef struct alpha_check {
    const hf_source *source;
    atomic_bool *opaque;
} alpha_check;

static void check_alpha(const void *context, int worker, int y) {
    const alpha_check *check = context;
    const int width = check->source->format.image.width;
    for (int x = 0; x < width && *check->opaque; x += HF_SPAN) {
        hf_span span;
        hf_prefetch_span_unmoved(check->source, x, y + 1, hf_span_length(x, width), HF_LUMA_ONLY);
        hf_read_unmoved(check->source, x, y, hf_span_length(x, width), HF_LUMA_ONLY, &span);
        if (!span.opaque)
            *check->opaque = false;
    }
}

void hf_drop_opaque_alpha(hf_run *run, hf_source *source) {
    hf_format *format = &source->format;
    atomic_bool opaque = format->image.alpha.data != NULL;
    if (opaque)
        hf_each_row(run, format->image.height, check_alpha, &(alpha_check){source, &opaque});
    if (!opaque)
        return;
    format->image.alpha.data = NULL;
    if (!format->rgb8.size) /* whose kernels step over a fourth byte */
        *format = hf_format_of(&format->image, run->level, false);
}
