#include "grid/resample.h"

#include "kernels/resampling.h"

/* Each value is the source's mean over its own extent, or over one source cell if that is more. */
static hf_taps axis_of(hf_run *run, int to, int from) {
    const double ratio = (double)from / to;
    const double extent = ratio > 1 ? ratio : 1;
    const int taps = hf_div_up(from, to) + 1;
    const hf_taps a = {taps, hf_alloc(run, to, sizeof(int)),
                       hf_alloc(run, to, taps * sizeof(float))};
    float *weight = a.weights;
    for (int i = 0; i < to; i++) {
        const double start = (i + 0.5) * ratio - extent / 2;
        a.first[i] = hf_min((int)(start + 1) - 1, from + 1 - taps);
        for (int cell = a.first[i]; cell < a.first[i] + taps; cell++) {
            const float left = hf_clampf((float)(cell - start), 0, (float)extent);
            const float right = hf_clampf((float)(cell + 1 - start), 0, (float)extent);
            *weight++ = (right - left) / (float)extent;
        }
    }
    return a;
}

typedef struct resampling {
    const hf_resampling_kernels *kernels;
    const hf_grid *to, *from;
    int count;
    hf_taps across, down;
    hf_scratch columns;
} resampling;

static void resample_band(void *context, int worker, int band) {
    const resampling *r = context;
    for (int i = 0; i < r->count; i++)
        r->kernels->band(r->to[i], r->from[i], r->across, r->down, band * HF_WIDEST,
                         hf_scratch_of(r->columns, worker));
}

void hf_resample(hf_run *run, const hf_grid *to, const hf_grid *from, int count) {
    const hf_block *mark = hf_mark(run);
    resampling r = {hf_resampling(run->level), to, from, count};
    r.across = axis_of(run, to->width, from->width);
    r.down = axis_of(run, to->height, from->height);
    r.columns = hf_scratch_new(run, from->stride, HF_WIDEST * sizeof(float));
    hf_parallel(run, hf_div_up(to->height, HF_WIDEST), resample_band, &r);
    hf_release(run, mark);
}
