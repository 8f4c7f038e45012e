#include "passes/extrapolate.h"

#include "grid/box.h"
#include "passes/scan.h"

static void measure_cover(const void *context, const hf_tile *tile) {
    for (hf_span *row = tile->rows; row < tile->rows + tile->height; row++)
        for (int x = 0; x < tile->width; x++)
            row->cover[x] = (float)(hf_cover_at(row, x) > 0);
    hf_store_channel(tile, tile->rows->cover, *(const hf_grid *)context);
}

static bool is_all_ones(const hf_rows_kernels *kernels, hf_grid grid) {
    for (int y = 0; y < grid.height; y++)
        if (kernels->sum(hf_row(grid, y), grid.width) < (float)grid.width - 0.01f)
            return false;
    return true;
}

/* Makes up what a cell lacks from the cells around it, as far as those are covered themselves. */
static void top_up(float *const rows[], int width, float unused) {
    float *sum = rows[0];
    const float *cover = rows[1];
    const float *sum_nearby = rows[2];
    const float *cover_nearby = rows[3];
    for (int x = 0; x < width; x++)
        sum[x] += (1 - cover[x]) * sum_nearby[x] / hf_clampf(cover_nearby[x], 0.05f, 1);
}

const hf_grid *hf_extrapolate_means(hf_run *run, const hf_bracket *bracket) {
    const hf_cells cells = hf_cells_of(bracket->width, bracket->height, HF_CELL, HDRFUSE_WRAP_NONE);
    const hf_members all = hf_all_members(bracket);
    const hf_grid cover = hf_cell_grid(run, &cells);
    hf_scan(run, bracket, &(hf_members){1, {bracket->order.reference}}, &cells,
            &(hf_visitor){0, measure_cover, &cover});
    if (is_all_ones(hf_rows(run->level), cover))
        return NULL;

    const hf_grid *means = hf_scan(run, bracket, &all, &cells, NULL);
    const hf_block *mark = hf_mark(run);
    const hf_grid *nearby = hf_cell_grids(run, &cells, 2);
    for (int radius = 1;
         radius < 2 * hf_max(cells.columns, cells.rows) && radius <= HDRFUSE_MAX_RADIUS;
         radius *= 2) {
        hf_box(run, nearby[0], cover, radius, cells.wrap);
        for (int frame = 0; frame < all.count; frame++) {
            hf_box(run, nearby[1], means[frame], radius, cells.wrap);
            HF_MAP(run, top_up, 0, means[frame], cover, nearby[1], nearby[0]);
        }
        HF_MAP(run, top_up, 0, cover, cover, nearby[0], nearby[0]);
    }
    hf_release(run, mark);
    for (int frame = 0; frame < all.count; frame++)
        hf_fill_margin(&cells, means[frame]);
    return means;
}
