#include "passes/gain_map.h"

#include <math.h>

#include "bracket/gaps.h"
#include "bracket/response.h"
#include "kernels/hdr.h"
#include "pixels/write.h"

enum { SIDE = HDRFUSE_GAIN_MAP_SCALE };

hf_gain_survey hf_gain_survey_of(hf_run *run, const hf_bracket *bracket,
                                 const hf_exposure *exposures, const hdrfuse_image *picture) {
    const hf_cells cells = hf_cells_of(bracket->width, bracket->height, SIDE, HDRFUSE_WRAP_NONE);
    hf_gain_survey s = {bracket,
                        hf_all_members(bracket),
                        exposures,
                        hf_source_of(picture, run->level),
                        hf_cell_grid(run, &cells),
                        hf_cell_grid(run, &cells)};
    s.members.count = bracket->order.reference + 1;
    s.spans = hf_scratch_new(run, 2 * ((size_t)s.members.count + 1), sizeof(hf_span));
    return s;
}

/* Leaves the means of each four columns of two spans in the first. */
static void average(const hf_source *any, hf_span *upper, const hf_span *lower, int n) {
    any->rows->mix(upper->y, upper->y, 0.5f / SIDE, lower->y, 0.5f / SIDE, n);
    for (int i = n; i % SIDE; i++)
        upper->y[i] = upper->y[n - 1];
    any->format.kernels->add_pairs(upper->y, upper->y, hf_div_up(n, SIDE) * 2);
    any->format.kernels->add_pairs(upper->y, upper->y, hf_div_up(n, SIDE));
}

/* The middle two rows of each four stand for them all. */
static void survey_span(const hf_gain_survey *s, hf_span *spans, int x, int top, int n) {
    const int count = s->members.count, cells = hf_div_up(n, SIDE);
    hf_span *const rows[] = {spans, spans + count + 1};
    for (int i = 0; i < 2; i++) {
        const int y = hf_min(top + 1 + i, s->bracket->height - 1);
        hf_bracket_read_all(s->bracket, &s->members, x, y, n, HF_LUMA_ONLY, rows[i], NULL);
        hf_read(&s->picture, x, y, n, HF_LUMA_ONLY, &rows[i][count]);
    }
    const float *values[HDRFUSE_MAX_FRAMES + 1];
    for (int i = 0; i <= count; i++) {
        average(&s->picture, &rows[0][i], &rows[1][i], n);
        values[i] = rows[0][i].y;
    }
    hf_hdr(s->bracket->level)
        ->mean_stops(hf_row(s->stops, top / SIDE) + x / SIDE, values, s->exposures, count, false,
                     cells);
    hf_copy_samples(hf_row(s->fused, top / SIDE) + x / SIDE, sizeof(float), values[count],
                    sizeof(float), sizeof(float), cells);
}

void hf_survey_band(const void *survey, int worker, int top, int bottom) {
    const hf_gain_survey *s = survey;
    for (int y = top; y < bottom; y += SIDE)
        for (int x = 0; x < s->bracket->width; x += HF_SPAN)
            survey_span(s, hf_scratch_of(s->spans, worker), x, y,
                        hf_span_length(x, s->bracket->width));
}

/* Each mid-tone says what light would be white if the whole picture were exposed as it is. A low
 * quantile of that passes over the skies and windows that fusion brought down to mid-tones. */
static float find_knee(const hf_gain_survey *s) {
    enum { SAMPLES = 8192, PER_STOP = 32, STOPS = 32, BINS = PER_STOP * STOPS };
    const hf_curve srgb = hf_response_curve(NULL);
    const hf_exposure *reference = &s->exposures[s->bracket->order.reference];
    const float lowest = hf_follow(&reference->to_stops, 1) - STOPS / 2.0f;
    const int step = (int)sqrt((double)s->stops.width * s->stops.height / SAMPLES) + 1;
    float counts[BINS] = {0}, total = 0;
    for (int y = 0; y < s->stops.height; y += step)
        for (int x = 0; x < s->stops.width; x += step) {
            const float fused = hf_clampf(hf_row(s->fused, y)[x], 0, 1), arch = fused * (1 - fused);
            const float white =
                hf_row(s->stops, y)[x] + hf_follow(&srgb, 1) - hf_follow(&srgb, fused);
            counts[(int)hf_clampf((white - lowest) * PER_STOP, 0, BINS - 1)] += arch * arch + 1e-6f;
            total += arch * arch + 1e-6f;
        }
    int bin = 0;
    for (float left = 0.4f * total; bin < BINS - 1 && left > counts[bin]; bin++)
        left -= counts[bin];
    return lowest + ((float)bin + 0.5f) / PER_STOP;
}

typedef struct mapping {
    const hf_gain_survey *survey;
    hf_gain_curve curve;
    hf_sink sink;
} mapping;

static void map_row(const void *context, int worker, int y) {
    const mapping *m = context;
    const hf_gain_survey *s = m->survey;
    for (int x = 0; x < s->stops.width; x += HF_SPAN) {
        const int n = hf_span_length(x, s->stops.width);
        hf_span span;
        span.opaque = true;
        hf_hdr(s->bracket->level)
            ->gain(span.y, hf_row(s->stops, y) + x, hf_row(s->fused, y) + x, m->curve, n);
        hf_write(&m->sink, worker, x, y, n, &span);
    }
}

void hf_write_gain_map(hf_run *run, const hf_gain_survey *survey, float headroom,
                       const hdrfuse_image *map) {
    const mapping m = {survey, {find_knee(survey), headroom}, hf_sink_of(run, map)};
    hf_each_row(run, survey->stops.height, map_row, &m);
}
