#include "grid/grid.h"

#include <string.h>

#include "kernels/rows.h"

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

void hf_continue_grids(const hf_grid *grids, int count, hdrfuse_wrap wrap) {
    for (int i = 0; i < count; i++) {
        const hf_grid grid = grids[i];
        for (int y = 0; y < grid.height; y++)
            hf_continue_row(hf_row(grid, y), grid.width, wrap);
        for (int y = -1; y <= grid.height; y += grid.height + 1)
            memcpy(hf_row(grid, y) - 1,
                   hf_row(grid, hf_inside(y, grid.height, hf_wraps_y(wrap))) - 1,
                   (grid.width + 2) * sizeof(float));
    }
}

typedef struct band_loop {
    int height;
    hf_band_task *task;
    const void *context;
} band_loop;

static void do_band(void *context, int worker, int band) {
    const band_loop *loop = context;
    const int top = band * ROWS_PER_TASK;
    loop->task(loop->context, worker, top, hf_min(top + ROWS_PER_TASK, loop->height));
}

void hf_each_band(hf_run *run, int height, hf_band_task *task, const void *context) {
    hf_parallel(run, hf_div_up(height, ROWS_PER_TASK), do_band,
                &(band_loop){height, task, context});
}

typedef struct row_loop {
    hf_row_task *task;
    const void *context;
} row_loop;

static void do_rows(const void *context, int worker, int top, int bottom) {
    const row_loop *loop = context;
    for (int y = top; y < bottom; y++)
        loop->task(loop->context, worker, y);
}

void hf_each_row(hf_run *run, int height, hf_row_task *task, const void *context) {
    hf_each_band(run, height, do_rows, &(row_loop){task, context});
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
    hf_level level;
    hf_grid to;
    const hf_grid *grids;
    int count;
    float scale, offset;
} summing;

static void sum_band(const void *context, int worker, int top, int bottom) {
    const summing *s = context;
    hf_rows(s->level)->sum_grids(s->to, s->grids, s->count, s->scale, s->offset, top, bottom);
}

void hf_sum_grids(hf_run *run, hf_grid to, const hf_grid *grids, int count, float scale,
                  float offset) {
    hf_each_band(run, to.height, sum_band, &(summing){run->level, to, grids, count, scale, offset});
}
