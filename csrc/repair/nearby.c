#include "repair/nearby.h"

#include <math.h>
#include <stdatomic.h>

#include "grid/pyramid.h"
#include "kernels/colour.h"

enum { STEP = 2 }; /* between the pixels that are sampled */

static const float PRIOR = 4; /* samples */

typedef struct gathering {
    const hf_bracket *preview;
    hf_side side;
    const hf_grid *sums;
    hf_grid weights;
    atomic_bool found;
} gathering;

static float smaller(float a, float b) { return a < b ? a : b; }

/* How badly the reference shows each pixel. False if it shows them all. */
static bool find_extremes(const gathering *g, int x, int y, int n, float *badness) {
    const hf_bracket *preview = g->preview;
    const float white = preview->exposures[preview->order.reference].white - 0.02f,
                black = 10 / 255.0f;
    hf_span span;
    hf_read_frame(preview, preview->order.reference, x, y, n,
                  g->side == HF_BRIGHTER ? HF_LUMA_ONLY : HF_COLOUR, &span);
    if (g->side == HF_BRIGHTER) {
        for (int i = 0; i < n; i++)
            badness[i] = hf_cover_at(&span, i) * hf_clampf(2 - span.y[i] * (2 / black), 0, 1);
    } else {
        preview->frames->format.kernels->to_rgb(&span, n);
        for (int i = 0; i < n; i++) {
            const int clipped = (span.y[i] > white) + (span.cb[i] > white) + (span.cr[i] > white);
            badness[i] = hf_cover_at(&span, i) * (float)(clipped * clipped * clipped) / 27;
        }
    }
    return preview->frames->rows->sum(badness, n) > 0;
}

static void gather_span(gathering *g, int x, int y, int n) {
    float badness[HF_SPAN];
    if (!find_extremes(g, x, y, n, badness))
        return;
    hf_light light;
    hf_find_light(&(hf_segment){g->preview, x, y, 0, n, g->side},
                  (hf_span *[HDRFUSE_MAX_FRAMES]){0}, &light);
    bool found = false;
    for (int i = 0; i < n; i += STEP) {
        const ptrdiff_t at = y / HF_REPAIR_TILE * g->weights.stride + (x + i) / HF_REPAIR_TILE;
        const float seen =
            smaller(smaller(light.seen.of[0][i], light.seen.of[1][i]), light.seen.of[2][i]);
        const float weight = badness[i] * hf_clampf(2 * seen - 1, 0, 1);
        for (int c = 0; c < 3; c++)
            g->sums[c].data[at] += weight * light.stops.of[c][i];
        g->weights.data[at] += weight;
        found |= weight > 0;
    }
    if (found)
        g->found = true;
}

static void gather_row(void *context, int worker, int row) {
    gathering *g = context;
    const hf_bracket *preview = g->preview;
    for (int y = row * HF_REPAIR_TILE; y < hf_min((row + 1) * HF_REPAIR_TILE, preview->height);
         y += STEP)
        for (int x = 0; x < preview->width; x += HF_SPAN)
            gather_span(g, x, y, hf_span_length(x, preview->width));
}

const hf_grid *hf_find_nearby_light(hf_run *run, const hf_bracket *preview, hf_side side,
                                    const hf_grid *stops) {
    const hf_block *mark = hf_mark(run);
    gathering g = {preview, side, stops, hf_grid_like(run, *stops)};
    for (int i = 0; i < 4; i++)
        hf_sum_grids(run, i < 3 ? stops[i] : g.weights, NULL, 0, 0, 0);
    hf_parallel(run, stops->height, gather_row, &g);
    if (g.found)
        hf_inpaint(run, stops, 3, g.weights, PRIOR, HF_ANY_DISTANCE);
    hf_release(run, mark);
    return g.found ? stops : NULL;
}
