#include "bracket/gaps.h"

#include <string.h>

#include "bracket/light.h"
#include "grid/field.h"

static void widen(hf_segment *s, int start, int end, int n) {
    if (start >= end)
        return;
    s->start = hf_min(s->start, start / HF_WIDEST * HF_WIDEST);
    s->end = hf_max(s->end, hf_min(hf_padded(end), n));
}

/* Widens the segment to take in the gaps of a span of n pixels. False if it has none. */
static bool find_gaps(hf_segment *s, int frame, const hf_span *span, int n) {
    int start = 0, end = span->opaque ? 0 : n;
    while (start < end && span->cover[start] == 1)
        start++;
    while (start < end && span->cover[end - 1] == 1)
        end--;
    widen(s, start, end, n);
    const hf_grid *keep = s->bracket->repairs[frame].keep;
    if (!keep)
        return start < end;
    const hf_field field = {*keep, HF_REPAIR_CELL * s->bracket->scale, s->bracket->wrap};
    const hf_extent dropped = hf_field_below_one(s->bracket->level, &field, s->x, s->y, n);
    widen(s, dropped.start, dropped.end, n);
    return start < end || dropped.start < dropped.end;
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

/* Where the reference is whole, it is all that one side needs of the other. */
static void start_gaps(gaps *g, const hf_bracket *bracket, const hf_members *members, int x,
                       int n) {
    const hf_source *reference = &bracket->frames[bracket->order.reference];
    g->members = members;
    g->n = n;
    g->count = reference->transform || reference->format.image.alpha.data ? 1 : 2;
    g->segments[0] = (hf_segment){bracket, x, 0, n, 0, g->count == 1 ? HF_BOTH_SIDES : HF_BRIGHTER};
    g->segments[1] = (hf_segment){bracket, x, 0, n, 0, HF_DARKER};
    memset(g->in, 0, members->count * sizeof *g->in);
}

/* False if none has been found yet. */
static bool add_gaps(gaps *g, int y, const hf_span *spans) {
    bool any = false;
    for (int i = 0; i < g->members->count; i++) {
        const int frame = g->members->frames[i];
        hf_segment *s = &g->segments[!hf_is_on_side(g->segments, frame)];
        s->y = y;
        g->in[i] |= find_gaps(s, frame, &spans[i], g->n);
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

void hf_bracket_read_all(const hf_bracket *bracket, const hf_members *members, int x, int y, int n,
                         hf_channels channels, hf_span *spans) {
    for (int i = 0; i < members->count; i++)
        hf_read_frame(bracket, members->frames[i], x, y, n, channels, &spans[i]);
    if (!bracket->repairs)
        return;
    gaps g;
    start_gaps(&g, bracket, members, x, n);
    if (!add_gaps(&g, y, spans))
        return;
    for (int i = 0; channels != HF_COLOUR && i < members->count; i++)
        hf_read_frame(bracket, members->frames[i], x, y, n, HF_COLOUR, &spans[i]);
    fill_gaps(&g, y, spans);
}

void hf_bracket_read(const hf_bracket *bracket, int frame, int x, int y, int n,
                     hf_channels channels, hf_span *span) {
    hf_members one;
    one.count = 1;
    one.frames[0] = frame;
    hf_bracket_read_all(bracket, &one, x, y, n, channels, span);
}

bool hf_is_whole_420(const hf_bracket *bracket) {
    bool whole = false;
    for (int frame = 0; frame < bracket->order.count; frame++) {
        const hdrfuse_image *image = &bracket->frames[frame].format.image;
        if (image->model != HDRFUSE_MODEL_YUV420 || image->alpha.data)
            return false;
        whole |= !bracket->frames[frame].transform && !hf_flow_of(bracket, frame).grids;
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
    const int below = hf_min(y + 1, bracket->height - 1);
    for (int i = 0; i < members->count; i++) {
        const int frame = members->frames[i];
        hf_read_warped_420(&bracket->frames[frame], hf_flow_of(bracket, frame), x, y, n, &upper[i],
                           &half[i]);
        hf_read_frame(bracket, frame, x, below, n, HF_LUMA_ONLY, &lower[i]);
    }
    if (!bracket->repairs)
        return;
    gaps g;
    start_gaps(&g, bracket, members, x, n);
    add_gaps(&g, y, upper);
    if (!add_gaps(&g, below, lower))
        return;
    for (int row = 0; row < 2; row++) {
        hf_span *spans = row ? lower : upper;
        for (int i = 0; i < members->count; i++) {
            bracket->frames->format.kernels->repeat(spans[i].cb, half[i].cb, n);
            bracket->frames->format.kernels->repeat(spans[i].cr, half[i].cr, n);
        }
        fill_gaps(&g, row ? below : y, spans);
    }
    for (int i = 0; i < members->count; i++)
        if (g.in[i]) {
            const hf_segment *s = &g.segments[!hf_is_on_side(g.segments, members->frames[i])];
            halve_chroma(s, half[i].cb, upper[i].cb, lower[i].cb);
            halve_chroma(s, half[i].cr, upper[i].cr, lower[i].cr);
        }
}
