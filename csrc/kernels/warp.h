/* Cubic interpolation, one axis at a time. Each call does a run of `n` samples that all lie between
 * the same two of four taps. Cover is the least of the taps, so that no transparent pixel shows. */
#ifndef HF_KERNELS_WARP_H
#define HF_KERNELS_WARP_H

#include "kernels/formats.h"

enum { HF_TAPS = 4, HF_LINE_ROOM = 2 * HF_SPAN };

/* The frame along a slanted line: Y, Cb, Cr and cover at each of the columns that it crosses. */
typedef struct hf_line {
    _Alignas(64) float channels[4][HF_LINE_ROOM];
} hf_line;

typedef struct hf_tap_run {
    int to, n;         /* where the first sample goes, and how many there are */
    float phase, step; /* sample i lies phase + i * step past the second tap, which is in 0..1 */
    hf_channels channels;
    bool alpha;
} hf_tap_run;

typedef struct hf_warp_kernels {
    /* Between rows, each from its offset on. These read and write hf_padded(n) samples. */
    void (*down)(hf_line *line, const hf_span *const rows[HF_TAPS], const int offsets[HF_TAPS],
                 const hf_tap_run *run);
    /* rows[HF_TAPS] is only prefetched. */
    void (*down_rgb8)(hf_line *line, const uint8_t *const rows[HF_TAPS + 1], hf_rgb8 format,
                      const hf_tap_run *run);

    /* Along the line, with the first sample's taps at column `from` on. It may spoil the span
     * after the run. */
    void (*along)(hf_span *span, const hf_line *line, int from, const hf_tap_run *run);
} hf_warp_kernels;

HF_DECLARE_KERNELS(warp)

#endif
