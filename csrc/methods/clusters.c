#include "methods/clusters.h"

#include "grid/grid.h"

/* The levels that occur, with running totals before each. */
typedef struct occupied {
    int size;
    int level[HF_LEVELS];
    double count[HF_LEVELS + 1], sum[HF_LEVELS + 1], squares[HF_LEVELS + 1];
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

typedef struct search {
    const occupied *levels;
    double dark_gain[HF_LEVELS];
    split best;
} search;

/* Tries each second cut between those of `left` and `right`, whose `gain` is that of the two lower
 * clusters. The best first cut never moves left as the second moves right, so the middle one halves
 * the range that the others must search. */
/* NOLINTNEXTLINE(misc-no-recursion): eight deep at most */
static void search_between(search *s, split left, split right) {
    const occupied *o = s->levels;
    /* No split here gains more than if the levels between the two were clusters of their own. */
    const double most = left.gain + (o->squares[right.second] - o->squares[left.second]) +
                        (right.second < o->size ? gain(o, right.second, o->size) : 0);
    if (right.second - left.second < 2 || most * (1 + 1e-12) < s->best.gain)
        return;
    split here = {left.first, (left.second + right.second) / 2, -1};
    for (int first = left.first; first <= hf_min(right.first, here.second - 1); first++) {
        const double both = s->dark_gain[first] + gain(o, first, here.second);
        here.first = both > here.gain ? first : here.first;
        here.gain = both > here.gain ? both : here.gain;
    }
    const double total = here.gain + gain(o, here.second, o->size);
    if (total > s->best.gain || (total == s->best.gain && here.second < s->best.second))
        s->best = (split){here.first, here.second, total};
    search_between(s, left, here);
    search_between(s, here, right);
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
    search s = {o, .best = {1, 2, -1}};
    for (int first = 1; first < o->size; first++)
        s.dark_gain[first] = gain(o, 0, first);
    search_between(&s, (split){1, 1, s.dark_gain[1]}, (split){o->size - 2, o->size, 0});
    return s.best;
}

/* Halfway across any levels that do not occur, since a sample of rows may have missed them. */
static int level_at_cut(const occupied *o, int cut) {
    if (cut == 0 || cut == o->size)
        return cut == o->size ? HF_LEVELS : 0;
    return (o->level[cut - 1] + o->level[cut]) / 2 + 1;
}

hdrfuse_clusters hf_three_means(const hf_histogram *histogram) {
    occupied o;
    o.size = 0;
    o.count[0] = o.sum[0] = o.squares[0] = 0;
    double pixels = 0;
    double sum = 0;
    double squares = 0;
    for (int level = 0; level < HF_LEVELS; level++) {
        const double count = histogram->counts[level];
        o.level[o.size] = level;
        o.count[o.size + 1] = pixels += count;
        o.sum[o.size + 1] = sum += count * level;
        o.squares[o.size + 1] = squares += count * level * level;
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

typedef struct labelling {
    const hf_source *source;
    const hdrfuse_clusters *clusters;
    const hdrfuse_plane *labels;
} labelling;

static void label_row(const void *context, int worker, int y) {
    const labelling *l = context;
    const int width = l->source->format.image.width;
    const int16_t normal_from = (int16_t)l->clusters->normal_from;
    const int16_t bright_from = (int16_t)l->clusters->bright_from;
    for (int x = 0; x < width; x += HF_SPAN) {
        const int n = hf_span_length(x, width);
        hf_span span;
        uint8_t levels[HF_SPAN];
        hf_prefetch_span(l->source, x, y + 1, n, HF_LUMA_ONLY);
        hf_read_levels(l->source, x, y, n, &span, levels);
        for (int i = 0; i < n; i++)
            levels[i] = (levels[i] >= normal_from) + (levels[i] >= bright_from);
        hf_copy_samples(hf_address(l->labels, x, y), l->labels->pixel_stride, levels, 1, 1, n);
    }
}

void hf_label_pixels(hf_run *run, const hf_source *source, const hdrfuse_clusters *clusters,
                     const hdrfuse_plane *labels) {
    hf_each_row(run, source->format.image.height, label_row,
                &(labelling){source, clusters, labels});
}
