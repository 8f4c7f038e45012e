/* Describing the caller's pixels. */
#include "pixels/format.h"

hdrfuse_image hdrfuse_interleaved(void *data, int width, int height, ptrdiff_t row_stride,
                                  hdrfuse_layout layout, hdrfuse_sample sample) {
    static const struct {
        int count, slots[HF_MAX_CHANNELS];
    } layouts[] = {
        [HDRFUSE_LAYOUT_GREY] = {1, {0, -1, -1, -1}},
        [HDRFUSE_LAYOUT_GREY_ALPHA] = {2, {0, -1, -1, 1}},
        [HDRFUSE_LAYOUT_RGB] = {3, {0, 1, 2, -1}},
        [HDRFUSE_LAYOUT_RGBA] = {4, {0, 1, 2, 3}},
        [HDRFUSE_LAYOUT_BGR] = {3, {2, 1, 0, -1}},
        [HDRFUSE_LAYOUT_BGRA] = {4, {2, 1, 0, 3}},
    };
    hdrfuse_image image = {.width = width, .height = height, .sample = sample};
    if (!data || (unsigned)layout > HDRFUSE_LAYOUT_BGRA || width < 0 || width > HDRFUSE_MAX_SIDE)
        return image; /* without planes, which every function refuses */
    const ptrdiff_t size = hf_sample_size(sample);
    const ptrdiff_t pixel = size * layouts[layout].count;
    image.model = layouts[layout].count < 3 ? HDRFUSE_MODEL_GREY : HDRFUSE_MODEL_RGB;
    for (int channel = 0; channel < HF_MAX_CHANNELS; channel++) {
        const int slot = layouts[layout].slots[channel];
        if (slot >= 0)
            *(channel == HF_ALPHA ? &image.alpha : &image.planes[channel]) = (hdrfuse_plane){
                (char *)data + slot * size, row_stride ? row_stride : width * pixel, pixel};
    }
    return image;
}
