#include "pixels/byte_means.h"

/* Of one channel whose samples are far apart, which are first copied together. */
static void add_scattered(const hf_source *source, hf_byte_squares squares, ptrdiff_t pixel_stride,
                          uint16_t *sums) {
    uint8_t rows[HF_CELL][HF_SPAN];
    const int step = HF_SPAN / squares.side;
    for (int done = 0; done < squares.count; done += step) {
        const hf_byte_squares packed = {
            (uint8_t *)rows, HF_SPAN,       1, 1, hf_min(step, squares.count - done),
            squares.side,    squares.height};
        for (int row = 0; row < squares.height; row++)
            hf_copy_samples(rows[row], 1,
                            squares.from + row * squares.row_stride +
                                pixel_stride * done * squares.side,
                            pixel_stride, 1, packed.count * squares.side);
        source->shrink->add_squares(sums + done, &packed);
    }
}

void hf_read_byte_means(const hf_source *source, int x, int y, int side, int row_step, int count,
                        hf_channels channels, hf_span *means) {
    const hf_format *format = &source->format;
    for (const hf_bundle *b = format->bundles; b < format->bundles + format->bundle_count; b++) {
        if (!hf_is_needed(format, b, channels))
            continue;
        const int first = b->channels[0];
        const int across = hf_shift_x(&format->image, first),
                  down = hf_shift_y(&format->image, first);
        const hf_byte_squares squares = {hf_bundle_at(b, x >> across, y >> down),
                                         b->plane.row_stride * row_step,
                                         b->slots,
                                         b->used,
                                         count,
                                         side >> across,
                                         side / row_step >> down};
        _Alignas(64) uint16_t sums[HF_MAX_CHANNELS * HF_SPAN_ROOM];
        if (b->slots)
            source->shrink->add_squares(sums, &squares);
        else
            add_scattered(source, squares, b->plane.pixel_stride, sums);
        hf_affine map = format->from_sample[first];
        map.gain /= (float)(squares.side * squares.height);
        hf_widen_bundle(format, b, sums, HDRFUSE_U16, map, count,
                        (float *const[]){means->y, means->cb, means->cr, means->cover});
    }
}

void hf_read_byte_luma(const hf_source *source, int x, int y, int side, int row_step, int count,
                       hf_span *means) {
    hf_read_byte_means(source, x, y, side, row_step, count, HF_LUMA_ONLY, means);
    if (source->format.image.model == HDRFUSE_MODEL_RGB)
        source->format.kernels->from_rgb(means, count);
}
