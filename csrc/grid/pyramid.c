#include "grid/pyramid.h"

#include "grid/field.h"
#include "kernels/fields.h"

typedef struct resizing {
    hf_level level;
    hf_grid to, from;
    float factor;
    hf_scratch sums;
} resizing;

static void halve_row(const void *context, int worker, int y) {
    const resizing *r = context;
    const float *rows[4];
    for (int i = 0; i < 4; i++)
        rows[i] = hf_row(r->from, hf_clamp(2 * y - 1 + i, 0, r->from.height - 1));
    hf_fields(r->level)->halve(hf_row(r->to, y), rows,
                               (float *)hf_scratch_of(r->sums, worker) + HF_WIDEST, r->from.width);
}

hf_grid hf_halve(hf_run *run, hf_grid grid) {
    resizing r = {run->level, hf_grid_new(run, hf_div_up(grid.width, 2), hf_div_up(grid.height, 2)),
                  grid};
    const hf_block *mark = hf_mark(run);
    r.sums = hf_scratch_new(run, hf_padded(grid.width) + 4 * HF_WIDEST, sizeof(float));
    hf_each_row(run, r.to.height, halve_row, &r);
    hf_release(run, mark);
    return r.to;
}

static void double_row(const void *context, int worker, int y) {
    const resizing *r = context;
    for (int x = 0; x < r->to.width; x += HF_SPAN) {
        const int n = hf_span_length(x, r->to.width);
        hf_field_row row;
        const float *values =
            hf_enlarge_field(r->level, &(hf_field){r->from, 2, HDRFUSE_WRAP_NONE}, x, y, n, &row);
        for (int i = 0; i < n; i++)
            hf_row(r->to, y)[x + i] = r->factor * values[i];
    }
}

void hf_double(hf_run *run, hf_grid to, hf_grid from, float factor) {
    hf_each_row(run, to.height, double_row, &(resizing){run->level, to, from, factor});
}

static void top_up(float *const rows[], int width, float prior) {
    for (int x = 0; x < width; x++)
        rows[0][x] = (rows[0][x] + prior * rows[2][x]) / (rows[1][x] + prior);
}

/* NOLINTNEXTLINE(misc-no-recursion): once for each halving */
void hf_inpaint(hf_run *run, const hf_grid *sums, int count, hf_grid weights, float prior,
                int reach) {
    const hf_block *mark = hf_mark(run);
    const bool single = weights.width == 1 && weights.height == 1;
    hf_grid *coarser = hf_alloc(run, count, sizeof *coarser);
    if (reach > 0 && !single) {
        for (int i = 0; i < count; i++)
            coarser[i] = hf_halve(run, sums[i]);
        /* A cell there stands for four, so that its evidence counts for more. */
        hf_inpaint(run, coarser, count, hf_halve(run, weights), prior / 4, reach - 1);
    }
    const hf_grid around = hf_grid_like(run, weights);
    for (int i = 0; i < count; i++) {
        if (reach > 0 && !single)
            hf_double(run, around, coarser[i], 1);
        else
            hf_sum_grids(run, around, NULL, 0, 0, 0);
        HF_MAP(run, top_up, reach > 0 && single ? 1e-25f : prior, sums[i], weights, around);
    }
    hf_release(run, mark);
}
