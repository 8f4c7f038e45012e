#include "solve/solver.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

enum { COLUMNS_PER_TASK = 128 };

/* Column k obeys (diagonal + D'D) u = r, with diagonal = 1 / lam + the horizontal kernel's
 * spectrum. That factors into two passes of f += rate * (r - f), and a gain of 1 / diagonal. */
static void plan_column(hf_solver *solver, int k, double lam) {
    const int n = solver->width;
    const bool wraps = hf_wraps_x(solver->wrap);
    const double angle = HF_PI * k / (wraps ? n : 2.0 * n);
    const double diagonal = 1 / fmax(lam, 1e-12) + 4 * sin(angle) * sin(angle);
    const double rate = 2 / (1 + sqrt(1 + 4 / diagonal));
    const double left_after_column = pow(1 - rate, solver->height);
    const double period_gain = 1 / (1 - pow(left_after_column, hf_wraps_y(solver->wrap) ? 1 : 2));
    const double squared_norm = wraps || k == 0 ? n : n / 2.0;
    const float gain = (float)(1 / (4 * squared_norm * diagonal)); /* split and join each double */
    const hf_complex basis =
        wraps ? (hf_complex){1, 1} : (hf_complex){(float)cos(angle), (float)sin(angle)};

    solver->order[k] = wraps ? k : k % 2 ? n - 1 - k / 2 : k / 2;
    solver->synthesis[k] = basis;
    solver->analysis[k] = (hf_complex){basis.re * gain, basis.im * gain};
    solver->rate[k] = (float)rate;
    solver->near[k] = hf_wraps_y(solver->wrap) ? 0 : (float)period_gain;
    solver->far[k] =
        (float)(hf_wraps_y(solver->wrap) ? period_gain : period_gain * left_after_column);
}

void hf_solver_open(hf_run *run, hf_solver *solver, int width, int height, double lam,
                    hdrfuse_wrap wrap) {
    *solver = (hf_solver){.width = width, .height = height, .wrap = wrap};
    hf_fft_open(run, width, &solver->fft);
    solver->order = hf_alloc(run, width, sizeof(int));
    solver->analysis = hf_alloc(run, width, sizeof(hf_complex));
    solver->synthesis = hf_alloc(run, width, sizeof(hf_complex));
    solver->rate = hf_alloc(run, hf_padded(width), sizeof(float));
    solver->near = hf_alloc(run, width, sizeof(float));
    solver->far = hf_alloc(run, width, sizeof(float));
    for (int k = 0; k < width; k++)
        plan_column(solver, k, lam);
}

void hf_solver_close(hf_solver *solver) {
    if (solver->fft)
        hf_fft_close(solver->fft);
}

typedef struct solving {
    const hf_solver *solver;
    hf_level level;
    hf_grid grid;
    hf_scratch strips[2];
    bool inverse;
    atomic_bool out_of_memory;
} solving;

static void transform_rows(void *context, int worker, int index) {
    solving *s = context;
    const hf_solver *solver = s->solver;
    const hf_spectra_kernels *kernels = hf_spectra(s->level);
    const int n = solver->width;
    const int top = index * 2 * kernels->lanes;
    const int height = hf_min(2 * kernels->lanes, solver->height - top);
    float *rows = hf_row(s->grid, top);
    float *strips[2] = {hf_scratch_of(s->strips[0], worker), hf_scratch_of(s->strips[1], worker)};

    if (s->inverse) {
        kernels->gather(strips[1], rows, s->grid.stride, height, NULL, n);
        kernels->join(strips[0], strips[1], solver->synthesis, n);
    } else {
        kernels->gather(strips[0], rows, s->grid.stride, height, solver->order, n);
    }
    if (!hf_fft_forward(solver->fft, s->level, strips))
        s->out_of_memory = true;
    if (s->inverse) {
        kernels->scatter(rows, s->grid.stride, height, strips[0], solver->order, n);
    } else {
        kernels->split(strips[1], strips[0], solver->analysis, n);
        kernels->scatter(rows, s->grid.stride, height, strips[1], NULL, n);
    }
}

static hf_sweep reversed(hf_sweep s) {
    s.first += (s.height - 1) * s.step;
    s.step = -s.step;
    return s;
}

/* The state that the filter, started from zero, ends the sweep with. */
static void final_state(const hf_spectra_kernels *kernels, hf_sweep s, float *state) {
    const float forgotten_after = 18 / fminf(s.rate[0], s.rate[s.width - 1]); /* e^-18 is 1e-8 */
    const int start = forgotten_after < (float)s.height ? s.height - (int)forgotten_after : 0;
    s.first += start * s.step;
    s.height -= start;
    memset(state, 0, hf_padded(s.width) * sizeof *state);
    kernels->recurse(state, &s, false);
}

/* Filters in place, as if the column went on for ever: mirrored, or repeated. */
static void filter(const hf_spectra_kernels *kernels, hf_sweep s, const float *near,
                   const float *far, float *state) {
    _Alignas(64) float from_near[COLUMNS_PER_TASK];
    final_state(kernels, reversed(s), from_near);
    final_state(kernels, s, state);
    for (int x = 0; x < s.width; x++)
        state[x] = near[x] * from_near[x] + far[x] * state[x];
    kernels->recurse(state, &s, true);
}

/* The change has no mean. Rounding gives it one, which lam then magnifies. */
static void remove_mean(hf_grid spectrum) {
    double sum = 0;
    for (int y = 0; y < spectrum.height; y++)
        sum += hf_row(spectrum, y)[0];
    const float mean = (float)(sum / spectrum.height);
    for (int y = 0; y < spectrum.height; y++)
        hf_row(spectrum, y)[0] -= mean;
}

static void solve_columns(void *context, int worker, int index) {
    const solving *s = context;
    const hf_solver *solver = s->solver;
    const int x = index * COLUMNS_PER_TASK;
    const hf_spectra_kernels *kernels = hf_spectra(s->level);
    const hf_sweep down = {s->grid.data + x, s->grid.stride, solver->height,
                           hf_min(COLUMNS_PER_TASK, solver->width - x), solver->rate + x};
    const hf_sweep up = reversed(down);
    _Alignas(64) float state[COLUMNS_PER_TASK];
    if (x == 0)
        remove_mean(s->grid);
    filter(kernels, down, solver->near + x, solver->far + x, state);
    if (hf_wraps_y(solver->wrap))
        filter(kernels, up, solver->near + x, solver->far + x, state);
    else /* the end of a mirrored column is already its own fixed point */
        kernels->recurse(state, &up, true);
    if (x == 0)
        remove_mean(s->grid);
}

void hf_solve(hf_run *run, const hf_solver *solver, hf_grid grid) {
    const hf_block *mark = hf_mark(run);
    const int rows_per_strip = 2 * hf_spectra(run->level)->lanes;
    const int strip_count = hf_div_up(grid.height, rows_per_strip);
    solving s = {.solver = solver, .level = run->level, .grid = grid};
    for (int i = 0; i < 2; i++)
        s.strips[i] = hf_scratch_new(run, hf_fft_room(solver->fft), rows_per_strip * sizeof(float));

    hf_parallel(run, strip_count, transform_rows, &s);
    hf_parallel(run, hf_div_up(grid.width, COLUMNS_PER_TASK), solve_columns, &s);
    s.inverse = true;
    hf_parallel(run, strip_count, transform_rows, &s);

    if (s.out_of_memory)
        hf_fail_for_memory(run);
    hf_release(run, mark);
}
