#include "solve/solver.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "kernels/gradients.h"
#include "kernels/rows.h"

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

/* Some columns of the grid, walked from `first` by `step`: downward or upward. */
typedef struct sweep {
    const hf_rows_kernels *kernels;
    float *first;
    ptrdiff_t step;
    int height, width;
    const float *rate;
} sweep;

static sweep reversed(sweep s) {
    s.first += (s.height - 1) * s.step;
    s.step = -s.step;
    return s;
}

/* The state that the filter, started from zero, ends the sweep with. */
static void final_state(sweep s, float *state) {
    const float forgotten_after = 18 / fminf(s.rate[0], s.rate[s.width - 1]); /* e^-18 is 1e-8 */
    const int start = forgotten_after < (float)s.height ? s.height - (int)forgotten_after : 0;
    memset(state, 0, COLUMNS_PER_TASK * sizeof *state);
    for (int y = start; y < s.height; y++)
        s.kernels->approach(state, state, s.first + y * s.step, s.rate, s.width);
}

/* Filters in place, as if the column went on for ever: mirrored, or repeated. */
static void filter(sweep s, const float *near, const float *far) {
    _Alignas(64) float from_near[COLUMNS_PER_TASK];
    _Alignas(64) float state[COLUMNS_PER_TASK];
    final_state(reversed(s), from_near);
    final_state(s, state);
    for (int x = 0; x < s.width; x++)
        state[x] = near[x] * from_near[x] + far[x] * state[x];
    for (int y = 0; y < s.height; y++) {
        float *row = s.first + y * s.step;
        s.kernels->approach(row, y ? row - s.step : state, row, s.rate, s.width);
    }
}

/* The way back along a mirrored column, whose end is already its own fixed point. */
static void filter_from_rest(sweep s) {
    for (int y = 1; y < s.height; y++) {
        float *row = s.first + y * s.step;
        s.kernels->approach(row, row - s.step, row, s.rate, s.width);
    }
}

/* The change has no mean. Rounding gives it one, which lam then magnifies. */
static void remove_mean(hf_grid spectrum) {
    double sum = 0;
    for (int y = 0; y < spectrum.height; y++)
        sum += hf_row(spectrum, y)[0];
    for (int y = 0; y < spectrum.height; y++)
        hf_row(spectrum, y)[0] -= (float)(sum / spectrum.height);
}

static void solve_columns(void *context, int worker, int index) {
    const solving *s = context;
    const hf_solver *solver = s->solver;
    const int x = index * COLUMNS_PER_TASK;
    const sweep down = {hf_rows(s->level),
                        s->grid.data + x,
                        s->grid.stride,
                        solver->height,
                        hf_min(COLUMNS_PER_TASK, solver->width - x),
                        solver->rate + x};
    if (x == 0)
        remove_mean(s->grid);
    filter(down, solver->near + x, solver->far + x);
    if (hf_wraps_y(solver->wrap))
        filter(reversed(down), solver->near + x, solver->far + x);
    else
        filter_from_rest(reversed(down));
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

typedef struct residual {
    const hf_gradients_kernels *kernels;
    hf_grid to, across, down;
} residual;

static void diverge_row(const void *context, int worker, int y) {
    const residual *r = context;
    r->kernels->divergence(hf_row(r->to, y), hf_row(r->across, y),
                           hf_row(r->down, y ? y - 1 : r->down.height - 1), hf_row(r->down, y),
                           r->to.width);
}

void hf_solve_residual(hf_run *run, const hf_solver *solver, hf_grid change, hf_grid across,
                       hf_grid down) {
    for (int y = 0; y < across.height; y++)
        hf_close_row(hf_row(across, y), across.width, solver->wrap);
    if (!hf_wraps_y(solver->wrap))
        memset(hf_row(down, down.height - 1), 0, down.width * sizeof(float));
    hf_each_row(run, change.height, diverge_row,
                &(residual){hf_gradients(run->level), change, across, down});
    hf_solve(run, solver, change);
}
