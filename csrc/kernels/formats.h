/* Kernels between the caller's samples and floats. They touch no byte of the caller's beyond the
 * `n` samples or pixels. */
#ifndef HF_KERNELS_FORMATS_H
#define HF_KERNELS_FORMATS_H

#include "kernels/span.h"
#include "runtime/cpu.h"

/* value * gain + offset */
typedef struct hf_affine {
    float gain, offset;
} hf_affine;

/* Interleaved 8-bit colour, which has kernels of its own because most pictures are that. */
typedef struct hf_rgb8 {
    int size; /* 3, or 4 with alpha last */
    bool blue_first;
} hf_rgb8;

/* Makes `call` with FORMAT a constant equal to `format`. */
#define HF_WITH_CONSTANT_RGB8(format, call)                                                        \
    do {                                                                                           \
        if ((format).size == 3 && !(format).blue_first) {                                          \
            const hf_rgb8 FORMAT = {3, false};                                                     \
            call;                                                                                  \
        } else if ((format).size == 3) {                                                           \
            const hf_rgb8 FORMAT = {3, true};                                                      \
            call;                                                                                  \
        } else if (!(format).blue_first) {                                                         \
            const hf_rgb8 FORMAT = {4, false};                                                     \
            call;                                                                                  \
        } else {                                                                                   \
            const hf_rgb8 FORMAT = {4, true};                                                      \
            call;                                                                                  \
        }                                                                                          \
    } while (0)

typedef struct hf_formats_kernels {
    /* Consecutive samples. Floats are clipped to 0..1 on the caller's side, and on the way in a
     * non-finite one becomes NaN. */
    void (*widen)(float *to, const void *from, hdrfuse_sample sample, hf_affine map, int n);
    void (*narrow)(void *to, const float *from, hdrfuse_sample sample, hf_affine map, int n);

    /* Between `count` planes, 2 to 4, and n pixels of as many floats. */
    void (*deinterleave)(float *const planes[], const float *pixels, int count, int n);
    void (*interleave)(float *pixels, const float *const planes[], int count, int n);

    /* In place: y, cb and cr hold R, G and B on the other side. */
    void (*from_rgb)(hf_span *span, int n);
    void (*to_rgb)(hf_span *span, int n);

    void (*load_rgb8)(hf_span *to, const uint8_t *from, hf_rgb8 format, hf_channels channels,
                      int n);
    void (*store_rgb8)(uint8_t *to, const hf_span *from, hf_rgb8 format, int n);

    /* As `widen`, for the means of bytes 2i and 2i + 1 of both rows. */
    void (*widen_halved)(float *to, const uint8_t *upper, const uint8_t *lower, hf_affine map,
                         int n);

    /* Chroma subsampling: to[i] = from[i / 2], and to[i] = from[2i] + from[2i + 1]. */
    void (*repeat)(float *to, const float *from, int n);
    void (*add_pairs)(float *to, const float *from, int n);
} hf_formats_kernels;

HF_DECLARE_KERNELS(formats)

static inline int hf_sample_size(hdrfuse_sample sample) {
    return sample == HDRFUSE_U8 ? 1 : sample == HDRFUSE_U16 ? 2 : 4;
}

#endif
