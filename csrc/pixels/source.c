#include "pixels/source.h"

#include <stdatomic.h>
#include <string.h>

#include "grid/grid.h"

hf_source hf_source_of(const hdrfuse_image *image, hf_level level) {
    return (hf_source){.format = hf_format_of(image, level, false),
                       .rows = hf_rows(level),
                       .warp = hf_warp(level),
                       .path = hf_tracing(level)};
}

hf_source *hf_sources_of(hf_run *run, const hdrfuse_image *images, int count) {
    hf_source *sources = hf_alloc(run, count, sizeof *sources);
    for (int i = 0; i < count; i++)
        sources[i] = hf_source_of(&images[i], run->level);
    return sources;
}

/* x, y and n count the bundle's own samples. */
static void read_bundle(const hf_format *format, const hf_bundle *bundle, int x, int y, int n,
                        float *const channels[]) {
    const hdrfuse_sample sample = format->image.sample;
    const int first = bundle->channels[0];
    const void *from = hf_bundle_at(bundle, x, y);
    _Alignas(64) float pixels[HF_MAX_CHANNELS * HF_SPAN_ROOM];
    if (bundle->slots == 0) {
        const int size = hf_sample_size(sample);
        hf_copy_samples(pixels, size, from, bundle->plane.pixel_stride, size, n);
        from = pixels;
    }
    if (bundle->slots <= 1) {
        format->kernels->widen(channels[first], from, sample, format->from_sample[first], n);
        return;
    }
    _Alignas(64) float unused[HF_MAX_CHANNELS][HF_SPAN_ROOM];
    float *planes[HF_MAX_CHANNELS];
    for (int slot = 0; slot < bundle->slots; slot++)
        planes[slot] = bundle->channels[slot] < 0 ? unused[slot] : channels[bundle->channels[slot]];
    format->kernels->widen(pixels, from, sample, format->from_sample[first],
                           (n - 1) * bundle->slots + bundle->used);
    format->kernels->deinterleave(planes, pixels, bundle->slots, n);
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

static bool is_needed(const hf_format *format, const hf_bundle *bundle, hf_channels wanted) {
    return wanted == HF_COLOUR || !hf_is_chroma(format, bundle);
}

static void read_any(const hf_format *format, int x, int y, int n, hf_channels wanted,
                     hf_span *span) {
    const hdrfuse_model model = format->image.model;
    float *const channels[] = {span->y, span->cb, span->cr, span->cover};
    for (int i = 0; i < format->bundle_count; i++) {
        const hf_bundle *bundle = &format->bundles[i];
        if (!is_needed(format, bundle, wanted))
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

static void add_plane_sums(const hf_format *format, const hdrfuse_plane *plane, int x, int y,
                           float gain, int count, float *sums) {
    enum { CELLS = HF_SPAN / HF_CELL };
    if (plane->pixel_stride == 1) {
        format->kernels->add_cell_sums(sums, hf_address(plane, x, y), plane->row_stride, &gain, 1,
                                       count);
        return;
    }
    for (int done = 0; done < count; done += CELLS) {
        const int cells = hf_min(CELLS, count - done);
        uint8_t rows[HF_CELL][HF_SPAN];
        for (int row = 0; row < HF_CELL; row++)
            hf_copy_samples(rows[row], 1, hf_address(plane, x + done * HF_CELL, y + row),
                            plane->pixel_stride, 1, cells * HF_CELL);
        format->kernels->add_cell_sums(sums + done, (uint8_t *)rows, HF_SPAN, &gain, 1, cells);
    }
}

/* A cell's sum in thousandths is a whole number below 2^24, and so the same for any layout. */
void hf_read_byte_means(const hf_source *source, int x, int y, int count, float *means) {
    static const float thousandths[2][4] = {{299, 587, 114, 0}, {114, 587, 299, 0}};
    const hf_format *format = &source->format;
    const hdrfuse_plane *planes = format->image.planes;
    memset(means, 0, count * sizeof *means);
    if (format->rgb8.size)
        format->kernels->add_cell_sums(means, hf_bundle_at(format->bundles, x, y),
                                       planes->row_stride, thousandths[format->rgb8.blue_first],
                                       format->rgb8.size, count);
    else if (format->image.model != HDRFUSE_MODEL_RGB)
        add_plane_sums(format, planes, x, y, 1000, count, means);
    else
        for (int c = 0; c < 3; c++)
            add_plane_sums(format, &planes[c], x, y, thousandths[0][c], count, means);
    const hf_affine map = format->from_sample[0];
    for (int cell = 0; cell < count; cell++)
        means[cell] = means[cell] * (map.gain / (1000 * HF_CELL * HF_CELL)) + map.offset;
}

void hf_prefetch_span_unmoved(const hf_source *source, int x, int y, int n, hf_channels channels) {
    const hf_format *format = &source->format;
    const hdrfuse_image *image = &format->image;
    enum { CACHED_PIXELS = 1 << 16 }; /* a picture this small is there after its first pass */
    if (y < 0 || y >= image->height || image->width * image->height <= CACHED_PIXELS)
        return;
    for (const hf_bundle *b = format->bundles; b < format->bundles + format->bundle_count; b++) {
        if (!b->slots || !is_needed(format, b, channels))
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
