#include "kernels/rows.h"

#include "kernels/vector.h"

static void copy(float *to, const float *from, int n) {
    for (int x = 0; x < n; x += LANES)
        v_store(to + x, v_load(from + x));
}

static void mix(float *to, const float *a, float ka, const float *b, float kb, int n) {
    for (int x = 0; x < n; x += LANES)
        v_store(to + x, v_load(a + x) * ka + v_load(b + x) * kb);
}

static void sum_grids(hf_grid to, const hf_grid *grids, int count, float scale, float offset,
                      int top, int bottom) {
    for (int y = top; y < bottom; y++)
        for (int x = 0; x < to.width; x += LANES) {
            vf total = v_set(offset);
            for (int i = 0; i < count; i++)
                total += scale * v_load(hf_row(grids[i], y) + x);
            v_store(hf_row(to, y) + x, total);
        }
}

static void clip(float *row, float low, float high, int n) {
    for (int x = 0; x < n; x += LANES)
        v_store(row + x, v_clamp(v_load(row + x), low, high));
}

static float sum(const float *row, int n) {
    vf sums = v_set(0);
    int x = 0;
    for (; x + LANES <= n; x += LANES)
        sums += v_load(row + x);
    for (int round = 0; round < LANE_BITS; round++)
        sums = v_add_pairs(sums, sums);
    float lanes[LANES];
    v_store(lanes, sums);
    for (; x < n; x++)
        lanes[0] += row[x];
    return lanes[0];
}

static bool all_ones(const float *row, int n) {
    int others = 0;
    for (int x = 0; x < n; x++)
        others |= row[x] != 1;
    return !others;
}

HF_INLINE void add_down(float *to, const float *rows, ptrdiff_t stride, int height, bool counting,
                        float edge, int n) {
    for (int x = 0; x < n; x += LANES) {
        vf total = v_set(0);
        for (int y = 0; y < height; y++) {
            const vf value = v_load(rows + y * stride + x);
            total += counting ? v_step(value, v_set(edge)) : value;
        }
        v_store(to + x, total);
    }
}

static void sum_columns(float *to, const float *rows, ptrdiff_t stride, int height, int n) {
    if (height == HF_CELL)
        add_down(to, rows, stride, HF_CELL, false, 0, n);
    else
        add_down(to, rows, stride, height, false, 0, n);
}

static void count_columns(float *to, const float *rows, ptrdiff_t stride, int height, float edge,
                          int n) {
    if (height == HF_CELL)
        add_down(to, rows, stride, HF_CELL, true, edge, n);
    else
        add_down(to, rows, stride, height, true, edge, n);
}

static void reduce(float *to, const float *from, float scale, int n) {
    for (int cell = 0; cell < n; cell += LANES) {
        vf parts[HF_CELL];
        HF_UNROLL
        for (int i = 0; i < HF_CELL; i++, from += LANES)
            parts[i] = v_load(from);
        v_store(to + cell, v_add_eights(parts) * scale);
    }
}

static void halve(float *to, const float *upper, const float *lower, int n) {
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        const vf left = v_load(upper + 2 * i) + v_load(lower + 2 * i);
        const vf right = v_load(upper + 2 * i + LANES) + v_load(lower + 2 * i + LANES);
        v_store(to + i, v_add_pairs(left, right) * 0.25f);
    }
}

static void enlarge(float *to, const float *cells, int n) {
    for (int x = 0; x < n; x += LANES)
        v_store(to + x, v_enlarge(cells, x));
}

const hf_rows_kernels HF_TABLE(rows) = {
    copy, mix, sum_grids, clip, sum, all_ones, sum_columns, count_columns, reduce, halve, enlarge,
};
