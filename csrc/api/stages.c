/* The guided filter and the solver, for callers who want one stage alone. */
#include <math.h>
#include <string.h>

#include "api/validate.h"
#include "grid/guided.h"
#include "solve/solver.h"

enum { MAX_INPUTS = 3 };

typedef struct request {
    struct {
        const char *name;
        const float *values;
    } inputs[MAX_INPUTS];
    int width, height;
    hdrfuse_wrap wrap;
    float *out;
    int radius;
    double eps, lam;
    hf_solver solver;
} request;

static hf_grid copy_in(hf_run *run, const request *r, int input) {
    const hf_grid grid = hf_grid_new(run, r->width, r->height);
    const float *values = r->inputs[input].values;
    int unusable = 0;
    for (int y = 0; y < r->height; y++, values += r->width) {
        memcpy(hf_row(grid, y), values, r->width * sizeof *values);
        for (int x = 0; x < r->width; x++)
            unusable |= !(fabsf(values[x]) <= 1e12f);
    }
    if (unusable)
        hf_fail(run, HF_REFUSE(run->error, "%s holds values that are NaN, infinite or beyond 1e12",
                               r->inputs[input].name));
    return grid;
}

static void guided_filter(hf_run *run, void *arguments) {
    const request *r = arguments;
    const hf_grid guide = copy_in(run, r, 0);
    const hf_grid map = copy_in(run, r, 1);
    hf_guided_filter(run, guide, &map, 1, r->radius, (float)r->eps, r->wrap);
    for (int y = 0; y < r->height; y++)
        memcpy(r->out + (ptrdiff_t)y * r->width, hf_row(map, y), r->width * sizeof(float));
}

/* Turns the target gradients into what they exceed the base's by, which is nothing past a border
 * that does not wrap. */
static void subtract_gradients(hf_grid across, hf_grid down, hf_grid base, hdrfuse_wrap wrap) {
    hf_continue_grids(&base, 1, HDRFUSE_WRAP_BOTH);
    for (int y = 0; y < base.height; y++) {
        const float *row = hf_row(base, y);
        for (int x = 0; x < base.width; x++) {
            hf_row(across, y)[x] -= row[x + 1] - row[x];
            hf_row(down, y)[x] -= row[x + base.stride] - row[x];
        }
        if (!hf_wraps_x(wrap))
            hf_row(across, y)[base.width - 1] = 0;
    }
    if (!hf_wraps_y(wrap))
        memset(hf_row(down, base.height - 1), 0, base.width * sizeof(float));
}

static void solve_luminance(hf_run *run, void *arguments) {
    request *r = arguments;
    const hf_grid base = copy_in(run, r, 0);
    const hf_grid across = copy_in(run, r, 1);
    const hf_grid down = copy_in(run, r, 2);
    const hf_grid change = hf_grid_like(run, base);
    subtract_gradients(across, down, base, r->wrap);
    hf_continue_grids((hf_grid[]){across, down}, 2, HDRFUSE_WRAP_BOTH);
    for (int y = 0; y < r->height; y++)
        for (int x = 0; x < r->width; x++)
            hf_row(change, y)[x] = (hf_row(across, y)[x - 1] - hf_row(across, y)[x]) +
                                   (hf_row(down, y - 1)[x] - hf_row(down, y)[x]);
    hf_solver_open(run, &r->solver, r->width, r->height, r->lam, r->wrap);
    hf_solve(run, &r->solver, change);
    for (int y = 0; y < r->height; y++)
        for (int x = 0; x < r->width; x++)
            r->out[(ptrdiff_t)y * r->width + x] = hf_row(base, y)[x] + hf_row(change, y)[x];
}

static hdrfuse_status execute(hf_job *job, request *r, int threads, hdrfuse_error *error) {
    for (int i = 0; i < MAX_INPUTS && r->inputs[i].name; i++)
        HF_TRY(hf_check_given(r->inputs[i].name, r->inputs[i].values, error));
    HF_TRY(hf_check_given("out", r->out, error));
    HF_TRY(hf_check_size(r->width, r->height, error));
    HF_TRY(hf_check_wrap(r->wrap, error));
    HF_TRY(hf_check_threads(threads, error));
    hf_arena arena = {0};
    const hdrfuse_status status =
        hf_execute(job, r, &arena, hf_workers_for(threads, (int64_t)r->width * r->height), error);
    hf_solver_close(&r->solver);
    hf_arena_free(&arena);
    return status;
}

hdrfuse_status hdrfuse_guided_filter(const float *guide, const float *source, int width, int height,
                                     int radius, double eps, hdrfuse_wrap wrap, int threads,
                                     float *out, hdrfuse_error *error) {
    HF_TRY(hf_check_filter(radius, eps, error));
    request r = {{{"guide", guide}, {"source", source}},
                 width,
                 height,
                 wrap,
                 out,
                 .radius = radius,
                 .eps = eps};
    return execute(guided_filter, &r, threads, error);
}

hdrfuse_status hdrfuse_solve_luminance(const float *base, const float *grad_x, const float *grad_y,
                                       int width, int height, double lam, hdrfuse_wrap wrap,
                                       int threads, float *out, hdrfuse_error *error) {
    HF_TRY(hf_check_real("lam", lam, 0, HF_MAX_LAM, error));
    request r = {{{"base", base}, {"grad_x", grad_x}, {"grad_y", grad_y}},
                 width,
                 height,
                 wrap,
                 out,
                 .lam = lam};
    return execute(solve_luminance, &r, threads, error);
}
