#include "kernels/luma.h"

#include "kernels/vector.h"

HF_INLINE void read_group(float *to, const uint8_t *from, hf_rgb8 format) {
    vf thousandths[GROUP];
    v_load_luma_group(from, format.size, format.blue_first, thousandths);
    HF_UNROLL_FEW
    for (ptrdiff_t k = 0; k < GROUP; k++)
        v_store(to + k * LANES, thousandths[k] * (1 / 255.0f / 1000));
}

/* A row's last group overlaps the one before. */
HF_INLINE void read_as(hf_grid to, const uint8_t *from, ptrdiff_t stride, hf_rgb8 format) {
    const ptrdiff_t last = to.width - HF_WIDEST;
    for (int y = 0; y < to.height; y++) {
        const uint8_t *row = from + y * stride;
        for (ptrdiff_t x = 0; x < last; x += HF_WIDEST) {
            hf_prefetch(row + x * format.size + HF_FETCH_AHEAD);
            read_group(hf_row(to, y) + x, row + x * format.size, format);
        }
        read_group(hf_row(to, y) + last, row + last * format.size, format);
    }
}

static void read_luma(hf_grid to, const uint8_t *from, ptrdiff_t stride, hf_rgb8 format) {
    HF_WITH_CONSTANT_RGB8(format, read_as(to, from, stride, FORMAT));
}

HF_INLINE void round_group(uint8_t *levels, const uint8_t *from, hf_rgb8 format) {
    vf values[GROUP];
    v_load_luma_group(from, format.size, format.blue_first, values);
    HF_UNROLL_FEW
    for (ptrdiff_t k = 0; k < GROUP; k++)
        values[k] = values[k] * 0.001f + HF_LEVEL_NUDGE;
    v_store_u8_group(levels, values);
}

/* Counting runs some groups behind rounding, so that neither waits for the other. */
HF_INLINE void count_as(uint32_t tallies[HF_TALLIES][HF_LEVELS], const uint8_t *from,
                        const uint8_t *next, hf_rgb8 format, int n) {
    enum { LAG = 4 * HF_WIDEST };
    uint8_t levels[LAG];
    for (size_t x = 0; x < (size_t)n + LAG; x += HF_WIDEST) {
        if (x >= LAG)
            hf_tally_group(tallies, levels + x % LAG);
        if (x < (size_t)n) {
            hf_prefetch(next + x * format.size);
            round_group(levels + x % LAG, from + x * format.size, format);
        }
    }
}

static void count(uint32_t tallies[HF_TALLIES][HF_LEVELS], const uint8_t *from, const uint8_t *next,
                  hf_rgb8 format, int n) {
    HF_WITH_CONSTANT_RGB8(format, count_as(tallies, from, next, FORMAT, n));
}

HF_INLINE void load_planes(const hf_byte_pixels *from, int planes, ptrdiff_t at, vf thousandths[]) {
    HF_UNROLL_FEW
    for (ptrdiff_t k = 0; k < GROUP; k++, at += LANES)
        thousandths[k] = planes == 1 ? 1000 * v_load_u8(from->planes[0] + at)
                                     : 299 * v_load_u8(from->planes[0] + at) +
                                           587 * v_load_u8(from->planes[1] + at) +
                                           114 * v_load_u8(from->planes[2] + at);
}

HF_INLINE void columns_as(hf_columns to[2], hf_byte_pixels from, hf_rgb8 format, int planes,
                          const float edges[2], int n) {
    const vf low = v_set(edges[0]), high = v_set(edges[1]);
    for (ptrdiff_t x = 0; x < n; x += HF_WIDEST) {
        vf reached[2][GROUP] = {0};
        HF_UNROLL
        for (int y = 0; y < HF_CELL; y++) {
            vf luma[GROUP];
            if (format.size)
                v_load_luma_group(from.planes[0] + y * from.stride + x * format.size, format.size,
                                  format.blue_first, luma);
            else
                load_planes(&from, planes, y * from.stride + x, luma);
            HF_UNROLL_FEW
            for (int k = 0; k < GROUP; k++) {
                reached[0][k] += v_step(luma[k], low);
                reached[1][k] += v_step(luma[k], high);
            }
        }
        HF_UNROLL_FEW
        for (ptrdiff_t k = 0; k < GROUP; k++) {
            v_store(to[0].of + x + k * LANES, reached[0][k]);
            v_store(to[1].of + x + k * LANES, reached[1][k]);
        }
    }
}

static void count_columns(hf_columns to[2], const hf_byte_pixels *from, const float edges[2],
                          int n) {
    if (from->format.size)
        HF_WITH_CONSTANT_RGB8(from->format, columns_as(to, *from, FORMAT, 1, edges, n));
    else if (from->planes[1])
        columns_as(to, *from, (hf_rgb8){0}, 3, edges, n);
    else
        columns_as(to, *from, (hf_rgb8){0}, 1, edges, n);
}

const hf_luma_kernels HF_TABLE(luma) = {count_columns, read_luma, count};
