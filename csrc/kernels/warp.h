/* Cubic interpolation, one axis at a time. Cover is the least of the taps, so that no transparent
 * pixel shows. A kernel may read and write up to HF_WIDEST - 1 samples past those that it is given.
 */
#ifndef HF_KERNELS_WARP_H
#define HF_KERNELS_WARP_H

#include <math.h>

#include "kernels/formats.h"

enum {
    HF_TAPS = 4,
    HF_LINE_ROOM = 2 * HF_SPAN,
    /* The hardware cannot foresee a slanted path, so rows this far down are asked for. */
    HF_PREFETCH_ROWS = 4
};

/* The frame along a slanted line: Y, Cb, Cr and cover at each of the columns that it crosses. */
typedef struct hf_line {
    _Alignas(64) float channels[4][HF_LINE_ROOM];
} hf_line;

/* Sample i lies phase + i * step past its second tap, with 0 <= phase <= 1 and |step| <= 1. */
typedef struct hf_samples {
    int to, n; /* where the first goes, and how many there are */
    float phase, step;
    int first, end; /* the channels of Y, Cb and Cr that are wanted */
    bool alpha;
} hf_samples;

/* Samples first..end - 1, whose taps are all `shift` on from sample 0's. */
typedef struct hf_stretch {
    int first, end, shift;
    float boundary, length; /* where this stretch ends, and the length of a whole one */
} hf_stretch;

static inline int hf_stretch_end(const hf_samples *samples, float boundary) {
    return boundary < (float)(samples->n - 1) ? (int)boundary + 1 : samples->n;
}

static inline hf_stretch hf_first_stretch(const hf_samples *samples) {
    const float length = 1 / (fabsf(samples->step) + 1e-9f);
    const float boundary = (samples->step < 0 ? samples->phase : 1 - samples->phase) * length;
    return (hf_stretch){0, hf_stretch_end(samples, boundary), 0, boundary, length};
}

/* After the last, `first` is the number of samples. */
static inline hf_stretch hf_next_stretch(const hf_samples *samples, hf_stretch last) {
    const float boundary = last.boundary + last.length;
    return (hf_stretch){last.end, hf_stretch_end(samples, boundary),
                        last.shift + (samples->step < 0 ? -1 : 1), boundary, last.length};
}

/* One channel of integers, alone or alternating with another. */
typedef struct hf_plain_channel {
    int channel;
    hdrfuse_sample sample;
    int slots; /* 1, or 2 for bytes; the byte after the last is read too */
    hf_affine map;
    ptrdiff_t row_stride;
} hf_plain_channel;

typedef struct hf_warp_kernels {
    /* One stretch, between four rows that each begin it at their offset. It reads only
     * hf_padded(n). */
    void (*down)(hf_line *line, const hf_span *const rows[HF_TAPS], const int offsets[HF_TAPS],
                 const hf_samples *samples, const hf_stretch *stretch);

    /* Between the rows of a frame, in which sample 0's second tap is at `pixel`. */
    void (*down_rgb8)(hf_line *line, const uint8_t *pixel, ptrdiff_t row_stride, hf_rgb8 format,
                      const hf_samples *samples);

    void (*down_plain)(hf_line *line, const uint8_t *pixel, const hf_plain_channel *plane,
                       const hf_samples *samples);

    /* Along the line, in which sample i's second tap is at column `from` + i, before any shift. */
    void (*along)(hf_span *span, const hf_line *line, int from, const hf_samples *samples);
} hf_warp_kernels;

HF_DECLARE_KERNELS(warp)

#endif
