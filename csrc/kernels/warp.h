/* Cubic interpolation along a path through a frame, one axis at a time: down each column to the
 * path, and then along the line that this gives. That is 4 + 4 taps in place of 16, and since they
 * are consecutive in memory, nothing is gathered.
 *
 * Cover is the least of the taps, so that no transparent pixel shows. */
#ifndef HF_KERNELS_WARP_H
#define HF_KERNELS_WARP_H

#include "kernels/formats.h"
#include "kernels/path.h"

/* The frame along a path, and along the same path one row lower: Y, Cb, Cr and cover at each column
 * from `left` on. */
typedef struct hf_line {
    _Alignas(64) float channels[2][4][2 * HF_SPAN];
    int left;
} hf_line;

/* Which channels are wanted, and of how many of those two rows. The second shares the first's
 * weights and three of its taps. */
typedef struct hf_wanted {
    int rows;
    bool luma, chroma, alpha;
} hf_wanted;

/* The same for all planes of one call, but for `first`. */
typedef struct hf_planes {
    const uint8_t *first[2]; /* the sample at (left, top); the second plane is Cr's */
    int left, top;
    ptrdiff_t row_stride;
    hdrfuse_sample sample;
    int slots; /* samples from one pixel to the next: 1, or 2 for bytes */
    hf_affine map;
} hf_planes;

/* Each may read and write up to HF_WIDEST - 1 samples past those of its pieces. */
typedef struct hf_warp_kernels {
    /* Of 8-bit colour, as one plane of pixels. */
    void (*down_rgb8)(hf_line *line, const hf_pieces *pieces, const hf_planes *pixels,
                      hf_rgb8 format, hf_wanted wanted);

    /* To the line's Y, its Cb and Cr, or its cover, which must be floats. */
    void (*down)(hf_line *line, int channel, int rows, const hf_pieces *pieces,
                 const hf_planes *planes);

    /* The path's first pixel is each span's `start`. */
    void (*along)(hf_span *const spans[2], int start, const hf_pieces *pieces, const hf_line *line,
                  hf_wanted wanted);
} hf_warp_kernels;

HF_DECLARE_KERNELS(warp)

#endif
