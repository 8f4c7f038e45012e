#include "repair/blind_flow.h"

#include <math.h>

#include "grid/pyramid.h"

static const float HARMLESS = 0.3f; /* pixels from the background's flow */
static const float SURE = 3;        /* a tile's terms, when it is sure of its flow both ways */

enum { WIDE_ROUNDS = 4, ROUNDS = 8, WIDE_AREAS = 24 };

static float sureness(const hf_flow_level *l, ptrdiff_t at) {
    const float xx = l->terms[HF_XX].data[at], xy = l->terms[HF_XY].data[at],
                yy = l->terms[HF_YY].data[at];
    return hf_clampf((xx * yy - xy * xy) / (SURE * (xx + yy) + 1e-9f), 0, 1);
}

static bool is_blind(const hf_flow_level *l, float top, int x, int y) {
    const float *row = hf_row(l->anchor, hf_min(y * HF_CELL + HF_CELL / 2, l->anchor.height - 1));
    return row[hf_min(x * HF_CELL + HF_CELL / 2, l->anchor.width - 1)] > 0.99f * top;
}

/* Replaces the background's flow by a mean, over so many tiles, of those that agree with it. */
static void refine(hf_run *run, const hf_flow_level *l, const hf_grid background[2],
                   hf_grid weights, float tiles, float own_motion) {
    for (int y = 0; y < weights.height; y++)
        for (ptrdiff_t at = y * weights.stride; at < y * weights.stride + weights.width; at++) {
            const float dx = l->flow[0].data[at] - background[0].data[at],
                        dy = l->flow[1].data[at] - background[1].data[at];
            const float stray = (dx * dx + dy * dy) / (own_motion * own_motion);
            weights.data[at] = sureness(l, at) / (1 + stray * stray * stray);
            for (int axis = 0; axis < 2; axis++)
                background[axis].data[at] = weights.data[at] * l->flow[axis].data[at];
        }
    hf_inpaint(run, background, 2, weights, tiles, HF_ANY_DISTANCE);
}

void hf_follow_background(hf_run *run, const hf_flow_level *level, float top, float own_motion) {
    const hf_grid *background = level->next, weights = level->terms[HF_PULL_X];
    for (int axis = 0; axis < 2; axis++)
        hf_sum_grids(run, background[axis], NULL, 0, 0, 0);
    /* From wide to narrow, it creeps along a flow that is smooth, but cannot jump onto a subject.
     */
    float tiles = (float)weights.width * (float)weights.height / WIDE_AREAS;
    for (int round = 0; round < ROUNDS; round++, tiles /= 4)
        refine(run, level, background, weights, round < WIDE_ROUNDS ? tiles : 0.5f, own_motion);
    for (int y = 0; y < weights.height; y++)
        for (int x = 0; x < weights.width; x++) {
            const ptrdiff_t at = y * weights.stride + x;
            const float gap = fabsf(background[0].data[at] - level->flow[0].data[at]) +
                              fabsf(background[1].data[at] - level->flow[1].data[at]);
            const float share = is_blind(level, top, x, y) ? (1 - sureness(level, at)) *
                                                                 hf_clampf(gap / HARMLESS - 1, 0, 1)
                                                           : 0;
            for (int axis = 0; axis < 2; axis++)
                level->flow[axis].data[at] +=
                    share * (background[axis].data[at] - level->flow[axis].data[at]);
        }
}
