#include "bracket/gaps.h"

#include <string.h>

#include "bracket/light.h"
#include "grid/field.h"

static bool widen(hf_segment *s, hf_extent gap, int n) {
    if (gap.start >= gap.end)
        return false;
    s->start = hf_min(s->start, gap.start / HF_WIDEST * HF_WIDEST);
    s->end = hf_max(s->end, hf_min(hf_padded(gap.end), n));
    return true;
}

/* These widen the segment to take in a span's gaps. False if it has none. */
static bool add_uncovered(hf_segment *s, const hf_span *span, int n) {
    int start = 0, end = span->opaque ? 0 : n;
    while (start < end && span->cover[start] == 1)
        start++;
    while (start < end && span->cover[end - 1] == 1)
        end--;
    return widen(s, (hf_extent){start, end}, n);
}

static bool add_dropped(hf_segment *s, int frame, int rows, int n) {
    const hf_grid *keep = s->bracket->repairs[frame].keep;
    if (!keep)
        return false;
    const hf_field field = {*keep, HF_REPAIR_CELL * s->bracket->scale, s->bracket->wrap};
    bool any = false;
    /* Unless cells are tiny, a pair of rows lies between the same ones. */
    for (int row = 0; row < (field.side > 2 ? 1 : rows); row++)
        any |= widen(s, hf_field_below_one(s->bracket->level, &field, s->x, s->y + row, n), n);
    return any;
}

/* Black where no frame covers would be an edge like any other, and the solver would answer it with
 * a glow. */
static void carry_means_on(const hf_segment *s, int frame, hf_span *span) {
    const hf_field field = {s->bracket->means[frame], HF_CELL, HDRFUSE_WRAP_NONE};
    hf_field_row row;
    const float *means =
        hf_enlarge_field(s->bracket->level, &field, s->x + s->start, s->y, s->end - s->start, &row);
    for (int i = s->start; i < s->end; i++)
        if (span->cover[i] == 0) {
            span->y[i] = means[i - s->start];
            span->cb[i] = span->cr[i] = 0;
        }
}

/* Gives a span of n pixels the cover of the whole bracket, which has no gap outside the segment. */
static void set_cover(const hf_segment *s, const hf_light *light, int n, hf_span *span) {
    for (int i = 0; i < n; i++)
        span->cover[i] = 1;
    memcpy(span->cover + s->start, light->covered, (s->end - s->start) * sizeof(float));
}

/* Which members of a span of n pixels have gaps, and where. */
typedef struct gaps {
    const hf_members *members;
    int n, count;
    hf_segment segments[2];
    bool in[HDRFUSE_MAX_FRAMES];
} gaps;

/* False if there are none. Where the reference is whole, it is all that one side needs of the
 * other. */
static bool find_gaps(gaps *g, const hf_bracket *bracket, const hf_members *members, int x, int y,
                      int n, const hf_span *upper, const hf_span *lower) {
    if (!bracket->repairs)
        return false;
    const hf_source *reference = &bracket->frames[bracket->order.reference];
    g->members = members;
    g->n = n;
    g->count = reference->transform || reference->format.image.alpha.data ? 1 : 2;
    g->segments[0] = (hf_segment){bracket, x, y, n, 0, g->count == 1 ? HF_BOTH_SIDES : HF_BRIGHTER};
    g->segments[1] = (hf_segment){bracket, x, y, n, 0, HF_DARKER};
    memset(g->in, 0, sizeof g->in);
    bool any = false;
    for (int i = 0; i < members->count; i++) {
        hf_segment *s = &g->segments[!hf_is_on_side(g->segments, members->frames[i])];
        g->in[i] |= add_dropped(s, members->frames[i], lower ? 2 : 1, n);
        g->in[i] |= add_uncovered(s, &upper[i], n);
        g->in[i] |= lower && add_uncovered(s, &lower[i], n);
        any |= g->in[i];
    }
    return any;
}

static void fill_side(const gaps *g, const hf_segment *s, hf_span *spans) {
    const hf_bracket *bracket = s->bracket;
    hf_span *by_frame[HDRFUSE_MAX_FRAMES];
    for (int frame = 0; frame < bracket->order.count; frame++)
        by_frame[frame] = NULL;
    for (int i = 0; i < g->members->count; i++)
        by_frame[g->members->frames[i]] = &spans[i];
    hf_light light;
    hf_find_light(s, by_frame, &light);
    const bool opaque = s->side != HF_BOTH_SIDES ||
                        bracket->frames->rows->all_ones(light.covered, s->end - s->start);
    for (int i = 0; i < g->members->count; i++) {
        const int frame = g->members->frames[i];
        if (!hf_is_on_side(s, frame))
            continue;
        if (g->in[i])
            hf_predict_frame(s, frame, &light, &spans[i]);
        spans[i].opaque = opaque;
        if (!opaque)
            set_cover(s, &light, g->n, &spans[i]);
        if (!opaque && bracket->means)
            carry_means_on(s, frame, &spans[i]);
    }
}

static void fill_gaps(gaps *g, int y, hf_span *spans) {
    for (hf_segment *s = g->segments; s < g->segments + g->count; s++) {
        s->y = y;
        if (s->start < s->end)
            fill_side(g, s, spans);
    }
}

static int row_below(const hf_bracket *bracket, int y) {
    return hf_min(y + 1, bracket->height - 1);
}

/* `lower` may be NULL, here and below. */
static void read_members(const hf_bracket *bracket, const hf_members *members, int x, int y, int n,
                         hf_channels channels, hf_span *upper, hf_span *lower) {
    for (int i = 0; i < members->count; i++) {
        const hf_source *source = &bracket->frames[members->frames[i]];
        const hf_flow flow = hf_flow_of(bracket, members->frames[i]);
        if (lower)
            hf_read_warped_pair(source, flow, x, y, n, channels, &upper[i], &lower[i]);
        else
            hf_read_warped(source, flow, x, y, n, channels, &upper[i]);
    }
}

void hf_bracket_read_all(const hf_bracket *bracket, const hf_members *members, int x, int y, int n,
                         hf_channels channels, hf_span *upper, hf_span *lower) {
    read_members(bracket, members, x, y, n, channels, upper, lower);
    gaps g;
    if (!find_gaps(&g, bracket, members, x, y, n, upper, lower))
        return;
    if (channels != HF_COLOUR)
        read_members(bracket, members, x, y, n, HF_COLOUR, upper, lower);
    fill_gaps(&g, y, upper);
    if (lower)
        fill_gaps(&g, row_below(bracket, y), lower);
}

void hf_bracket_read(const hf_bracket *bracket, int frame, int x, int y, int n,
                     hf_channels channels, hf_span *span) {
    hf_members one;
    one.count = 1;
    one.frames[0] = frame;
    hf_bracket_read_all(bracket, &one, x, y, n, channels, span, NULL);
}

bool hf_is_whole_420(const hf_bracket *bracket) {
    bool whole = false;
    for (int frame = 0; frame < bracket->order.count; frame++) {
        const hdrfuse_image *image = &bracket->frames[frame].format.image;
        if (image->model != HDRFUSE_MODEL_YUV420 || image->alpha.data)
            return false;
        whole |= !hf_is_warped(bracket, frame);
    }
    return whole;
}

static void halve_chroma(const hf_segment *s, float *half, float *upper, float *lower) {
    if (s->end % 2) {
        upper[s->end] = upper[s->end - 1];
        lower[s->end] = lower[s->end - 1];
    }
    _Alignas(64) float means[HF_SPAN_ROOM];
    const int n = hf_div_up(s->end - s->start, 2);
    s->bracket->frames->rows->halve(means, upper + s->start, lower + s->start, n);
    memcpy(half + s->start / 2, means, n * sizeof *means);
}

/* Gaps are filled in full colour, which is then halved again. */
void hf_bracket_read_420(const hf_bracket *bracket, const hf_members *members, int x, int y, int n,
                         hf_span *upper, hf_span *lower, hf_span *half) {
    read_members(bracket, members, x, y, n, HF_LUMA_ONLY, upper, lower);
    for (int i = 0; i < members->count; i++) {
        const int frame = members->frames[i];
        hf_read_warped_chroma(&bracket->frames[frame], hf_flow_of(bracket, frame), x, y, n,
                              &half[i]);
    }
    gaps g;
    if (!find_gaps(&g, bracket, members, x, y, n, upper, lower))
        return;
    for (int row = 0; row < 2; row++) {
        hf_span *spans = row ? lower : upper;
        for (int i = 0; i < members->count; i++) {
            bracket->frames->format.kernels->repeat(spans[i].cb, half[i].cb, n);
            bracket->frames->format.kernels->repeat(spans[i].cr, half[i].cr, n);
        }
        fill_gaps(&g, row ? row_below(bracket, y) : y, spans);
    }
    for (int i = 0; i < members->count; i++)
        if (g.in[i]) {
            const hf_segment *s = &g.segments[!hf_is_on_side(g.segments, members->frames[i])];
            halve_chroma(s, half[i].cb, upper[i].cb, lower[i].cb);
            halve_chroma(s, half[i].cr, upper[i].cr, lower[i].cr);
        }
}
