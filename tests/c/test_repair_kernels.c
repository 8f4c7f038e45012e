/* The kernels of the repairs and of HDR against their portable twins, on random pixels. */
#include <math.h>

#include "bracket/exposure.h"
#include "harness.h"
#include "kernels/colour.h"
#include "kernels/compare.h"
#include "kernels/fields.h"
#include "kernels/hdr.h"
#include "kernels/optical_flow.h"
#include "kernels/shrink.h"

enum { FRAMES = 4, GRIDS = 20, ROWS = 12, STRIDE = 2 * HF_SPAN_ROOM, MOST_RESULTS = 16 };

/* All that a kernel is given. Each check runs on two copies, and names the runs to compare. */
typedef struct state {
    hf_span spans[FRAMES];
    hf_light light;
    float cells[GRIDS][ROWS * STRIDE];
    int n, variant, count, lengths[MOST_RESULTS];
    const float *results[MOST_RESULTS];
} state;

typedef void check(state *s, hf_level level);

static hf_exposure exposures[FRAMES];

static void result(state *s, const float *values, int n) {
    s->lengths[s->count] = n;
    s->results[s->count++] = values;
}

static float *row_of(state *s, int grid) { return s->cells[grid] + 2 * STRIDE; }

static hf_grid grid_of(state *s, int grid, int width, int height) {
    return (hf_grid){row_of(s, grid), width, height, STRIDE};
}

static void merge_and_predict(state *s, hf_level level) {
    const hf_merge_kernels *k = hf_merge(level);
    const float *const nearby[] = {row_of(s, 0), row_of(s, 1), row_of(s, 2)};
    k->start(&s->light, &(hf_shown){&exposures[1], &s->spans[1]}, s->n);
    k->merge(&s->light, &(hf_shown){&exposures[2], &s->spans[2]}, row_of(s, 3), NULL, false, s->n);
    const hf_shown dark = {&exposures[0], &s->spans[0], 0, {nearby[0], nearby[1], nearby[2]}};
    k->merge(&s->light, &dark, row_of(s, 4), row_of(s, 5), true, s->n);
    k->guess(&s->light, nearby, s->n);
    k->calm(&s->light, nearby, s->n);
    k->predict(&dark, &s->light, s->variant % 2, s->n);
    result(s, s->spans[0].y, s->n);
    result(s, s->spans[0].cb, s->n);
    result(s, s->spans[0].cr, s->n);
    result(s, s->spans[0].cover, s->n);
    result(s, s->light.covered, s->n);
}

static void light_and_gain(state *s, hf_level level) {
    const float *const values[] = {s->spans[0].y, s->spans[1].y, s->spans[2].y};
    hf_hdr(level)->mean_stops(row_of(s, 0), values, exposures, 3, s->variant % 2, s->n);
    hf_hdr(level)->gain(row_of(s, 1), row_of(s, 0), row_of(s, 2), (hf_gain_curve){0, 3}, s->n);
    const float stops = row_of(s, 0)[0];
    hf_hdr(level)->exp2(row_of(s, 0), s->n);
    CHECK(fabsf(row_of(s, 0)[0] / exp2f(stops) - 1) < 1e-5f);
    result(s, row_of(s, 0), s->n);
    result(s, row_of(s, 1), s->n);
}

static void light_of_bytes(state *s, hf_level level) {
    static hf_votes votes[3];
    const int count = 1 + s->variant % 3, stride = 1 + s->variant % 4;
    uint8_t bytes[3][4 * HF_SPAN];
    random_bytes(bytes, sizeof bytes);
    for (int i = 0; i < count; i++) {
        hf_hdr(level)->tabulate(&votes[i], exposures, count, i);
        for (ptrdiff_t x = 0; x < s->n; x++)
            s->spans[i].y[x] = (float)bytes[i][x * stride] / 255;
    }
    const float *const values[] = {s->spans[0].y, s->spans[1].y, s->spans[2].y};
    hf_hdr(level)->mean_stops(row_of(s, 0), values, exposures, count, false, s->n);
    hf_hdr(level)->mean_stops_of_bytes(row_of(s, 1),
                                       (const uint8_t *[]){bytes[0], bytes[1], bytes[2]}, stride,
                                       votes, count, s->n);
    CHECK_CLOSE(row_of(s, 1), row_of(s, 0), s->n, 1e-3f);
}

static void fields(state *s, hf_level level) {
    const hf_fields_kernels *k = hf_fields(level);
    const int side = 2 << s->variant % 6, count = s->n / side + 2;
    k->enlarge(row_of(s, 0), row_of(s, 1), side, count);
    result(s, row_of(s, 0), (count - 1) * side);
    const float *const rows[] = {row_of(s, 2), row_of(s, 3), row_of(s, 4), row_of(s, 5)};
    k->halve(row_of(s, 6), rows, row_of(s, 7), s->n);
    result(s, row_of(s, 6), hf_div_up(s->n, 2));
    for (int i = 0; i < s->n; i++)
        row_of(s, 8)[i] = row_of(s, 9)[i] = 1;
    CHECK(k->are_ones(row_of(s, 8), row_of(s, 9), s->n));
    row_of(s, 8 + s->variant % 2)[random_below(s->n)] = 0.999f;
    CHECK(!k->are_ones(row_of(s, 8), row_of(s, 9), s->n));
}

static void shrink(state *s, hf_level level) {
    const int side = 1 << s->variant % 4, n = hf_div_up(s->n, side);
    hf_span *means = &s->spans[FRAMES - 1];
    hf_shrink(level)->average(means, 0, s->spans, hf_min(side, FRAMES - 1), side, s->n);
    hf_shrink(level)->round_to(means->y, 4080, n);
    result(s, means->y, n);
    result(s, means->cr, n);
    result(s, means->cover, n);
}

static void compare_cells(state *s, hf_level level) {
    const hf_compare_kernels *k = hf_compare(level);
    const int n = hf_div_up(s->n, 2);
    static hf_shared_scale scale;
    hf_share_scale(&scale, &exposures[1], &exposures[0]);
    hf_grid grids[GRIDS];
    float *to[HF_STATISTICS];
    for (int i = 0; i < GRIDS; i++)
        grids[i] = grid_of(s, i, n, 1);
    for (int i = 0; i < HF_STATISTICS; i++)
        result(s, to[i] = grids[i].data, n);
    const hf_grid *more = grids + HF_STATISTICS;
    k->compare(to, &(hf_compared){{s->spans[0], s->spans[1]}, scale.anchor, scale.anchor_top},
               &(hf_compared){{s->spans[2], s->spans[3]}, scale.frame, scale.frame_top}, 1, n);
    k->excuse(grids, more[0], &grids[HF_BLIND], 0.6f, 0);
    k->weigh(&(hf_evidence){grids, &scale.slope, 0.2f, 2, more[1], more[2], more[3]}, 0);
    k->fit_shading(
        &(hf_shading_fit){grids, more, &scale.slope, 0.05f, s->variant % 3, more[4], more[5]}, 0);
    for (int i = 1; i < 6; i++)
        result(s, more[i].data, i < 4 ? n : hf_div_up(n, 4));
}

static void flow(state *s, hf_level level) {
    const hf_optical_flow_kernels *k = hf_optical_flow(level);
    const int tiles = hf_div_up(s->n, HF_CELL);
    hf_flow_level l = {grid_of(s, 0, s->n, 7), grid_of(s, 1, s->n, 7), .noise = 1e-4f,
                       .stiffness = 1, .row_step = 1 + s->variant % 2};
    for (int i = 0; i < HF_TERMS; i++)
        l.terms[i] = grid_of(s, 2 + i, tiles, 1);
    for (int axis = 0; axis < 2; axis++) {
        l.flow[axis] = grid_of(s, 10 + axis, tiles, 1);
        /* A few flows pass a pixel, so that the levels differ in which way they sample. */
        for (int i = 0; i < tiles; i++)
            l.flow[axis].data[i] = 2.1f * l.flow[axis].data[i] - 1.05f;
        l.next[axis] = grid_of(s, 12 + axis, tiles, 1);
        result(s, l.next[axis].data, tiles);
    }
    k->measure(&l, 0);
    k->relax(&l, 0);
    k->equalise(l.anchor.data, l.frame.data, &s->spans[0], &s->spans[1], &exposures[0].to_value,
                &exposures[1].to_value, s->n);
    result(s, l.frame.data, s->n);
}

/* Whole 8-bit levels, so that no value lies where a curve's entry may round either way. */
static void fill(state *s) {
    for (int grid = 0; grid < GRIDS; grid++)
        for (int i = 0; i < ROWS * STRIDE; i++)
            s->cells[grid][i] = (float)random_below(256) / 255;
    for (hf_span *span = s->spans; span < s->spans + FRAMES; span++) {
        span->opaque = random_below(2);
        for (int i = 0; i < HF_SPAN_ROOM; i++) {
            const float r = (float)random_below(256) / 255, b = (float)random_below(256) / 255;
            const float y = i % 2 ? r : HF_LUMA(r, (float)random_below(256) / 255, b);
            span->y[i] = y;
            span->cb[i] = i % 2 ? 0 : HF_CB(y, b);
            span->cr[i] = HF_CR(y, r);
            span->cover[i] = (float)random_below(3) / 2;
        }
    }
}

static void compare(check *run, float tolerance) {
    static state given, expected, got;
    fill(&given);
    for (given.n = 1; given.n <= HF_SPAN; given.n += 5 * THINNING, given.variant++)
        FOR_EACH_VECTOR_LEVEL(level) {
            expected = got = given;
            run(&expected, 0);
            run(&got, level);
            for (int i = 0; i < got.count; i++)
                for (int k = 0; k < got.lengths[i]; k++)
                    CHECK_CLOSE(got.results[i] + k, expected.results[i] + k, 1,
                                tolerance * fmaxf(1, fabsf(expected.results[i][k])));
        }
}

int main(void) {
    const hf_curve srgb = hf_response_curve(NULL);
    for (int i = 0; i < FRAMES; i++) {
        exposures[i] = (hf_exposure){.white = 1, .trust = 1};
        hf_follow_response(&exposures[i], &srgb, (float)(2 * i - 2));
    }
    compare(fields, 1e-5f);
    compare(shrink, 3e-4f); /* a half may round either way */
    compare(light_and_gain, 2e-3f);
    compare(light_of_bytes, 0);
    compare(merge_and_predict, 5e-3f);
    compare(compare_cells, 5e-3f);
    compare(flow, 5e-3f);
    return 0;
}
