#include "pixels/format.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/reorder.h"

static hf_affine to_sample(const hdrfuse_image *image, int channel) {
    const bool chroma = image->model >= HDRFUSE_MODEL_YUV444 && (channel == 1 || channel == 2);
    if (image->sample == HDRFUSE_F32)
        return (hf_affine){1, chroma ? 0.5f : 0};
    const float level = image->sample == HDRFUSE_U8 ? 1 : 256;
    if (image->range == HDRFUSE_RANGE_LIMITED && channel != HF_ALPHA)
        return chroma ? (hf_affine){224 * level, 128 * level}
                      : (hf_affine){219 * level, 16 * level};
    return (hf_affine){256 * level - 1, chroma ? 128 * level : 0};
}

hf_turn hf_turn_of(const hdrfuse_image *image) {
    const hdrfuse_plane *plane = image->planes;
    const bool transposed = llabs(plane->row_stride) < llabs(plane->pixel_stride) &&
                            image->model != HDRFUSE_MODEL_YUV422;
    const bool backward = (transposed ? plane->row_stride : plane->pixel_stride) < 0;
    const bool odd = hf_shift_x(image, 1) && (transposed ? image->height : image->width) % 2;
    return (hf_turn){transposed, backward && !odd};
}

hdrfuse_image hf_as_it_lies(hdrfuse_image image, hf_turn turn) {
    if (turn.transposed) {
        const int width = image.width;
        image.width = image.height;
        image.height = width;
    }
    for (int channel = 0; channel < HF_MAX_CHANNELS; channel++) {
        hdrfuse_plane *plane = channel == HF_ALPHA ? &image.alpha : &image.planes[channel];
        if (!hf_has_channel(&image, channel))
            continue;
        if (turn.transposed)
            *plane = hf_transposed(*plane);
        if (turn.mirrored)
            *plane = hf_mirrored(*plane, image.width >> hf_shift_x(&image, channel));
    }
    return image;
}

/* Adds one bundle of the channels first..last, if they are interleaved. */
static bool bundle_together(hf_format *format, int first, int last, bool for_writing) {
    const hdrfuse_image *image = &format->image;
    const uintptr_t size = hf_sample_size(image->sample);
    hf_bundle bundle = {*hf_channel(image, first), .channels = {-1, -1, -1, -1}};
    const uintptr_t pixel = (uintptr_t)bundle.plane.pixel_stride;
    if (pixel % size || pixel / size > HF_MAX_CHANNELS)
        return false;
    for (int channel = first; channel <= last; channel++) {
        const hdrfuse_plane *plane = hf_channel(image, channel);
        if (hf_has_channel(image, channel) && (uintptr_t)plane->data < (uintptr_t)bundle.plane.data)
            bundle.plane.data = plane->data;
    }
    int count = 0;
    for (int channel = first; channel <= last; channel++) {
        const hdrfuse_plane *plane = hf_channel(image, channel);
        if (!hf_has_channel(image, channel))
            continue;
        const uintptr_t offset = (uintptr_t)plane->data - (uintptr_t)bundle.plane.data;
        if (plane->row_stride != bundle.plane.row_stride ||
            plane->pixel_stride != bundle.plane.pixel_stride || offset >= pixel || offset % size ||
            bundle.channels[offset / size] >= 0)
            return false;
        bundle.channels[offset / size] = channel;
        bundle.used = hf_max(bundle.used, (int)(offset / size) + 1);
        count++;
    }
    bundle.slots = (int)(pixel / size);
    if (for_writing && count < bundle.slots)
        return false;
    format->bundles[format->bundle_count++] = bundle;
    return true;
}

static void add_bundles(hf_format *format, int first, int last, bool for_writing) {
    if (hf_has_channel(&format->image, first) && bundle_together(format, first, last, for_writing))
        return;
    for (int channel = first; channel <= last; channel++) {
        const hdrfuse_plane *plane = hf_channel(&format->image, channel);
        if (hf_has_channel(&format->image, channel) &&
            !bundle_together(format, channel, channel, for_writing))
            format->bundles[format->bundle_count++] = (hf_bundle){*plane, 0, 1, {channel}};
    }
}

static hf_rgb8 as_rgb8(const hf_format *format) {
    const hf_bundle *bundle = &format->bundles[0];
    const bool fits =
        format->image.model == HDRFUSE_MODEL_RGB && format->image.sample == HDRFUSE_U8 &&
        format->bundle_count == 1 && bundle->used == bundle->slots && bundle->channels[1] == 1 &&
        bundle->channels[0] + bundle->channels[2] == 2 && bundle->channels[0] % 2 == 0;
    return (hf_rgb8){fits ? bundle->slots : 0, bundle->channels[0] == 2};
}

hf_format hf_format_of(const hdrfuse_image *image, hf_level level, bool for_writing) {
    hf_format format = {.image = *image, .kernels = hf_formats(level)};
    for (int channel = 0; channel < HF_MAX_CHANNELS; channel++) {
        const hf_affine map = format.to_sample[channel] = to_sample(image, channel);
        format.from_sample[channel] = (hf_affine){1 / map.gain, -map.offset * (1 / map.gain)};
    }
    if (image->model <= HDRFUSE_MODEL_RGB && image->range == HDRFUSE_RANGE_FULL) {
        add_bundles(&format, 0, HF_ALPHA, for_writing);
    } else {
        add_bundles(&format, 0, 0, for_writing);
        add_bundles(&format, 1, 2, for_writing);
        add_bundles(&format, HF_ALPHA, HF_ALPHA, for_writing);
    }
    format.rgb8 = as_rgb8(&format);
    return format;
}

/* A constant size makes each copy a single move. */
static inline void copy_each(char *to, ptrdiff_t to_stride, const char *from, ptrdiff_t from_stride,
                             size_t size, int n) {
#pragma GCC unroll 4
    for (int i = 0; i < n; i++)
        memcpy(to + i * to_stride, from + i * from_stride, size);
}

void hf_copy_samples(void *to, ptrdiff_t to_stride, const void *from, ptrdiff_t from_stride,
                     int size, int n) {
    if (to_stride == size && from_stride == size)
        memcpy(to, from, (size_t)n * size);
    else if (size == 1)
        copy_each(to, to_stride, from, from_stride, 1, n);
    else if (size == 2)
        copy_each(to, to_stride, from, from_stride, 2, n);
    else
        copy_each(to, to_stride, from, from_stride, 4, n);
}
