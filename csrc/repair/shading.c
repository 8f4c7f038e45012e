#include "repair/shading.h"

#include "grid/pyramid.h"

/* A tile of mid-tones has a weight of about 0.1, and one of deep shadow far less. */
static const float PRIOR = 0.003f;

/* A darker frame is there for its highlights, which the casts of its shadows must not tint. */
static const float HIGHLIGHT_SLOPE = 0.05f;

/* Deep inside a gap it fades to none, lest a subject take on the colour cast of its background. */
enum { REACH = 4 };

typedef struct fitting {
    const hf_compare_kernels *kernels;
    hf_shading_fit fit;
} fitting;

static void fit_row(const void *context, int worker, int row) {
    const fitting *f = context;
    f->kernels->fit_shading(&f->fit, row);
}

static void add(float *const rows[], int width, float unused) {
    for (int x = 0; x < width; x++)
        rows[0][x] += rows[1][x];
}

void hf_find_shading(hf_run *run, const hf_neighbours *pair, const hf_grid *statistics,
                     const hf_grid *keep, const hf_grid *shading) {
    const hf_grid *anchors = pair->preview->repairs[pair->anchor].shading;
    const float least_slope = pair->frame < pair->anchor ? HIGHLIGHT_SLOPE : 0;
    const hf_block *mark = hf_mark(run);
    const hf_grid weights = hf_grid_like(run, *shading);
    for (int c = 0; c < 3; c++) {
        const fitting f = {
            hf_compare(run->level),
            {statistics, keep, &pair->scale.slope, least_slope, c, shading[c], weights}};
        hf_each_row(run, shading->height, fit_row, &f);
        hf_inpaint(run, &shading[c], 1, weights, PRIOR, REACH);
        if (anchors)
            HF_MAP(run, add, 0, shading[c], anchors[c]);
    }
    hf_release(run, mark);
}
