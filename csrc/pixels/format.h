/* The shape of the caller's images. */
#ifndef HF_PIXELS_FORMAT_H
#define HF_PIXELS_FORMAT_H

#include "kernels/formats.h"

/* Channels 0..2 are the image's planes. */
enum { HF_ALPHA = 3, HF_MAX_CHANNELS = 4 };

static inline bool hf_has_channel(const hdrfuse_image *image, int channel) {
    if (channel == HF_ALPHA)
        return image->alpha.data != NULL;
    return channel == 0 || image->model != HDRFUSE_MODEL_GREY;
}

static inline const hdrfuse_plane *hf_channel(const hdrfuse_image *image, int channel) {
    return channel == HF_ALPHA ? &image->alpha : &image->planes[channel];
}

/* 1 along an axis where the channel is subsampled, else 0. */
static inline int hf_shift_x(const hdrfuse_image *image, int channel) {
    return image->model >= HDRFUSE_MODEL_YUV422 && (channel == 1 || channel == 2);
}

static inline int hf_shift_y(const hdrfuse_image *image, int channel) {
    return image->model == HDRFUSE_MODEL_YUV420 && hf_shift_x(image, channel);
}

/* A rectangle of pixels, which ends before `right` and `bottom`. */
typedef struct hf_area {
    int left, top, right, bottom;
} hf_area;

static inline bool hf_contains(hf_area outer, hf_area inner) {
    return inner.left >= outer.left && inner.top >= outer.top && inner.right <= outer.right &&
           inner.bottom <= outer.bottom;
}

/* What makes an image's rows run forward through memory, done in this order. */
typedef struct hf_turn {
    bool transposed, mirrored;
} hf_turn;

/* It leaves out a step after which subsampled chroma would not match its pixels. */
hf_turn hf_turn_of(const hdrfuse_image *image);
hdrfuse_image hf_as_it_lies(hdrfuse_image image, hf_turn turn);

/* Without the cells that are cut short, which would not be last after a turn. */
static inline hdrfuse_image hf_whole_cells(hdrfuse_image image, int side) {
    image.width -= image.width % side;
    image.height -= image.height % side;
    return image;
}

/* Channels that are interleaved in memory, and so are best converted together. */
typedef struct hf_bundle {
    hdrfuse_plane plane; /* of the channel that comes first */
    int slots;           /* samples from one pixel to the next, or 0 for any other stride */
    int used;            /* slots up to the last channel */
    int channels[HF_MAX_CHANNELS]; /* by slot; -1 for none */
    int left, top;                 /* the sample that the plane starts at: 0 but in a window */
} hf_bundle;

/* An image, with the quickest way in or out of it worked out. */
typedef struct hf_format {
    hdrfuse_image image;
    const hf_formats_kernels *kernels;
    hf_bundle bundles[HF_MAX_CHANNELS];
    int bundle_count;
    hf_rgb8 rgb8;                         /* its size is 0 for any other format */
    bool windowed;                        /* the bundles are of a copy, unlike the image's planes */
    hf_affine to_sample[HF_MAX_CHANNELS]; /* from our floats; the same throughout a bundle */
    hf_affine from_sample[HF_MAX_CHANNELS];
} hf_format;

/* A bundle that is to be written has no unused slots, since those bytes are not ours. */
hf_format hf_format_of(const hdrfuse_image *image, hf_level level, bool for_writing);

static inline bool hf_is_chroma(const hf_format *format, const hf_bundle *bundle) {
    return format->image.model >= HDRFUSE_MODEL_YUV444 && bundle->channels[0] % HF_ALPHA;
}

static inline bool hf_is_needed(const hf_format *format, const hf_bundle *bundle,
                                hf_channels wanted) {
    return wanted == HF_COLOUR || !hf_is_chroma(format, bundle);
}

static inline void *hf_address(const hdrfuse_plane *plane, int x, int y) {
    return (char *)plane->data + y * plane->row_stride + x * plane->pixel_stride;
}

static inline void *hf_bundle_at(const hf_bundle *bundle, int x, int y) {
    return hf_address(&bundle->plane, x - bundle->left, y - bundle->top);
}

/* Starts fetching them to the second-level cache. */
static inline void hf_prefetch_bytes(const char *first, ptrdiff_t size) {
    for (ptrdiff_t at = -(ptrdiff_t)((uintptr_t)first % HF_CACHE_LINE); at < size;
         at += HF_CACHE_LINE)
        __builtin_prefetch(first + at, 0, 2);
}

/* Copies n samples of `size` bytes between any two strides. */
void hf_copy_samples(void *to, ptrdiff_t to_stride, const void *from, ptrdiff_t from_stride,
                     int size, int n);

#endif
