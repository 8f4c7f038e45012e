#include "kernels/align.h"

#include <math.h>

#include "kernels/vector_curve.h"

enum { SIDE = HF_SEARCH_SIDE };

static const float SLIGHT_TURN = 0.03f; /* a quarter of a pixel at the ends of a run */

/* The whole part of x, held to 0..last even if x is NaN. */
HF_INLINE vf index_of(vf x, int last) { return v_truncate(v_clamp(x, 0, (float)last)); }

static void follow_curve(hf_window *window, const hf_curve *curve) {
    for (int y = 0; y < window->height; y++)
        for (int x = 0; x < window->width; x += LANES)
            v_store(&window->rows[y][x], v_follow(curve, v_load(&window->rows[y][x])));
}

/* Down each column of SIDE rows, the sums of the values and of their squares. */
static void sum_columns(const hf_window *area, int top, float *sums, float *squares) {
    for (int x = 0; x < HF_WINDOW_SIDE; x += LANES) {
        vf sum = v_set(0), square = v_set(0);
        for (int y = top; y < top + SIDE; y++) {
            const vf value = v_load(&area->rows[y][x]);
            sum += value;
            square += value * value;
        }
        v_store(sums + x, sum);
        v_store(squares + x, square);
    }
}

static void correlate(float scores[HF_SHIFTS][HF_SHIFTS], const hf_window *patch,
                      const hf_window *area) {
    for (int top = 0; top < HF_SHIFTS; top++) {
        float sums[HF_WINDOW_SIDE], squares[HF_WINDOW_SIDE];
        sum_columns(area, top, sums, squares);
        for (int left = 0; left < HF_SHIFTS; left += LANES) {
            vf product = v_set(0), sum = v_set(0), square = v_set(0);
            for (int x = 0; x < SIDE; x++) {
                vf column = v_set(0);
                HF_UNROLL
                for (int y = 0; y < SIDE; y++)
                    column += v_load(&area->rows[top + y][left + x]) * patch->rows[y][x];
                product += column;
                sum += v_load(sums + left + x);
                square += v_load(squares + left + x);
            }
            /* The excess outweighs the rounding of the difference where the area is flat. */
            const vf energy = square * (1 + 4e-6f) - sum * sum * (1.0f / (SIDE * SIDE)) + 1e-9f;
            v_store(&scores[top][left], product * v_rsqrt(energy));
        }
    }
}

/* Where a patch is hardly turned, a run of its pixels lies between the same two rows of the area,
 * or near enough to extrapolate. That needs no gathers. */
static void resample_runs(hf_window *patch, const hf_window *area, hf_placement at) {
    const float middle = (HF_WIDEST - 1) / 2.0f;
    for (int y = 0; y < patch->height; y++)
        for (int left = 0; left < patch->width; left += HF_WIDEST) {
            const float u = at.origin[0] + (float)y * at.down[0] + (float)left * at.right[0];
            const float v = at.origin[1] + (float)y * at.down[1] + (float)left * at.right[1];
            const float reach = hf_clampf((float)(patch->width - 1 - left) / 2, 0, middle);
            const int column = (int)hf_clampf(u + reach * (at.right[0] - 1), 0, HF_WINDOW_SIDE - 1);
            const int row = (int)hf_clampf(v + reach * at.right[1], 0, (float)(area->height - 2));
            const float *upper = (const float *)area->rows + row * HF_WINDOW_SIDE + column,
                        *lower = upper + HF_WINDOW_SIDE;
            for (int x = 0; x < HF_WIDEST; x += LANES) {
                const vf along = v_lanes() + (float)x,
                         part = along * (at.right[0] - 1) + (u - (float)column);
                const vf a = v_load(upper + x) + part * (v_load(upper + x + 1) - v_load(upper + x));
                const vf b = v_load(lower + x) + part * (v_load(lower + x + 1) - v_load(lower + x));
                v_store(&patch->rows[y][left + x],
                        a + (along * at.right[1] + (v - (float)row)) * (b - a));
            }
        }
}

static void resample(hf_window *patch, const hf_window *area, const hf_placement *placement) {
    const hf_placement at = *placement;
    if (fabsf(at.right[0] - 1) < SLIGHT_TURN && fabsf(at.right[1]) < SLIGHT_TURN &&
        area->height < HF_WINDOW_SIDE) {
        resample_runs(patch, area, at);
        return;
    }
    const float *upper = (const float *)area->rows, *lower = upper + HF_WINDOW_SIDE;
    for (int y = 0; y < patch->height; y++)
        for (int x = 0; x < patch->width; x += LANES) {
            const vf along = v_lanes() + (float)x;
            const vf u = along * at.right[0] + (at.origin[0] + (float)y * at.down[0]);
            const vf v = along * at.right[1] + (at.origin[1] + (float)y * at.down[1]);
            const vf column = index_of(u, area->width - 2), row = index_of(v, area->height - 2);
            const vf index = row * (float)HF_WINDOW_SIDE + column;
            const vf a = v_between(upper, index, u - column),
                     b = v_between(lower, index, u - column);
            v_store(&patch->rows[y][x], a + (v - row) * (b - a));
        }
}

/* The value and slopes of a cubic B-spline through pixel (x + 1, y + 1), which calms noise. Values
 * are taken from the middle pixel's, lest their squares swamp their differences. */
HF_INLINE void describe(const hf_window *patch, int x, int y, vf features[3]) {
    vf smooth[3], slope[3];
    HF_UNROLL
    for (int i = 0; i < 3; i++) {
        const float *row = &patch->rows[y + i][x];
        smooth[i] = v_load(row) + v_load(row + 1) * 4 + v_load(row + 2);
        slope[i] = v_load(row + 2) - v_load(row);
    }
    features[0] = (smooth[0] + smooth[1] * 4 + smooth[2]) * (1 / 36.0f) -
                  patch->rows[patch->height / 2][patch->width / 2];
    features[1] = (slope[0] + slope[1] * 4 + slope[2]) * (1 / 12.0f);
    features[2] = (smooth[2] - smooth[0]) * (1 / 12.0f);
}

HF_INLINE double add_lanes(vf x) {
    float lanes[LANES];
    HF_UNROLL
    for (int round = 0; round < LANE_BITS; round++)
        x = v_add_pairs(x, x);
    v_store(lanes, x);
    return lanes[0];
}

static void moments(double sums[HF_MOMENTS][HF_MOMENTS], const hf_window *a, const hf_window *b) {
    const int width = a->width - 2, height = a->height - 2;
    vf totals[HF_MOMENTS] = {0}, products[HF_MOMENTS][HF_MOMENTS] = {0};
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x += LANES) {
            vf features[HF_MOMENTS];
            describe(a, x, y, features);
            describe(b, x, y, features + 3);
            HF_UNROLL
            for (int i = 0; i < HF_MOMENTS; i++) {
                totals[i] += features[i];
                HF_UNROLL
                for (int j = 0; j <= i; j++)
                    products[i][j] += features[i] * features[j];
            }
        }
    double total[HF_MOMENTS];
    for (int i = 0; i < HF_MOMENTS; i++) {
        total[i] = add_lanes(totals[i]);
        for (int j = 0; j <= i; j++)
            sums[i][j] = sums[j][i] =
                add_lanes(products[i][j]) - total[i] * total[j] / (width * height);
    }
}

const hf_align_kernels HF_TABLE(align) = {follow_curve, correlate, resample, moments};
