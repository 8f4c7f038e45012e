#include "grid/resample.h"

#include "kernels/rows.h"

/* Value i is a weighted sum of `taps` source values from first[i] on, which may reach the margin.
 */
typedef struct axis {
    int taps;
    int *first;
    float *weights;
} axis;

/* Each value is the source's mean over its own extent, or over one source cell if that is more. */
static axis axis_of(hf_run *run, int to, int from) {
    const double ratio = (double)from / to;
    const double extent = ratio > 1 ? ratio : 1;
    const int taps = hf_div_up(from, to) + 1;
    const axis a = {taps, hf_alloc(run, to, sizeof(int)), hf_alloc(run, to, taps * sizeof(float))};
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
    const hf_rows_kernels *kernels;
    const hf_grid *to, *from;
    int count;
    axis across, down;
    hf_scratch lines;
} resampling;

static inline void gather(float *restrict to, const float *line, axis a, int taps, int n) {
    for (int x = 0; x < n; x++, a.weights += taps) {
        const float *from = line + a.first[x];
        float sum = a.weights[0] * from[0];
        for (int tap = 1; tap < taps; tap++)
            sum += a.weights[tap] * from[tap];
        to[x] = sum;
    }
}

static void resample_row(const void *context, int worker, int y) {
    const resampling *r = context;
    const float *weights = r->down.weights + (ptrdiff_t)y * r->down.taps;
    float *line = hf_scratch_of(r->lines, worker);
    for (int i = 0; i < r->count; i++) {
        const hf_grid from = r->from[i];
        const float *top = hf_row(from, r->down.first[y]) - 1;
        r->kernels->mix(line, top, weights[0], top + from.stride, weights[1], from.width + 2);
        for (int tap = 2; tap < r->down.taps; tap++)
            r->kernels->mix(line, line, 1, top + tap * from.stride, weights[tap], from.width + 2);
        /* Enlarging is most of the work, and its loop unrolls. */
        if (r->across.taps == 2)
            gather(hf_row(r->to[i], y), line + 1, r->across, 2, r->to->width);
        else
            gather(hf_row(r->to[i], y), line + 1, r->across, r->across.taps, r->to->width);
    }
}

void hf_resample(hf_run *run, const hf_grid *to, const hf_grid *from, int count) {
    const hf_block *mark = hf_mark(run);
    resampling r = {hf_rows(run->level), to, from, count};
    r.across = axis_of(run, to->width, from->width);
    r.down = axis_of(run, to->height, from->height);
    r.lines = hf_scratch_new(run, from->stride, sizeof(float));
    hf_each_row(run, to->height, resample_row, &r);
    hf_release(run, mark);
}
