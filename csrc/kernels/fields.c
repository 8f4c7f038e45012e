#include "kernels/fields.h"

#include "kernels/vector.h"

/* Where a cell is narrower than a vector, the next one writes over the excess. */
static void enlarge(float *to, const float *cells, int side, int count) {
    const float step = 1 / (float)side;
    for (int x = 0; x < side; x += LANES) {
        const vf part = (v_lanes() + ((float)x + 0.5f)) * step;
        for (int i = 0; i + 1 < count; i++)
            v_store(to + i * side + x, cells[i] + (cells[i + 1] - cells[i]) * part);
    }
}

/* The last vector overlaps the one before. */
static bool are_ones(const float *upper, const float *lower, int n) {
    float least = 1;
    if (n >= LANES) {
        vf lanes = v_min(v_load(upper + n - LANES), v_load(lower + n - LANES));
        for (int x = 0; x + LANES < n; x += LANES)
            lanes = v_min(lanes, v_min(v_load(upper + x), v_load(lower + x)));
        HF_UNROLL
        for (int round = 0; round < LANE_BITS; round++)
            lanes = v_min(v_evens(lanes, lanes), v_odds(lanes, lanes));
        memcpy(&least, &lanes, sizeof least);
    }
    for (int x = 0; n < LANES && x < n; x++)
        least = upper[x] < 1 || lower[x] < 1 ? 0 : least;
    return least == 1;
}

HF_INLINE vf taps(vf a, vf b, vf c, vf d) { return (a + d + 3 * (b + c)) * 0.125f; }

static void halve(float *to, const float *const rows[4], float *sums, int width) {
    for (int x = 0; x < width; x += LANES)
        v_store(sums + x, taps(v_load(rows[0] + x), v_load(rows[1] + x), v_load(rows[2] + x),
                               v_load(rows[3] + x)));
    sums[-1] = sums[0];
    sums[width] = sums[width + 1] = sums[width - 1];
    for (int x = 0; x < width; x += 2 * LANES) {
        const vf a = v_load(sums + x - 1), b = v_load(sums + x - 1 + LANES);
        const vf c = v_load(sums + x + 1), d = v_load(sums + x + 1 + LANES);
        v_store(to + x / 2, taps(v_evens(a, b), v_odds(a, b), v_evens(c, d), v_odds(c, d)));
    }
}

const hf_fields_kernels HF_TABLE(fields) = {enlarge, are_ones, halve};
