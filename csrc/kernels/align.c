#include "kernels/align.h"

#include <math.h>

#include "kernels/vector_curve.h"

enum { SIDE = HF_SEARCH_SIDE, TOPS = 4 };
enum { SUMS = 2 * HF_WIDEST }; /* room for the moments, in whole vectors */

static const float SLIGHT_TURN = 0.03f; /* a quarter of a pixel at the ends of a run */

/* The whole part of x, held to 0..last even if x is NaN. */
HF_INLINE vf index_of(vf x, int last) { return v_truncate(v_clamp(x, 0, (float)last)); }

static void average(hf_span *rows, int height, int side, int n) {
    float *sums = rows->y;
    const float share = 1 / (float)(height * side);
    for (int x = 0; side > 1 && x < n * side; x += 2 * LANES) {
        vf left = v_set(0), right = left;
        for (int y = 0; y < height; y++) {
            left += v_load(rows[y].y + x);
            right += v_load(rows[y].y + x + LANES);
        }
        v_store(sums + x / 2, v_add_pairs(left, right) * share);
    }
    v_add_across(sums, side / 2, n);
}

static void follow_curve(hf_window *window, const hf_curve *curve) {
    for (int y = 0; y < window->height; y++)
        for (int x = 0; x < window->width; x += LANES)
            v_store(&window->rows[y][x], v_follow(curve, v_load(&window->rows[y][x])));
}

/* Along a row of the area, a run's sum and its sum of squares. */
HF_INLINE void sum_run(const float *run, vf *sum, vf *square) {
    *sum = *square = v_set(0);
    HF_UNROLL
    for (int x = 0; x < SIDE; x++) {
        *sum += v_load(run + x);
        *square += v_load(run + x) * v_load(run + x);
    }
}

/* For TOPS shifts below each other, which share most of what they load. */
HF_INLINE void multiply(const hf_window *patch, const hf_window *area, int left, int top,
                        vf products[TOPS]) {
    for (int x = 0; x < SIDE; x++) {
        vf column[SIDE + TOPS - 1];
        HF_UNROLL
        for (int y = 0; y < SIDE + TOPS - 1; y++)
            column[y] = v_load(&area->rows[top + y][left + x]);
        HF_UNROLL
        for (int y = 0; y < SIDE; y++) {
            HF_UNROLL
            for (int i = 0; i < TOPS; i++)
                products[i] += column[y + i] * patch->rows[y][x];
        }
    }
}

static void correlate(float scores[HF_SHIFTS][HF_SHIFTS], const hf_window *patch,
                      const hf_window *area) {
    for (int left = 0; left < HF_SHIFTS; left += LANES) {
        vf sums[HF_SHIFTS + SIDE - 1], squares[HF_SHIFTS + SIDE - 1];
        for (int y = 0; y < HF_SHIFTS + SIDE - 1; y++)
            sum_run(&area->rows[y][left], &sums[y], &squares[y]);
        for (int top = 0; top < HF_SHIFTS; top += TOPS) {
            vf products[TOPS] = {0};
            multiply(patch, area, left, top, products);
            HF_UNROLL
            for (int i = 0; i < TOPS; i++) {
                vf sum = v_set(0), square = sum;
                HF_UNROLL
                for (int y = 0; y < SIDE; y++) {
                    sum += sums[top + i + y];
                    square += squares[top + i + y];
                }
                /* The excess outweighs the rounding of the difference where the area is flat. */
                const vf energy = square * (1 + 4e-6f) - sum * sum * (1.0f / (SIDE * SIDE)) + 1e-9f;
                v_store(&scores[top + i][left], products[i] * v_rsqrt(energy));
            }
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

/* A cubic B-spline through three pixels in a row, which calms noise: its value and slope at the
 * middle one, times 6 and 2. */
typedef struct spline {
    vf value, slope;
} spline;

HF_INLINE spline spline_through(vf before, vf middle, vf after) {
    return (spline){before + middle * 4 + after, after - before};
}

HF_INLINE spline spline_along(const float *run) {
    return spline_through(v_load(run), v_load(run + 1), v_load(run + 2));
}

/* Writes the features of LANES columns from x + 1 on, down the patch. Values are taken from the
 * middle pixel's, lest their squares swamp their differences. */
HF_INLINE void describe(const hf_window *patch, int x, int first, vf features[][HF_MOMENTS]) {
    const float middle = patch->rows[patch->height / 2][patch->width / 2];
    spline above = spline_along(&patch->rows[0][x]), here = spline_along(&patch->rows[1][x]);
    for (int y = 0; y < patch->height - 2; y++) {
        const spline below = spline_along(&patch->rows[y + 2][x]);
        const spline down = spline_through(above.value, here.value, below.value);
        features[y][first] = down.value * (1 / 36.0f) - middle;
        features[y][first + 1] =
            spline_through(above.slope, here.slope, below.slope).value * (1 / 12.0f);
        features[y][first + 2] = down.slope * (1 / 12.0f);
        above = here;
        here = below;
    }
}

/* The sum of each vector's lanes. It spoils the vectors. */
HF_INLINE void add_lanes(float totals[SUMS], vf vectors[SUMS]) {
    HF_UNROLL
    for (int round = 1; round <= LANE_BITS; round++) {
        HF_UNROLL
        for (ptrdiff_t i = 0; i < SUMS >> round; i++)
            vectors[i] = v_add_pairs(vectors[2 * i], vectors[2 * i + 1]);
    }
    HF_UNROLL
    for (ptrdiff_t i = 0; i < SUMS / LANES; i++)
        v_store(totals + i * LANES, vectors[i]);
}

/* The features' own sums come first, and then a triangle of their products. */
HF_INLINE int product_at(int i, int j) { return HF_MOMENTS + i * (i + 1) / 2 + j; }

static void moments(double sums[HF_MOMENTS][HF_MOMENTS], const hf_window *a, const hf_window *b) {
    const int width = a->width - 2, height = a->height - 2;
    vf columns[SUMS] = {0};
    for (int x = 0; x < width; x += LANES) {
        vf features[HF_WINDOW_SIDE][HF_MOMENTS];
        describe(a, x, 0, features);
        describe(b, x, HF_MOMENTS / 2, features);
        for (int y = 0; y < height; y++) {
            HF_UNROLL
            for (int i = 0; i < HF_MOMENTS; i++) {
                columns[i] += features[y][i];
                HF_UNROLL
                for (int j = 0; j <= i; j++)
                    columns[product_at(i, j)] += features[y][i] * features[y][j];
            }
        }
    }
    float totals[SUMS];
    add_lanes(totals, columns);
    const double share = 1.0 / (width * height);
    HF_UNROLL
    for (int i = 0; i < HF_MOMENTS; i++) {
        HF_UNROLL
        for (int j = 0; j <= i; j++)
            sums[i][j] = sums[j][i] = totals[product_at(i, j)] - share * totals[i] * totals[j];
    }
}

const hf_align_kernels HF_TABLE(align) = {average, follow_curve, correlate, resample, moments};
