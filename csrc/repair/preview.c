#include "repair/preview.h"

#include <math.h>
#include <stdatomic.h>

#include "pixels/areas.h"
#include "pixels/byte_means.h"

enum { LARGEST_SCALE = 8, ROWS_PER_TASK = 8 };

int hf_preview_scale(int width, int height) {
    const double megapixels = (double)width * height / 1e6;
    if (megapixels > 4.4)
        return megapixels > 10 ? LARGEST_SCALE : 4;
    return megapixels > 1.1 ? 2 : 1;
}

typedef struct shrinking {
    const hf_format *preview;
    int scale;
    atomic_bool *not_finite;
} shrinking;

/* Of the frame's pixels from (x, y) to the end of their span, for the preview's from `start` on. */
static void average_span(const hf_source *source, int scale, int x, int y, int start,
                         hf_span *means) {
    const hdrfuse_image *image = &source->format.image;
    const int width = hf_span_length(x, image->width), height = hf_min(scale, image->height - y);
    hf_span rows[LARGEST_SCALE];
    for (int i = 0; i < height; i++) {
        hf_prefetch_span_unmoved(source, x, y + scale + i, width, HF_COLOUR);
        hf_read_unmoved(source, x, y + i, width, HF_COLOUR, &rows[i]);
        if (image->model == HDRFUSE_MODEL_RGB)
            source->format.kernels->to_rgb(&rows[i], width);
    }
    source->shrink->average(means, start, rows, height, scale, width);
}

/* The preview's pixels x..x + n - 1 of row y: means over what the frame covers, in R, G and B if it
 * is. */
static void average(const hf_source *source, int scale, int x, int y, int n, hf_span *means) {
    const hdrfuse_image *image = &source->format.image;
    int done = 0;
    if (image->sample == HDRFUSE_U8 && !image->alpha.data && scale > 1 &&
        (y + 1) * scale <= image->height)
        done = hf_min(n, image->width / scale - x);
    if (done)
        hf_read_byte_means(source, x * scale, y * scale, scale, 1, done, HF_COLOUR, means);
    for (; done < n; done += HF_SPAN / scale)
        average_span(source, scale, (x + done) * scale, y * scale, done, means);
}

/* The preview's pixels left..right - 1 of row y. */
static void shrink_row(const shrinking *s, const hf_source *source, int left, int right, int y) {
    const hf_format *preview = s->preview;
    const hdrfuse_sample sample = source->format.image.sample;
    const float steps = (float)hf_max(s->scale * s->scale, 16);
    for (int x = left; x < right; x += HF_SPAN) {
        const int n = hf_span_length(x, right);
        hf_span means;
        float *const channels[] = {means.y, means.cb, means.cr, means.cover};
        average(source, s->scale, x, y, n, &means);
        for (int c = 0; c < HF_MAX_CHANNELS; c++) {
            if (!hf_has_channel(&preview->image, c))
                continue;
            if (sample == HDRFUSE_F32 && isnan(source->rows->sum(channels[c], n)))
                *s->not_finite = true;
            const float levels = sample == HDRFUSE_U8 ? source->format.to_sample[c].gain : 255;
            source->shrink->round_to(channels[c], steps * levels, n);
        }
        if (source->format.image.model == HDRFUSE_MODEL_RGB)
            source->format.kernels->from_rgb(&means, n);
        for (int c = 0; c < HF_MAX_CHANNELS; c++)
            if (hf_has_channel(&preview->image, c))
                preview->kernels->narrow(hf_address(hf_channel(&preview->image, c), x, y),
                                         channels[c], HDRFUSE_U16, preview->to_sample[c], n);
    }
}

static void shrink_area(const void *context, const hf_source *source, hf_area area) {
    const shrinking *s = context;
    for (int y = area.top; y < area.bottom; y += s->scale)
        shrink_row(s, source, area.left / s->scale, hf_div_up(area.right, s->scale), y / s->scale);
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
        atomic_bool not_finite = false;
        hf_next_loop_does(run, 0.15 / count);
        hf_each_area(run, source, ROWS_PER_TASK * scale, shrink_area,
                     &(shrinking){&preview.frames[frame].format, scale, &not_finite});
        if (not_finite)
            hf_fail_not_finite(run, bracket->order.index[frame]);
    }
    return preview;
}
