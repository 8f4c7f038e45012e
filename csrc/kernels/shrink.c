#include "kernels/shrink.h"

#include "kernels/vector.h"

HF_INLINE void add_rows(uint16_t *restrict sums, const uint8_t *restrict from, ptrdiff_t row_stride,
                        int height, int n) {
    for (int x = 0; x < n; x++) {
        uint16_t sum = 0;
        for (int y = 0; y < height; y++)
            sum += from[y * row_stride + x];
        sums[x] = sum;
    }
}

static void add_bytes(uint16_t *sums, const uint8_t *from, ptrdiff_t row_stride, int height,
                      int n) {
    enum { CACHE_LINE = 64 };
    for (int y = 0; y < height; y++)
        for (int x = 0; x < n; x += CACHE_LINE)
            hf_prefetch(from + y * row_stride + n + x);
    if (height == 8)
        add_rows(sums, from, row_stride, 8, n);
    else if (height == 4)
        add_rows(sums, from, row_stride, 4, n);
    else if (height == 2)
        add_rows(sums, from, row_stride, 2, n);
    else
        add_rows(sums, from, row_stride, 1, n);
}

static void add_across(float *columns, int side, int n) {
    for (; side > 1; side /= 2)
        for (int x = 0; x < n * side; x += 2 * LANES)
            v_store(columns + x / 2, v_add_pairs(v_load(columns + x), v_load(columns + x + LANES)));
}

static void average(hf_span *means, int start, const hf_span *rows, int height, int side,
                    int width) {
    const int n = hf_div_up(width, side), room = hf_padded(n) * side;
    hf_span sums;
    float *const channels[] = {sums.y, sums.cb, sums.cr, sums.cover};
    for (int x = 0; x < width; x += LANES) {
        vf total[4] = {0};
        for (const hf_span *row = rows; row < rows + height; row++) {
            const vf cover = row->opaque ? v_set(1) : v_load(row->cover + x);
            total[0] += cover * v_load(row->y + x);
            total[1] += cover * v_load(row->cb + x);
            total[2] += cover * v_load(row->cr + x);
            total[3] += cover;
        }
        HF_UNROLL
        for (int c = 0; c < 4; c++)
            v_store(channels[c] + x, total[c]);
    }
    for (int c = 0; c < 4; c++) {
        memset(channels[c] + width, 0, (room - width) * sizeof(float));
        add_across(channels[c], side, hf_padded(n));
    }
    for (int x = 0; x < n; x += LANES) {
        const vf cover = v_load(sums.cover + x), share = 1 / v_max(cover, v_set(1e-9f));
        const vf columns =
            v_clamp((float)width - (v_lanes() + (float)x) * (float)side, 1, (float)side);
        v_store(means->y + start + x, v_load(sums.y + x) * share);
        v_store(means->cb + start + x, v_load(sums.cb + x) * share);
        v_store(means->cr + start + x, v_load(sums.cr + x) * share);
        v_store(means->cover + start + x, cover / (columns * (float)height));
    }
}

static void round_to(float *row, float steps, int n) {
    for (int x = 0; x < n; x += LANES) {
        const vf whole = v_truncate(v_clamp(v_load(row + x), -1, 2) * steps + (steps + 0.5f));
        v_store(row + x, (whole - steps) * (1 / steps));
    }
}

const hf_shrink_kernels HF_TABLE(shrink) = {average, add_bytes, add_across, round_to};
