#include "kernels/gradients.h"

#include "kernels/vector.h"

static void gradients(float *across, float *down, const float *row, const float *below,
                      const float *weight, float share, int n) {
    for (int x = 0; x < n; x += LANES) {
        const vf here = v_load(row + x);
        const vf excess = v_load(weight + x) - share;
        v_store(across + x, v_load(across + x) + excess * (v_load(row + x + 1) - here));
        v_store(down + x, v_load(down + x) + excess * (v_load(below + x) - here));
    }
}

static void divergence(float *to, const float *across, const float *above, const float *down,
                       int n) {
    for (int x = 0; x < n; x += LANES)
        v_store(to + x, (v_load(across + x - 1) - v_load(across + x)) +
                            (v_load(above + x) - v_load(down + x)));
}

const hf_gradients_kernels HF_TABLE(gradients) = {gradients, divergence};
