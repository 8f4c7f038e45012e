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

const hf_luma_kernels HF_TABLE(luma) = {read_luma, count};
