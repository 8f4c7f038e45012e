#include "grid/grid.h"

enum { ROWS_PER_TASK = 16 };

hf_grid hf_grid_new(hf_run *run, int width, int height) {
    /* An odd number of cache lines keeps a column out of a single cache set. */
    const ptrdiff_t stride = hf_padded(width + 2) | HF_WIDEST;
    float *memory = hf_alloc(run, (size_t)height + 3, stride * sizeof(float));
    return (hf_grid){memory + 2 * stride, width, height, stride};
}

hf_grid *hf_grids_like(hf_run *run, hf_grid model, int count) {
    hf_grid *grids = hf_alloc(run, count, sizeof *grids);
    for (int i = 0; i < count; i++)
        grids[i] = hf_grid_like(run, model);
    return grids;
}

typedef struct row_loop {
    int height;
    hf_row_task *task;
    const void *context;
} row_loop;

static void loop_over_band(void *context, int worker, int band) {
    const row_loop *loop = context;
    for (int y = band * ROWS_PER_TASK; y < hf_min((band + 1) * ROWS_PER_TASK, loop->height); y++)
        loop->task(loop->context, worker, y);
}

void hf_each_row(hf_run *run, int height, hf_row_task *task, const void *context) {
    hf_parallel(run, hf_div_up(height, ROWS_PER_TASK), loop_over_band,
                &(row_loop){height, task, context});
}

typedef struct mapping {
    hf_row_map *map;
    float parameter;
    int count;
    const hf_grid *grids;
} mapping;

static void map_row(const void *context, int worker, int y) {
    const mapping *m = context;
    float *rows[HF_MAX_MAPPED];
    for (int i = 0; i < m->count; i++)
        rows[i] = hf_row(m->grids[i], y);
    m->map(rows, m->grids->width, m->parameter);
}

void hf_map(hf_run *run, hf_row_map *map, float parameter, int count, const hf_grid grids[]) {
    hf_each_row(run, grids->height, map_row, &(mapping){map, parameter, count, grids});
}

typedef struct summing {
    hf_grid to;
    const hf_grid *grids;
    int count;
    float scale, offset;
} summing;

static void sum_row(const void *context, int worker, int y) {
    const summing sum = *(const summing *)context;
    float *to = hf_row(sum.to, y);
    for (int x = 0; x < sum.to.width; x++)
        to[x] = sum.offset;
    for (int i = 0; i < sum.count; i++) {
        const float *term = hf_row(sum.grids[i], y);
        for (int x = 0; x < sum.to.width; x++)
            to[x] += sum.scale * term[x];
    }
}

void hf_sum_grids(hf_run *run, hf_grid to, const hf_grid *grids, int count, float scale,
                  float offset) {
    hf_each_row(run, to.height, sum_row, &(summing){to, grids, count, scale, offset});
}
