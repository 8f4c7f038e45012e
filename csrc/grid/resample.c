#include "grid/resample.h"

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

hf_resampler hf_resampler_new(hf_run *run, hf_grid to, hf_grid from) {
    hf_resampler r = {hf_resampling(run->level)};
    r.across = axis_of(run, to.width, from.width);
    r.down = axis_of(run, to.height, from.height);
    r.columns = hf_scratch_new(run, from.stride, HF_WIDEST * sizeof(float));
    return r;
}

void hf_resample_band(const hf_resampler *r, int worker, hf_grid band, hf_grid from, int top) {
    const hf_taps down = {r->down.taps, r->down.first + top,
                          r->down.weights + (ptrdiff_t)top * r->down.taps};
    r->kernels->band(band, from, r->across, down, hf_scratch_of(r->columns, worker));
}

typedef struct resampling {
    hf_resampler resampler;
    const hf_grid *to, *from;
    int count;
} resampling;

static void fill_band(void *context, int worker, int index) {
    const resampling *r = context;
    const int top = index * HF_WIDEST;
    for (int i = 0; i < r->count; i++) {
        const hf_grid to = r->to[i];
        const hf_grid band = {hf_row(to, top), to.width, hf_min(HF_WIDEST, to.height - top),
                              to.stride};
        hf_resample_band(&r->resampler, worker, band, r->from[i], top);
    }
}

void hf_resample(hf_run *run, const hf_grid *to, const hf_grid *from, int count) {
    const hf_block *mark = hf_mark(run);
    resampling r = {hf_resampler_new(run, *to, *from), to, from, count};
    hf_parallel(run, hf_div_up(to->height, HF_WIDEST), fill_band, &r);
    hf_release(run, mark);
}
