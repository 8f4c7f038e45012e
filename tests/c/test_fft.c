/* The transform at every level against the definition, and the solver's kernels against portable C.
 */
#include <math.h>
#include <stdlib.h>

#include "harness.h"
#include "solve/solver.h"

static void check_bin(const float *input, const float *output, ptrdiff_t lanes, int n, int k) {
    double re = 0;
    double im = 0;
    for (ptrdiff_t j = 0; j < n; j++) {
        const double angle = -2 * HF_PI * (double)(j * k % n) / n;
        re += input[2 * j * lanes] * cos(angle) - input[(2 * j + 1) * lanes] * sin(angle);
        im += input[2 * j * lanes] * sin(angle) + input[(2 * j + 1) * lanes] * cos(angle);
    }
    CHECK(hypot(output[2 * lanes * k] - re, output[2 * lanes * k + lanes] - im) < 3e-6 * sqrt(n));
}

static void transform(hf_run *run, void *length) {
    const int n = *(int *)length;
    hf_fft *fft = NULL;
    hf_fft_open(run, n, &fft);
    for (hf_level level = 0; level <= run->level; level++) {
        const int lanes = hf_spectra(level)->lanes;
        const size_t element = 2 * sizeof(float) * lanes;
        float *input = hf_alloc(run, n, element);
        float *strips[2] = {hf_alloc(run, hf_fft_room(fft), element),
                            hf_alloc(run, hf_fft_room(fft), element)};
        for (int i = 0; i < 2 * lanes * n; i++)
            strips[0][i] = input[i] = random_unit() - 0.5f;
        CHECK(hf_fft_forward(fft, level, strips));
        for (int trial = 0; trial < 6; trial++) {
            const int lane = random_below(lanes);
            check_bin(input + lane, strips[0] + lane, lanes, n, random_below(n));
        }
    }
    hf_fft_close(fft);
}

static void solve(hf_run *run, void *wrap) {
    const int width = 1 + random_below(150);
    const int height = 1 + random_below(70);
    const hf_level best = run->level;
    hf_solver solver = {0};
    hf_solver_open(run, &solver, width, height, 5, *(hdrfuse_wrap *)wrap);
    hf_grid *grids = hf_grids_like(run, (hf_grid){.width = width, .height = height}, best + 1);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            const float value = random_unit() - 0.5f;
            for (hf_level level = 0; level <= best; level++)
                hf_row(grids[level], y)[x] = value;
        }
    for (run->level = 0; run->level <= best; run->level++) {
        hf_solve(run, &solver, grids[run->level]);
        for (int y = 0; y < height; y++)
            CHECK_CLOSE(hf_row(grids[run->level], y), hf_row(grids[0], y), width, 1e-5f);
    }
    hf_solver_close(&solver);
}

int main(void) {
    for (int n = 1; n < 2100; n += n < 260 ? 1 : 89)
        CHECK(hf_execute(transform, &n, NULL, 1, NULL) == HDRFUSE_OK);
    for (int trial = 0; trial < 30; trial++)
        CHECK(hf_execute(solve, &(hdrfuse_wrap){trial % 3}, NULL, 1 + trial % 2, NULL) ==
              HDRFUSE_OK);
    return 0;
}
