#include "pixels/write.h"

hf_sink hf_sink_of(hf_run *run, const hdrfuse_image *image) {
    hf_sink sink = {.format = hf_format_of(image, run->level, true), .rows = hf_rows(run->level)};
    if (image->model == HDRFUSE_MODEL_YUV420)
        sink.upper_chroma = hf_scratch_new(run, HF_SPAN, sizeof(float));
    return sink;
}

/* x, y and n count the bundle's own samples. */
static void write_bundle(const hf_format *format, const hf_bundle *bundle, int x, int y, int n,
                         float *const channels[]) {
    const hdrfuse_sample sample = format->image.sample;
    const int first = bundle->channels[0];
    const hf_affine map = format->to_sample[first];
    void *to = hf_bundle_at(bundle, x, y);
    _Alignas(64) float pixels[HF_MAX_CHANNELS * HF_SPAN];
    if (bundle->slots == 0) {
        const int size = hf_sample_size(sample);
        format->kernels->narrow(pixels, channels[first], sample, map, n);
        hf_copy_samples(to, bundle->plane.pixel_stride, pixels, size, size, n);
    } else if (bundle->slots == 1) {
        format->kernels->narrow(to, channels[first], sample, map, n);
    } else {
        const float *planes[HF_MAX_CHANNELS];
        for (int slot = 0; slot < bundle->slots; slot++)
            planes[slot] = channels[bundle->channels[slot]];
        format->kernels->interleave(pixels, planes, bundle->slots, n);
        format->kernels->narrow(to, pixels, sample, map, n * bundle->slots);
    }
}

/* Replaces the span's chroma by its means over each sample's pixels. False if those need the next
 * row. */
static bool halve_chroma(const hf_sink *sink, int worker, int y, int n, hf_span *span) {
    const hdrfuse_image *image = &sink->format.image;
    const bool paired = image->model == HDRFUSE_MODEL_YUV420 && (y | 1) < image->height;
    const bool waits = paired && y % 2 == 0;
    const int half = (n + 1) / 2;
    for (int c = 0; c < 2; c++) {
        float *chroma = c ? span->cr : span->cb;
        float *upper =
            paired ? (float *)hf_scratch_of(sink->upper_chroma, worker) + c * HF_SPAN / 2 : chroma;
        chroma[n] = chroma[n - 1];
        sink->format.kernels->add_pairs(waits ? upper : chroma, chroma, half);
        if (!waits)
            sink->rows->mix(chroma, chroma, 0.25f, upper, 0.25f, half);
    }
    return !waits;
}

void hf_write_luma(const hf_sink *sink, int x, int y, int n, hf_span *span) {
    const hf_format *format = &sink->format;
    if (format->image.range == HDRFUSE_RANGE_LIMITED)
        sink->rows->clip(span->y, 0, 1, n);
    float *const channels[] = {span->y, span->cb, span->cr, span->cover};
    for (int i = 0; i < format->bundle_count; i++)
        if (!hf_is_chroma(format, &format->bundles[i]))
            write_bundle(format, &format->bundles[i], x, y, n, channels);
}

void hf_write_chroma(const hf_sink *sink, int x, int y, int n, hf_span *span) {
    const hf_format *format = &sink->format;
    if (format->image.range == HDRFUSE_RANGE_LIMITED) {
        sink->rows->clip(span->cb, -0.5f, 0.5f, n);
        sink->rows->clip(span->cr, -0.5f, 0.5f, n);
    }
    float *const channels[HF_MAX_CHANNELS] = {NULL, span->cb, span->cr};
    for (int i = 0; i < format->bundle_count; i++)
        if (hf_is_chroma(format, &format->bundles[i]))
            write_bundle(format, &format->bundles[i], x, y, n, channels);
}

static void write_any(const hf_sink *sink, int worker, int x, int y, int n, hf_span *span) {
    const hdrfuse_image *image = &sink->format.image;
    if (image->model == HDRFUSE_MODEL_RGB)
        sink->format.kernels->to_rgb(span, n);
    if (image->alpha.data && span->opaque)
        for (int i = 0; i < n; i++)
            span->cover[i] = 1;
    hf_write_luma(sink, x, y, n, span);
    if (!hf_shift_x(image, 1))
        hf_write_chroma(sink, x, y, n, span);
    else if (halve_chroma(sink, worker, y, n, span))
        hf_write_chroma(sink, x / 2, y >> hf_shift_y(image, 1), (n + 1) / 2, span);
}

void hf_write(const hf_sink *sink, int worker, int x, int y, int n, hf_span *span) {
    const hf_format *format = &sink->format;
    for (int i = 0; !span->opaque && i < n; i++)
        if (span->cover[i] == 0)
            span->y[i] = span->cb[i] = span->cr[i] = 0;
    if (format->rgb8.size)
        format->kernels->store_rgb8(hf_bundle_at(format->bundles, x, y), span, format->rgb8, n);
    else
        write_any(sink, worker, x, y, n, span);
}
