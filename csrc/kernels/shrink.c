#include "kernels/shrink.h"

#include "kernels/vector.h"

/* Compilers make good vectors of this, once n is a constant. */
HF_INLINE void add_down(uint16_t *restrict sums, const uint8_t *restrict from, ptrdiff_t stride,
                        int height, int n) {
    for (int x = 0; x < n; x++) {
        uint16_t sum = 0;
        HF_UNROLL
        for (int y = 0; y < height; y++)
            sum += from[y * stride + x];
        sums[x] = sum;
    }
}

/* The sums of a pixel's bytes. Past its last are the next pixel's, which the next square writes
 * over. */
typedef uint16_t slot_sums __attribute__((vector_size(4 * sizeof(uint16_t))));

HF_INLINE void add_squares_of(uint16_t *restrict sums, hf_byte_squares s, int side, int height) {
    enum { SQUARES = 32, RUN = HF_CACHE_LINE / 2 };
    const ptrdiff_t size = s.slots, square = side * size;
    for (ptrdiff_t left = (s.count - 1) * square + (side - 1) * size + s.used; left > 0;
         left -= SQUARES * square) {
        _Alignas(64) uint16_t columns[SQUARES * HF_CELL * 4 + 4];
        const int bytes = hf_min((int)left, SQUARES * (int)square);
        int x = 0;
        for (; x + 2 * RUN <= bytes; x += 2 * RUN) {
            HF_UNROLL
            for (int y = 0; y < height; y++) /* the next row of squares */
                hf_prefetch(s.from + (height + y) * s.row_stride + x);
            add_down(columns + x, s.from + x, s.row_stride, height, RUN);
            add_down(columns + x + RUN, s.from + x + RUN, s.row_stride, height, RUN);
        }
        add_down(columns + x, s.from + x, s.row_stride, height, bytes - x);
        for (x = 0; x < bytes; x += (int)square, sums += size) {
            slot_sums total = {0};
            HF_UNROLL
            for (int i = 0; i < side; i++) {
                slot_sums pixel;
                memcpy(&pixel, columns + x + i * size, sizeof pixel);
                total += pixel;
            }
            memcpy(sums, &total, sizeof total);
        }
        s.from += SQUARES * square;
    }
}

static void add_squares(uint16_t *sums, const hf_byte_squares *squares) {
    const hf_byte_squares s = *squares;
    if (s.side == 8 && s.height == 8)
        add_squares_of(sums, s, 8, 8);
    else if (s.side == 8 && s.height == 4)
        add_squares_of(sums, s, 8, 4);
    else if (s.side == 4 && s.height == 4)
        add_squares_of(sums, s, 4, 4);
    else if (s.side == 2 && s.height == 2)
        add_squares_of(sums, s, 2, 2);
    else
        add_squares_of(sums, s, s.side, s.height);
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
        v_add_across(channels[c], side, hf_padded(n));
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

const hf_shrink_kernels HF_TABLE(shrink) = {average, add_squares, round_to};
