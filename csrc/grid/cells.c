#include "grid/cells.h"

hf_grid *hf_cell_grids(hf_run *run, const hf_cells *cells, int count) {
    return hf_grids_like(run, (hf_grid){.width = cells->columns, .height = cells->rows}, count);
}

/* On a wrapped axis, a short last cell puts the picture's far edge somewhere else than halfway to
 * the first cell. This sets the cell before a line so that the near edge has that same value. */
static void meet_far_edge(float *line, ptrdiff_t step, int size, int side) {
    if (size <= side || size % side == 0)
        return;
    const int halves = 2 * size + side;
    const float *before = line + (halves / (2 * side) - 1) * step;
    const float part = (float)(halves % (2 * side)) / (float)(2 * side);
    line[-step] = 2 * (before[0] + part * (before[step] - before[0])) - line[0];
}

void hf_fill_margin(const hf_cells *cells, hf_grid grid) {
    hf_continue_grids(&grid, 1, cells->wrap);
    for (int y = -1; hf_wraps_x(cells->wrap) && y <= grid.height; y++)
        meet_far_edge(hf_row(grid, y), 1, cells->width, cells->side);
    for (int x = -1; hf_wraps_y(cells->wrap) && x <= grid.width; x++)
        meet_far_edge(grid.data + x, grid.stride, cells->height, cells->side);
}

void hf_cell_row(const hf_rows_kernels *kernels, const hf_cells *cells, hf_grid grid, int y,
                 float *row) {
    const hf_between at = hf_locate(y, cells->side);
    const float *above = hf_row(grid, at.before);
    const float *below = hf_row(grid, at.before + 1);
    row[-1] = above[-1] * (1 - at.part) + below[-1] * at.part;
    kernels->mix(row, above, 1 - at.part, below, at.part, grid.width + 1);
}

void hf_enlarge(const hf_rows_kernels *kernels, const hf_cells *cells, const float *row, int x,
                int n, float *pixels) {
    if (cells->side == HF_CELL && x % HF_CELL == 0) {
        kernels->enlarge(pixels, row + x / HF_CELL, n);
        return;
    }
    for (int i = 0; i < n; i++) {
        const hf_between at = hf_locate(x + i, cells->side);
        pixels[i] = row[at.before] + at.part * (row[at.before + 1] - row[at.before]);
    }
}
