#include "kernels/resampling.h"

#include "kernels/vector.h"

/* Value i of the axis, where each source value is a vector and they lie `step` floats apart. */
HF_INLINE vf weighted_sum(const float *source, ptrdiff_t step, hf_taps axis, int i) {
    const float *weights = axis.weights + (ptrdiff_t)i * axis.taps;
    source += axis.first[i] * step;
    vf sum = weights[0] * v_load(source);
    for (int tap = 1; tap < axis.taps; tap++)
        sum += weights[tap] * v_load(source + tap * step);
    return sum;
}

/* LANES rows are resampled down and then transposed, so that the work across is on vectors too.
 * Beyond the last row or column, that one is repeated. */
HF_INLINE void resample_rows(hf_grid to, hf_grid from, hf_taps across, hf_taps down, int top,
                             float *columns) {
    vf block[LANES];
    for (int x = 0; x < from.width + 2; x += LANES) {
        HF_UNROLL
        for (int i = 0; i < LANES; i++)
            block[i] =
                weighted_sum(from.data + x - 1, from.stride, down, hf_min(top + i, to.height - 1));
        v_transpose(block);
        HF_UNROLL
        for (int i = 0; i < LANES; i++)
            v_store(columns + (ptrdiff_t)(x + i) * LANES, block[i]);
    }
    for (int x = 0; x < to.width; x += LANES) {
        HF_UNROLL
        for (int i = 0; i < LANES; i++)
            block[i] = weighted_sum(columns + LANES, LANES, across, hf_min(x + i, to.width - 1));
        v_transpose(block);
        HF_UNROLL
        for (int i = 0; i < LANES; i++)
            v_store(hf_row(to, hf_min(top + i, to.height - 1)) + x, block[i]);
    }
}

HF_INLINE hf_taps with_taps(hf_taps axis, int taps) {
    return (hf_taps){taps, axis.first, axis.weights};
}

/* Most of the work is enlarging or about halving, and with the count of taps known the sums unroll.
 */
static void band(hf_grid to, hf_grid from, hf_taps across, hf_taps down, float *columns) {
    for (int y = 0; y < to.height; y += LANES) {
        if (across.taps == 2 && down.taps == 2)
            resample_rows(to, from, with_taps(across, 2), with_taps(down, 2), y, columns);
        else if (across.taps == 3 && down.taps == 3)
            resample_rows(to, from, with_taps(across, 3), with_taps(down, 3), y, columns);
        else
            resample_rows(to, from, across, down, y, columns);
    }
}

const hf_resampling_kernels HF_TABLE(resampling) = {band};
