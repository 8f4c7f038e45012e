#include "methods/paper/solve_cells.h"

typedef struct merging {
    const hf_blend_maps *blend;
    hf_grid across, down;
} merging;

/* An edge between two cells takes the mean of their weights. */
static void add_edges(float *restrict sum, const float *mean, const float *next_mean,
                      const float *weight, const float *next_weight, int n) {
    for (int x = 0; x < n; x++)
        sum[x] += 0.5f * (weight[x] + next_weight[x]) * (next_mean[x] - mean[x]);
}

/* The target gradients less the base's. The margins stand in for the cells past the border. */
static void merge_row(const void *context, int worker, int y) {
    const merging *m = context;
    const hf_blend_maps *blend = m->blend;
    const int n = blend->cells.columns;
    const ptrdiff_t below = blend->base.stride;
    const float *base = hf_row(blend->base, y);
    float *restrict across = hf_row(m->across, y);
    float *restrict down = hf_row(m->down, y);
    for (int x = 0; x < n; x++) {
        across[x] = base[x] - base[x + 1];
        down[x] = base[x] - base[x + below];
    }
    for (int i = 0; i < blend->members.count; i++) {
        const float *mean = hf_row(blend->means[i], y);
        const float *weight = hf_row(blend->weights[i], y);
        add_edges(across, mean, mean + 1, weight, weight + 1, n);
        add_edges(down, mean, mean + below, weight, weight + below, n);
    }
}

static void add(float *const rows[], int width, float unused) {
    for (int x = 0; x < width; x++)
        rows[0][x] += rows[1][x];
}

hf_grid hf_solve_cells(hf_run *run, const hf_solver *solver, const hf_blend_maps *blend) {
    if (blend->fitted)
        return blend->base;
    const hf_grid low = hf_grid_like(run, blend->base);
    const hf_block *mark = hf_mark(run);
    const merging m = {blend, hf_grid_like(run, low), hf_grid_like(run, low)};
    hf_fill_margin(&blend->cells, blend->base);
    for (int i = 0; i < blend->members.count; i++) {
        hf_fill_margin(&blend->cells, blend->means[i]);
        hf_fill_margin(&blend->cells, blend->weights[i]);
    }
    hf_each_row(run, low.height, merge_row, &m);
    hf_solve_residual(run, solver, low, m.across, m.down);
    HF_MAP(run, add, 0, low, blend->base);
    hf_fill_margin(&blend->cells, low);
    hf_release(run, mark);
    return low;
}
