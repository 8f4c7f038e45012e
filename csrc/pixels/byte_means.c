#include "pixels/byte_means.h"

bool hf_has_byte_means(const hf_source *source) {
    const hf_format *format = &source->format;
    bool packed = true;
    for (int i = 0; i < format->bundle_count; i++)
        packed = packed && format->bundles[i].slots > 0;
    return packed && format->image.sample == HDRFUSE_U8;
}

void hf_read_byte_means(const hf_source *source, int x, int y, int side, int count,
                        hf_channels channels, hf_span *means) {
    const hf_format *format = &source->format;
    for (const hf_bundle *b = format->bundles; b < format->bundles + format->bundle_count; b++) {
        if (!hf_is_needed(format, b, channels))
            continue;
        const int first = b->channels[0];
        const int across = hf_shift_x(&format->image, first),
                  down = hf_shift_y(&format->image, first);
        const hf_byte_squares squares = {hf_bundle_at(b, x >> across, y >> down),
                                         b->plane.row_stride,
                                         b->slots,
                                         b->used,
                                         count,
                                         side >> across,
                                         side >> down};
        _Alignas(64) uint16_t sums[HF_MAX_CHANNELS * HF_SPAN_ROOM];
        source->shrink->add_squares(sums, &squares);
        hf_affine map = format->from_sample[first];
        map.gain /= (float)(squares.side * squares.height);
        hf_widen_bundle(format, b, sums, HDRFUSE_U16, map, count,
                        (float *const[]){means->y, means->cb, means->cr, means->cover});
    }
}
