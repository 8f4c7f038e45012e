#include "clusters.h"

#include <math.h>
#include <string.h>

#include "check.h"
#include "grid.h"

/* Luminance from 8-bit RGB falls on thousandths of a level; this makes every half round up. */
static const float NUDGE = 2e-4f;

/* Neighbours often share a level, and an increment must wait for the last one of its counter. */
enum { INTERLEAVED = 4 };

typedef struct tally {
    uint32_t counts[INTERLEAVED][HF_LEVELS];
    float sum; /* only to carry a NaN */
} tally;

typedef struct counting {
    const hf_source *source;
    int rows;
    hf_scratch tallies;
} counting;

float hf_level_edge(int level) { return level ? ((float)level - 0.5f - NUDGE) / 255 : -INFINITY; }

static void read_levels(const hf_source *source, int x, int y, int n, hf_span *span,
                        uint8_t *levels) {
    hf_read(source, x, y, n, HF_LUMA_ONLY, span);
    source->format.kernels->narrow(levels, span->y, HDRFUSE_U8, (hf_affine){255, NUDGE}, n);
}

static void count_row(const void *context, int worker, int index) {
    const counting *c = context;
    const hdrfuse_image *image = &c->source->format.image;
    const int y = hf_sampled_row(index, c->rows, image->height);
    const int next = hf_sampled_row(index + 1, c->rows, image->height);
    tally *t = hf_scratch_of(c->tallies, worker);
    for (int x = 0; x < image->width; x += HF_SPAN) {
        const int n = hf_span_length(x, image->width);
        hf_span span;
        uint8_t levels[HF_SPAN];
        hf_expect(c->source, x, next, n, HF_LUMA_ONLY);
        read_levels(c->source, x, y, n, &span, levels);
        if (image->sample == HDRFUSE_F32)
            t->sum += c->source->rows->sum(span.y, n);
        int i = 0;
        for (; span.opaque && i + INTERLEAVED <= n; i += INTERLEAVED)
            for (int k = 0; k < INTERLEAVED; k++)
                t->counts[k][levels[i + k]]++;
        for (; i < n; i++)
            t->counts[0][levels[i]] += hf_cover_at(&span, i) >= 0.5f;
    }
}

hf_histogram hf_count_levels(hf_run *run, const hf_source *source, int rows, const char *name) {
    const hf_block *mark = hf_mark(run);
    const counting c = {source, rows, hf_scratch_new(run, 1, sizeof(tally))};
    memset(c.tallies.start, 0, run->workers * c.tallies.size);
    hf_each_row(run, rows, count_row, &c);
    hf_histogram histogram = {{0}};
    for (int worker = 0; worker < run->workers; worker++) {
        const tally *t = hf_scratch_of(c.tallies, worker);
        if (name && isnan(t->sum))
            hf_fail(run, HF_REFUSE(run->error, "%s holds NaN or infinite samples", name));
        for (int k = 0; k < INTERLEAVED; k++)
            for (int level = 0; level < HF_LEVELS; level++)
                histogram.counts[level] += t->counts[k][level];
    }
    hf_release(run, mark);
    return histogram;
}

/* The levels that occur, with running totals before each. */
typedef struct occupied {
    int size;
    int level[HF_LEVELS];
    double count[HF_LEVELS + 1], sum[HF_LEVELS + 1];
} occupied;

/* The variance within clusters is least where these add up to most. */
static double gain(const occupied *o, int start, int end) {
    const double sum = o->sum[end] - o->sum[start];
    return sum * sum / (o->count[end] - o->count[start]);
}

typedef struct split {
    int first, second;
    double gain;
} split;

/* Tries each second cut in low..high. The best first cut never moves left as the second moves
 * right, so the middle one halves the range, from..to, that the others must search. */
/* NOLINTNEXTLINE(misc-no-recursion): eight deep at most */
static void search(const occupied *o, const double *dark_gain, int low, int high, int from, int to,
                   split *best) {
    if (low > high)
        return;
    split here = {from, (low + high) / 2, -1};
    for (int first = from; first <= hf_min(to, here.second - 1); first++) {
        const double both = dark_gain[first] + gain(o, first, here.second);
        here.first = both > here.gain ? first : here.first;
        here.gain = both > here.gain ? both : here.gain;
    }
    here.gain += gain(o, here.second, o->size);
    search(o, dark_gain, low, here.second - 1, from, here.first, best);
    if (here.gain > best->gain)
        *best = here;
    search(o, dark_gain, here.second + 1, high, here.first, to, best);
}

/* With fewer than three levels, each goes to its own third of the scale if that is free. */
static split split_few(const occupied *o) {
    const int low = o->size ? o->level[0] * 3 / HF_LEVELS : HDRFUSE_NORMAL;
    if (o->size < 2)
        return (split){low == HDRFUSE_DARK, low == HDRFUSE_BRIGHT ? 0 : o->size, 0};
    if (low != HDRFUSE_DARK)
        return (split){0, 1, 0};
    return (split){1, o->level[1] * 3 / HF_LEVELS == HDRFUSE_BRIGHT ? 1 : 2, 0};
}

static split best_split(const occupied *o) {
    if (o->size < 3)
        return split_few(o);
    double dark_gain[HF_LEVELS];
    for (int first = 1; first < o->size; first++)
        dark_gain[first] = gain(o, 0, first);
    split best = {1, 2, -1};
    search(o, dark_gain, 2, o->size - 1, 1, o->size - 2, &best);
    return best;
}

/* Halfway across any levels that do not occur, since a sample of rows may have missed them. */
static int level_at_cut(const occupied *o, int cut) {
    if (cut == 0 || cut == o->size)
        return cut == o->size ? HF_LEVELS : 0;
    return (o->level[cut - 1] + o->level[cut]) / 2 + 1;
}

hdrfuse_clusters hf_three_means(const hf_histogram *histogram) {
    occupied o = {0};
    for (int level = 0; level < HF_LEVELS; level++) {
        const double count = histogram->counts[level];
        o.level[o.size] = level;
        o.count[o.size + 1] = o.count[o.size] + count;
        o.sum[o.size + 1] = o.sum[o.size] + count * level;
        o.size += count > 0;
    }
    const split best = best_split(&o);
    const int cuts[] = {0, best.first, best.second, o.size};
    hdrfuse_clusters clusters = {.normal_from = level_at_cut(&o, best.first),
                                 .bright_from = level_at_cut(&o, best.second)};
    for (int k = 0; k < 3; k++) {
        const double count = o.count[cuts[k + 1]] - o.count[cuts[k]];
        clusters.mean[k] = count > 0 ? (o.sum[cuts[k + 1]] - o.sum[cuts[k]]) / count : 0;
        clusters.share[k] = count > 0 ? count / o.count[o.size] : 0;
    }
    return clusters;
}

typedef struct request {
    hf_source source;
    hdrfuse_clusters clusters;
    const hdrfuse_plane *labels;
} request;

static hdrfuse_status execute(hf_job *job, request *r, const hdrfuse_image *image,
                              hdrfuse_error *error) {
    r->source = hf_source_of(image, hf_cpu_level());
    return hf_execute(job, r, NULL, hf_workers_for(0, (int64_t)image->width * image->height),
                      error);
}

static void find_clusters(hf_run *run, void *arguments) {
    request *r = arguments;
    const hf_histogram histogram =
        hf_count_levels(run, &r->source, r->source.format.image.height, "image");
    r->clusters = hf_three_means(&histogram);
}

hdrfuse_status hdrfuse_find_clusters(const hdrfuse_image *image, hdrfuse_clusters *clusters,
                                     hdrfuse_error *error) {
    HF_TRY(hf_check_input("image", image, error));
    HF_TRY(hf_check_given("clusters", clusters, error));
    request r = {0};
    HF_TRY(execute(find_clusters, &r, image, error));
    *clusters = r.clusters;
    return HDRFUSE_OK;
}

static void label_row(const void *context, int worker, int y) {
    const request *r = context;
    const int width = r->source.format.image.width;
    const int16_t normal_from = (int16_t)r->clusters.normal_from;
    const int16_t bright_from = (int16_t)r->clusters.bright_from;
    for (int x = 0; x < width; x += HF_SPAN) {
        const int n = hf_span_length(x, width);
        hf_span span;
        uint8_t levels[HF_SPAN];
        hf_expect(&r->source, x, y + 1, n, HF_LUMA_ONLY);
        read_levels(&r->source, x, y, n, &span, levels);
        for (int i = 0; i < n; i++)
            levels[i] = (levels[i] >= normal_from) + (levels[i] >= bright_from);
        hf_copy_samples(hf_address(r->labels, x, y), r->labels->pixel_stride, levels, 1, 1, n);
    }
}

static void label_pixels(hf_run *run, void *arguments) {
    const request *r = arguments;
    hf_each_row(run, r->source.format.image.height, label_row, r);
}

hdrfuse_status hdrfuse_label_pixels(const hdrfuse_image *image, const hdrfuse_clusters *clusters,
                                    const hdrfuse_plane *labels, hdrfuse_error *error) {
    HF_TRY(hf_check_input("image", image, error));
    HF_TRY(hf_check_given("clusters", clusters, error));
    HF_TRY(hf_check_int("normal_from", clusters->normal_from, 0, HF_LEVELS, error));
    HF_TRY(hf_check_int("bright_from", clusters->bright_from, clusters->normal_from, HF_LEVELS,
                        error));
    HF_TRY(hf_check_plane("labels", labels, image->width, image->height, error));
    return execute(label_pixels, &(request){.clusters = *clusters, .labels = labels}, image, error);
}
