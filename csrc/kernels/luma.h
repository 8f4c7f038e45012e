/* The luminance of 8-bit pixels, for stages that have no use for a span. They touch no
 * byte beyond the pixels, and ignore a fourth channel. */
#ifndef HF_KERNELS_LUMA_H
#define HF_KERNELS_LUMA_H

#include "kernels/formats.h"
#include "kernels/grid_type.h"

/* Luminance from 8-bit RGB falls on thousandths of a level; this makes every half round up. */
#define HF_LEVEL_NUDGE 2e-4f

/* Neighbours often share a level, and an increment must wait for the last one of its counter. So
 * pixels take turns among several histograms. */
enum { HF_LEVELS = 256, HF_TALLIES = 4 };

/* A value for each column of a span, with room to pad it to whole vectors of cells. */
typedef struct hf_columns {
    _Alignas(64) float of[HF_SPAN + HF_CELL * HF_WIDEST];
} hf_columns;

/* Rows of interleaved colour or, if its size is 0, planes of R, G and B or of luminance alone. */
typedef struct hf_byte_pixels {
    const uint8_t *planes[3]; /* NULL where there are no more */
    ptrdiff_t stride;
    hf_rgb8 format;
} hf_byte_pixels;

typedef struct hf_luma_kernels {
    /* How many of HF_CELL pixels reach each edge, in thousandths of a level, down each of n
     * columns. n is a multiple of HF_WIDEST. */
    void (*count_columns)(hf_columns to[2], const hf_byte_pixels *from, const float edges[2],
                          int n);

    /* Fills a grid that is at least HF_WIDEST wide, from rows that are `stride` bytes apart. */
    void (*read)(hf_grid to, const uint8_t *from, ptrdiff_t stride, hf_rgb8 format);

    /* Counts the levels of n pixels, a multiple of HF_WIDEST, and fetches as many at `next`. */
    void (*count)(uint32_t tallies[HF_TALLIES][HF_LEVELS], const uint8_t *from, const uint8_t *next,
                  hf_rgb8 format, int n);
} hf_luma_kernels;

HF_DECLARE_KERNELS(luma)

static inline void hf_tally_group(uint32_t tallies[HF_TALLIES][HF_LEVELS],
                                  const uint8_t levels[HF_WIDEST]) {
    for (int i = 0; i < HF_WIDEST; i++)
        tallies[i % HF_TALLIES][levels[i]]++;
}

#endif
