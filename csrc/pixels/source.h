/* An image of any format, ready to be read in spans. */
#ifndef HF_PIXELS_SOURCE_H
#define HF_PIXELS_SOURCE_H

#include "kernels/rows.h"
#include "kernels/shrink.h"
#include "kernels/warp.h"
#include "pixels/format.h"
#include "runtime/run.h"

typedef struct hf_source {
    hf_format format;
    const hf_rows_kernels *rows;
    const hf_shrink_kernels *shrink;
    const hf_warp_kernels *warp;
    const hf_tracing_kernels *path;
    const double *transform; /* as in hdrfuse_alignment, or NULL to read the pixels as they lie */

    /* A quicker way to one area of the same frame, or NULL. */
    const struct hf_source *nearby;
    hf_area nearby_area;
} hf_source;

static inline const double *hf_transform_of(const hf_source *source) {
    static const double IDENTITY[] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    return source->transform ? source->transform : IDENTITY;
}

/* The source that this area is best read from. */
static inline const hf_source *hf_source_for(const hf_source *source, hf_area area) {
    return source->nearby && hf_contains(source->nearby_area, area) ? source->nearby : source;
}

hf_source hf_source_of(const hdrfuse_image *image, hf_level level);
hf_source *hf_sources_of(hf_run *run, const hdrfuse_image *images, int count);

/* Forgets alpha that is full everywhere, so that such a picture is fused just as one without. */
void hf_drop_opaque_alpha(hf_run *run, hf_source *source);

/* Pixels x..x + n - 1 of row y as they lie, for n up to HF_SPAN_ROOM. Non-finite samples become
 * NaN. */
void hf_read_unmoved(const hf_source *source, int x, int y, int n, hf_channels channels,
                     hf_span *span);

/* Cb and Cr of a YUV image as they are stored: x, y and n count those samples. */
void hf_read_chroma(const hf_source *source, int x, int y, int n, hf_span *span);

/* Converts n pixels, whose samples lie at `from` in the bundle's order, to those of the channels.
 */
void hf_widen_bundle(const hf_format *format, const hf_bundle *bundle, const void *from,
                     hdrfuse_sample sample, hf_affine map, int n, float *const channels[]);

/* Starts fetching a span that will be read soon, if its row exists. Spans are too short for the
 * hardware to see a stream in them, and memory is slower than the kernels. */
void hf_prefetch_span_unmoved(const hf_source *source, int x, int y, int n, hf_channels channels);

/* The index-th of `count` rows spread over `height`; every row if count is the height. The steps
 * are uneven, so that no repeating pattern can hide between them. */
static inline int hf_sampled_row(int index, int count, int height) {
    if (count == height) /* which spares three divisions */
        return index;
    const int64_t top = (int64_t)index * height / count;
    const int64_t next = (int64_t)(index + 1) * height / count;
    return (int)(top + ((uint32_t)index * 2654435761U >> 16) % (next - top));
}

#endif
