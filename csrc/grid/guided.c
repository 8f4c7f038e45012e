#include "grid/guided.h"

#include "grid/box.h"
#include "kernels/guided.h"

static void multiply(float *const rows[], int width, float unused) {
    float *product = rows[0];
    for (int x = 0; x < width; x++)
        product[x] = rows[1][x] * rows[2][x];
}

/* From the guide's mean square to 1 / (variance + eps). */
static void invert_variance(float *const rows[], int width, float eps) {
    float *square = rows[0];
    const float *mean = rows[1];
    for (int x = 0; x < width; x++) {
        const float variance = square[x] - mean[x] * mean[x];
        square[x] = 1 / ((variance > 0 ? variance : 0) + eps);
    }
}

/* From the means of guide * map and of the map to the slope and the intercept. */
static void fit(float *const rows[], int width, float unused) {
    float *restrict slope = rows[0];
    float *restrict intercept = rows[1];
    const float *guide_mean = rows[2];
    const float *inverse_variance = rows[3];
    for (int x = 0; x < width; x++) {
        slope[x] = (slope[x] - guide_mean[x] * intercept[x]) * inverse_variance[x];
        intercept[x] -= slope[x] * guide_mean[x];
    }
}

static void add_product(float *const rows[], int width, float unused) {
    float *sum = rows[0];
    for (int x = 0; x < width; x++)
        sum[x] += rows[1][x] * rows[2][x];
}

static void filter_by_sliding(hf_run *run, hf_grid guide, const hf_grid *maps, int count,
                              int radius, float eps, hdrfuse_wrap wrap) {
    const hf_grid mean = hf_grid_like(run, guide);
    const hf_grid inverse_variance = hf_grid_like(run, guide);
    const hf_grid slope = hf_grid_like(run, guide);
    const hf_grid intercept = hf_grid_like(run, guide);
    const hf_grid spare = hf_grid_like(run, guide);

    hf_box(run, mean, guide, radius, wrap);
    HF_MAP(run, multiply, 0, spare, guide, guide);
    hf_box(run, inverse_variance, spare, radius, wrap);
    HF_MAP(run, invert_variance, eps, inverse_variance, mean);

    for (const hf_grid *map = maps; map < maps + count; map++) {
        HF_MAP(run, multiply, 0, spare, guide, *map);
        hf_box(run, slope, spare, radius, wrap);
        hf_box(run, intercept, *map, radius, wrap);
        HF_MAP(run, fit, 0, slope, intercept, mean, inverse_variance);
        hf_box(run, spare, slope, radius, wrap);
        hf_box(run, *map, intercept, radius, wrap);
        HF_MAP(run, add_product, 0, *map, spare, guide);
    }
}

typedef struct stepping {
    void (*step)(const hf_guided_fit *grids, int top, int bottom);
    const hf_guided_fit *grids;
} stepping;

static void step_band(const void *context, int worker, int top, int bottom) {
    const stepping *s = context;
    s->step(s->grids, top, bottom);
}

/* The default boxes are small enough to be added up in registers, which saves most of the passes.
 */
static void filter_3x3(hf_run *run, hf_grid guide, const hf_grid *maps, int count, float eps,
                       hdrfuse_wrap wrap) {
    const hf_grid *line = hf_grids_like(run, guide, 2);
    hf_continue_grids(&guide, 1, wrap);
    hf_continue_grids(maps, count, wrap);
    for (int i = 0; i < count; i++) {
        const hf_guided_fit grids = {guide, maps[i], line[0], line[1], eps};
        hf_each_band(run, guide.height, step_band, &(stepping){hf_guided(run->level)->fit, &grids});
        hf_continue_grids(line, 2, wrap);
        hf_each_band(run, guide.height, step_band,
                     &(stepping){hf_guided(run->level)->predict, &grids});
    }
}

void hf_guided_filter(hf_run *run, hf_grid guide, const hf_grid *maps, int count, int radius,
                      float eps, hdrfuse_wrap wrap) {
    const hf_block *mark = hf_mark(run);
    if (radius == 1)
        filter_3x3(run, guide, maps, count, eps, wrap);
    else
        filter_by_sliding(run, guide, maps, count, radius, eps, wrap);
    hf_release(run, mark);
}
