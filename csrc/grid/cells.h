/* The small grid: a picture cut into square cells, and the way back to pixels. */
#ifndef HF_GRID_CELLS_H
#define HF_GRID_CELLS_H

#include "grid/grid.h"
#include "kernels/rows.h"

typedef struct hf_cells {
    int width, height; /* of the picture */
    int side;          /* of a cell; those of the last column and row may be cut short */
    int columns, rows;
    hdrfuse_wrap wrap;
} hf_cells;

static inline hf_cells hf_cells_of(int width, int height, int side, hdrfuse_wrap wrap) {
    return (hf_cells){width, height, side, hf_div_up(width, side), hf_div_up(height, side), wrap};
}

static inline hf_grid hf_cell_grid(hf_run *run, const hf_cells *cells) {
    return hf_grid_new(run, cells->columns, cells->rows);
}

hf_grid *hf_cell_grids(hf_run *run, const hf_cells *cells, int count);

/* Enlargement is bilinear with centres aligned, and needs the grid's margin filled by this. */
void hf_fill_margin(const hf_cells *cells, hf_grid grid);

/* Pixel `at` lies `part` of the way from cell `before`, which may be -1, to the next. */
typedef struct hf_between {
    int before;
    float part;
} hf_between;

static inline hf_between hf_locate(int at, int side) {
    const int halves = 2 * at + 1 + side;
    return (hf_between){halves / (2 * side) - 1, (float)(halves % (2 * side)) / (float)(2 * side)};
}

static inline void hf_repeat_border(hf_grid grid) {
    hf_continue_grids(&grid, 1, HDRFUSE_WRAP_NONE);
}

/* The vertical half of enlargement: cells -1..columns at the height of pixel row y. */
void hf_cell_row(const hf_rows_kernels *kernels, const hf_cells *cells, hf_grid grid, int y,
                 float *row);

/* The horizontal half: pixels x..x + n - 1 from such a row. */
void hf_enlarge(const hf_rows_kernels *kernels, const hf_cells *cells, const float *row, int x,
                int n, float *pixels);

#endif
