#include "kernels/gradients.h"

#include "kernels/vector.h"

static void gradients(float *across, float *down, const hf_weighted_rows *rows, int n) {
    const hf_weighted_rows r = *rows; /* a copy, which no store can alias */
    const float share = 1 / (float)r.count;
    for (ptrdiff_t x = 0; x < n; x += LANES) {
        vf rightward = v_set(0);
        vf downward = rightward;
        for (ptrdiff_t at = x; at < r.count * r.stride; at += r.stride) {
            const vf here = v_load(r.luma + at);
            const vf excess = v_load(r.upper_weights + at) * (1 - r.part) +
                              (v_load(r.lower_weights + at) * r.part - share);
            rightward += excess * (v_load(r.luma + at + 1) - here);
            downward += excess * (v_load(r.below + at) - here);
        }
        v_store(across + x, rightward);
        v_store(down + x, downward);
    }
}

static void divergence(float *to, const float *across, const float *above, const float *down,
                       int n) {
    for (int x = 0; x < n; x += LANES)
        v_store(to + x, (v_load(across + x - 1) - v_load(across + x)) +
                            (v_load(above + x) - v_load(down + x)));
}

const hf_gradients_kernels HF_TABLE(gradients) = {gradients, divergence};
