/* The luminance solve on the small grid. */
#include "recipe.h"

typedef struct merging {
    const hf_recipe *recipe;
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
    const hf_recipe *recipe = m->recipe;
    const int n = recipe->cells.columns;
    const ptrdiff_t below = recipe->base.stride;
    const float *base = hf_row(recipe->base, y);
    float *restrict across = hf_row(m->across, y);
    float *restrict down = hf_row(m->down, y);
    for (int x = 0; x < n; x++) {
        across[x] = base[x] - base[x + 1];
        down[x] = base[x] - base[x + below];
    }
    for (int i = 0; i < recipe->members.count; i++) {
        const float *mean = hf_row(recipe->means[i], y);
        const float *weight = hf_row(recipe->weights[i], y);
        add_edges(across, mean, mean + 1, weight, weight + 1, n);
        add_edges(down, mean, mean + below, weight, weight + below, n);
    }
}

static void add(float *const rows[], int width, float unused) {
    for (int x = 0; x < width; x++)
        rows[0][x] += rows[1][x];
}

hf_grid hf_solve_cells(hf_run *run, const hf_solver *solver, const hf_recipe *recipe) {
    if (recipe->fitted)
        return recipe->base;
    const hf_grid low = hf_grid_like(run, recipe->base);
    const hf_block *mark = hf_mark(run);
    const merging m = {recipe, hf_grid_like(run, low), hf_grid_like(run, low)};
    hf_fill_margin(&recipe->cells, recipe->base);
    for (int i = 0; i < recipe->members.count; i++) {
        hf_fill_margin(&recipe->cells, recipe->means[i]);
        hf_fill_margin(&recipe->cells, recipe->weights[i]);
    }
    hf_each_row(run, low.height, merge_row, &m);
    hf_solve_residual(run, solver, low, m.across, m.down);
    HF_MAP(run, add, 0, low, recipe->base);
    hf_fill_margin(&recipe->cells, low);
    hf_release(run, mark);
    return low;
}
