#include "grid/box.h"

#include <string.h>

#include "kernels/rows.h"

typedef struct box {
    const hf_rows_kernels *kernels;
    hf_grid to, from;
    int radius;
    hdrfuse_wrap wrap;
    int band; /* rows after which the sliding sum starts afresh */
    hf_scratch columns, runs;
} box;

static const float *source_row(const box *b, int y) {
    return hf_row(b->from, hf_inside(y, b->from.height, hf_wraps_y(b->wrap)));
}

/* Doubles the length of the runs that it has summed, and adds up one for each bit of the box's
 * side. */
static void sum_across(const box *b, float *to, float *columns, float *runs) {
    const int width = b->from.width;
    const int side = 2 * b->radius + 1;
    const float scale = 1 / ((float)side * (float)side);
    for (int i = 1; i <= b->radius; i++) {
        columns[-i] = columns[hf_inside(-i, width, hf_wraps_x(b->wrap))];
        columns[width - 1 + i] = columns[hf_inside(width - 1 + i, width, hf_wraps_x(b->wrap))];
    }
    const float *shorter = columns - b->radius;
    const float *total = shorter;
    for (int length = 2, summed = 1; length < side; length *= 2, shorter = runs) {
        b->kernels->mix(runs, shorter, 1, shorter + length / 2, 1, width + side - length);
        if (side & length) {
            const float factor = summed + length == side ? scale : 1;
            b->kernels->mix(to, total, factor, runs + summed, factor, width);
            total = to;
            summed += length;
        }
    }
}

static void filter_band(void *context, int worker, int band) {
    const box *b = context;
    const int width = b->from.width;
    const int top = band * b->band;
    float *columns = (float *)hf_scratch_of(b->columns, worker) + hf_padded(b->radius);
    if (b->radius == 0) {
        for (int y = top; y < hf_min(top + b->band, b->from.height); y++)
            memcpy(hf_row(b->to, y), hf_row(b->from, y), width * sizeof(float));
        return;
    }
    memset(columns, 0, hf_padded(width) * sizeof(float));
    for (int y = top - b->radius; y < top + b->radius; y++)
        b->kernels->mix(columns, columns, 1, source_row(b, y), 1, width);
    for (int y = top; y < hf_min(top + b->band, b->from.height); y++) {
        b->kernels->mix(columns, columns, 1, source_row(b, y + b->radius), 1, width);
        sum_across(b, hf_row(b->to, y), columns, hf_scratch_of(b->runs, worker));
        b->kernels->mix(columns, columns, 1, source_row(b, y - b->radius), -1, width);
    }
}

void hf_box(hf_run *run, hf_grid to, hf_grid from, int radius, hdrfuse_wrap wrap) {
    const hf_block *mark = hf_mark(run);
    const size_t room = hf_padded(from.width) + 2 * (size_t)hf_padded(radius) + HF_WIDEST;
    box b = {hf_rows(run->level), to, from, radius, wrap, .band = 14 + 2 * radius};
    b.columns = hf_scratch_new(run, room, sizeof(float));
    b.runs = hf_scratch_new(run, room, sizeof(float));
    hf_parallel(run, hf_div_up(from.height, b.band), filter_band, &b);
    hf_release(run, mark);
}
