/* Two-dimensional arrays of floats. */
#ifndef HF_GRID_GRID_H
#define HF_GRID_GRID_H

#include "kernels/grid_type.h"
#include "runtime/run.h"

/* With stale contents. */
hf_grid hf_grid_new(hf_run *run, int width, int height);

static inline hf_grid hf_grid_like(hf_run *run, hf_grid model) {
    return hf_grid_new(run, model.width, model.height);
}

/* An array of `count` new grids. */
hf_grid *hf_grids_like(hf_run *run, hf_grid model, int count);

/* Calls task(context, y) for each y below `height`, in parallel. */
typedef void hf_row_task(const void *context, int worker, int y);
void hf_each_row(hf_run *run, int height, hf_row_task *task, const void *context);

/* The same for a band of rows at a time, top..bottom - 1. */
typedef void hf_band_task(const void *context, int worker, int top, int bottom);
void hf_each_band(hf_run *run, int height, hf_band_task *task, const void *context);

/* Fills the margins of `count` grids with their opposite borders where those meet, and else with
 * their own. */
void hf_continue_grids(const hf_grid *grids, int count, hdrfuse_wrap wrap);

/* Element-wise work, in parallel: rows[i] is one row of grids[i]. At most HF_MAX_MAPPED grids. */
enum { HF_MAX_MAPPED = 8 };
typedef void hf_row_map(float *const rows[], int width, float parameter);
void hf_map(hf_run *run, hf_row_map *map, float parameter, int count, const hf_grid grids[]);

#define HF_MAP(run, map, parameter, ...)                                                           \
    hf_map(run, map, parameter, sizeof((hf_grid[]){__VA_ARGS__}) / sizeof(hf_grid),                \
           (hf_grid[]){__VA_ARGS__})

/* to = scale * (the sum of `count` grids) + offset, where `to` may be one of them */
void hf_sum_grids(hf_run *run, hf_grid to, const hf_grid *grids, int count, float scale,
                  float offset);

#endif
