#include "repair/means.h"

#include <stdatomic.h>
#include <string.h>

#include "bracket/gaps.h"
#include "grid/pyramid.h"

typedef struct averaging {
    const hf_bracket *preview;
    hf_members all;
    int side;
    const hf_grid *means;
    hf_grid cover;
    hf_scratch spans; /* by frame: an even row, the next, and their sums */
    atomic_bool uncovered;
} averaging;

/* Turns sums down `height` rows of n columns into means over cells. */
static void store(const averaging *a, float *columns, int height, int n, float *means) {
    const hf_source *any = a->preview->frames;
    const int count = hf_div_up(n, a->side);
    memset(columns + n, 0, (hf_padded(n) - n) * sizeof *columns);
    for (int side = 2; side <= a->side; side *= 2)
        any->format.kernels->add_pairs(columns, columns, count * a->side / side);
    const float share = 1 / (float)(height * a->side);
    for (int i = 0; i < count; i++)
        means[i] = columns[i] * share;
    means[count - 1] *= (float)a->side / (float)(n - (count - 1) * a->side); /* it may be short */
}

static void add_row(averaging *a, hf_span *sums, hf_span *spans, int n) {
    for (int k = 0; k < n; k++)
        sums->cover[k] += spans->opaque || spans->cover[k] > 0 ? 1.0f : 0;
    for (int i = 0; i < a->all.count; i++) {
        for (int k = 0; !spans->opaque && k < n; k++)
            spans[i].y[k] *= (float)(spans->cover[k] > 0);
        a->preview->frames->rows->mix(sums[i].y, sums[i].y, 1, spans[i].y, 1, n);
    }
    if (!spans->opaque)
        a->uncovered = true;
}

/* An odd row of the preview is left in `spans` by the even one before it. */
static void average_span(averaging *a, hf_span *spans, int x, int row, int n) {
    const int count = a->all.count, top = row * a->side,
              height = hf_min(a->side, a->preview->height - top);
    /* Filling a gap takes colour, and most of a preview's spans reach a moved frame's border. */
    const hf_channels channels = a->preview->has_gaps ? HF_COLOUR : HF_LUMA_ONLY;
    hf_span *lower = spans + count, *sums = lower + count;
    for (int i = 0; i < count; i++)
        memset(sums[i].y, 0, sizeof sums->y);
    memset(sums->cover, 0, sizeof sums->cover);
    for (int y = top; y < top + height; y++) {
        if (y % 2 == 0)
            hf_bracket_read_all(a->preview, &a->all, x, y, n, channels, spans, lower);
        add_row(a, sums, y % 2 ? lower : spans, n);
    }
    for (int i = 0; i < count; i++)
        store(a, sums[i].y, height, n, hf_row(a->means[i], row) + x / a->side);
    store(a, sums->cover, height, n, hf_row(a->cover, row) + x / a->side);
}

static void average_two_rows(void *context, int worker, int index) {
    averaging *a = context;
    for (int x = 0; x < a->preview->width; x += HF_SPAN)
        for (int row = 2 * index; row < hf_min(2 * index + 2, a->means->height); row++)
            average_span(a, hf_scratch_of(a->spans, worker), x, row,
                         hf_span_length(x, a->preview->width));
}

void hf_find_means(hf_run *run, const hf_bracket *preview, int side, const hf_grid *means) {
    const hf_block *mark = hf_mark(run);
    averaging a = {preview,
                   hf_all_members(preview),
                   side,
                   means,
                   hf_grid_like(run, *means),
                   hf_scratch_new(run, 3 * (size_t)preview->order.count, sizeof(hf_span))};
    hf_parallel(run, hf_div_up(means->height, 2), average_two_rows, &a);
    if (a.uncovered)
        hf_inpaint(run, means, a.all.count, a.cover, 1e-3f, HF_ANY_DISTANCE);
    hf_release(run, mark);
}
