#include "pixels/histogram.h"

#include <math.h>
#include <string.h>

#include "grid/grid.h"

typedef struct tally {
    uint32_t counts[HF_TALLIES][HF_LEVELS];
    float sum; /* only to carry a NaN */
} tally;

typedef struct counting {
    hf_level level;
    const hf_source *source;
    int rows;
    hf_scratch tallies;
} counting;

float hf_level_edge(int level) {
    return level ? ((float)level - 0.5f - HF_LEVEL_NUDGE) / 255 : -INFINITY;
}

void hf_read_levels(const hf_source *source, int x, int y, int n, hf_span *span, uint8_t *levels) {
    hf_read(source, x, y, n, HF_LUMA_ONLY, span);
    source->format.kernels->narrow(levels, span->y, HDRFUSE_U8, (hf_affine){255, HF_LEVEL_NUDGE},
                                   n);
}

static void count_span(const hf_source *source, int x, int y, int n, tally *t) {
    hf_span span;
    uint8_t levels[HF_SPAN];
    hf_read_levels(source, x, y, n, &span, levels);
    if (source->format.image.sample == HDRFUSE_F32)
        t->sum += source->rows->sum(span.y, n);
    const int quick = span.opaque ? n / HF_WIDEST * HF_WIDEST : 0;
    for (const uint8_t *group = levels; group < levels + quick; group += HF_WIDEST)
        hf_tally_group(t->counts, group);
    for (int i = quick; i < n; i++)
        t->counts[0][levels[i]] += hf_cover_at(&span, i) >= 0.5f;
}

static void count_row(const void *context, int worker, int index) {
    const counting *c = context;
    const hf_format *format = &c->source->format;
    const int height = format->image.height;
    const int y = hf_sampled_row(index, c->rows, height);
    const int next = hf_sampled_row(hf_min(index + 1, c->rows - 1), c->rows, height);
    tally *t = hf_scratch_of(c->tallies, worker);
    int x = 0;
    if (format->rgb8.size && !format->image.alpha.data && !c->source->transform) {
        x = format->image.width / HF_WIDEST * HF_WIDEST;
        hf_luma(c->level)->count(t->counts, hf_bundle_at(format->bundles, 0, y),
                                 hf_bundle_at(format->bundles, 0, next), format->rgb8, x);
    }
    for (; x < format->image.width; x += HF_SPAN) {
        const int n = hf_span_length(x, format->image.width);
        hf_prefetch_span(c->source, x, next, n, HF_LUMA_ONLY);
        count_span(c->source, x, y, n, t);
    }
}

/* The rows of a turned image share cache lines, so they are read together, a strip at a time. */
static void count_strip(void *context, int worker, int strip) {
    const counting *c = context;
    const hdrfuse_image *image = &c->source->format.image;
    const int x = strip * HF_SPAN;
    for (int index = 0; index < c->rows; index++)
        count_span(c->source, x, hf_sampled_row(index, c->rows, image->height),
                   hf_span_length(x, image->width), hf_scratch_of(c->tallies, worker));
}

hf_histogram hf_count_levels(hf_run *run, const hf_source *source, int rows, const char *name) {
    const hf_block *mark = hf_mark(run);
    counting c = {run->level, source, rows, hf_scratch_new(run, 1, sizeof(tally))};
    memset(c.tallies.start, 0, run->workers * c.tallies.size);
    if (hf_turn_of(&source->format.image).transposed)
        hf_parallel(run, hf_div_up(source->format.image.width, HF_SPAN), count_strip, &c);
    else
        hf_each_row(run, rows, count_row, &c);
    hf_histogram histogram = {{0}};
    for (int worker = 0; worker < run->workers; worker++) {
        const tally *t = hf_scratch_of(c.tallies, worker);
        if (name && isnan(t->sum))
            hf_fail(run, HF_REFUSE(run->error, "%s holds NaN or infinite samples", name));
        for (int k = 0; k < HF_TALLIES; k++)
            for (int level = 0; level < HF_LEVELS; level++)
                histogram.counts[level] += t->counts[k][level];
    }
    hf_release(run, mark);
    return histogram;
}
