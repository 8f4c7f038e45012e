#include "detail/voids.h"

#include <float.h>
#include <string.h>

#include "detail/fit.h"
#include "detail/resample.h"
#include "scan.h"

/* More than it takes to halve the longest side to one cell. */
enum { MOST_HALVINGS = 24 };

static bool may_have_voids(const hf_bracket *bracket) {
    for (int i = 0; i < bracket->order.count; i++)
        if (!bracket->frames[i].transform && !bracket->frames[i].format.image.alpha.data)
            return false;
    return true;
}

static void measure_voids(const void *voids, const hf_tile *tile) {
    if (tile->member != 0)
        return;
    _Alignas(64) float columns[HF_COLUMNS_ROOM] = {0};
    for (const hf_span *row = tile->rows; row < tile->rows + tile->height; row++)
        for (int x = 0; !row->opaque && x < tile->width; x++)
            columns[x] += row->cover[x] == 0 ? 1.0f : 0.0f;
    hf_store_means(tile, columns, *(const hf_grid *)voids);
}

static bool is_all_zero(const hf_run *run, hf_grid grid) {
    for (int y = 0; y < grid.height; y++)
        if (hf_rows(run->level)->sum(hf_row(grid, y), grid.width) != 0)
            return false;
    return true;
}

/* A cell that is a quarter covered takes the mean of that part; less leans on its surroundings. */
static void fill_row(float *const rows[], int width, float unused) {
    float *means = rows[0];
    const float *voids = rows[1];
    const float *surroundings = rows[2];
    for (int x = 0; x < width; x++) {
        const float covered = 1 - voids[x];
        const float mean = covered >= 0.25f ? means[x] / covered
                                            : 4 * means[x] + (1 - 4 * covered) * surroundings[x];
        means[x] = hf_clampf(mean, 0, 1);
    }
}

/* Halves the grids until one cell is left, then fills each size's voids from the next smaller.
 * `grids` is `count` means and then the share of each cell that is void. */
static void fill_voids(hf_run *run, const hf_grid *grids, int count, hdrfuse_wrap wrap) {
    const hf_grid *sizes[MOST_HALVINGS] = {grids};
    int top = 0;
    for (; sizes[top]->width > 1 || sizes[top]->height > 1; top++) {
        const hf_grid half = {.width = hf_div_up(sizes[top]->width, 2),
                              .height = hf_div_up(sizes[top]->height, 2)};
        sizes[top + 1] = hf_grids_like(run, half, count + 1);
        hf_fill_layer_margins(sizes[top], count + 1, wrap);
        hf_resample(run, sizes[top + 1], sizes[top], count + 1);
    }
    for (int i = 0; i < count; i++)
        *sizes[top][i].data /= hf_clampf(1 - *sizes[top][count].data, FLT_EPSILON, 1);
    for (int size = top - 1; size >= 0; size--) {
        const hf_grid surroundings = hf_grid_like(run, *sizes[size]);
        hf_fill_layer_margins(sizes[size + 1], count, wrap);
        for (int i = 0; i < count; i++) {
            hf_resample(run, &surroundings, &sizes[size + 1][i], 1);
            HF_MAP(run, fill_row, 0, sizes[size][i], sizes[size][count], surroundings);
        }
    }
}

hf_grid *hf_scan_over_voids(hf_run *run, const hf_bracket *bracket, const hf_members *members,
                            const hf_cells *cells) {
    if (!may_have_voids(bracket))
        return hf_scan(run, bracket, members, cells, HF_LUMA_ONLY, NULL, NULL);
    const hf_grid voids = hf_cell_grid(run, cells);
    hf_grid *means = hf_scan(run, bracket, members, cells, HF_LUMA_ONLY, measure_voids, &voids);
    if (is_all_zero(run, voids))
        return means;
    hf_grid grids[HDRFUSE_MAX_FRAMES + 1];
    memcpy(grids, means, members->count * sizeof *means);
    grids[members->count] = voids;
    const hf_block *mark = hf_mark(run);
    fill_voids(run, grids, members->count, cells->wrap);
    hf_release(run, mark);
    return means;
}
