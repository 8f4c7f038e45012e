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

typedef struct tile {
    int x, y;
} tile;

static bool is_blank(const hf_flow_level *l, tile t) {
    return hf_row(l->terms[HF_XX], t.y)[t.x] + hf_row(l->terms[HF_YY], t.y)[t.x] < SURE;
}

/* Takes the connected tiles out of `blind`, as far as any edge, and lists them. Returns how many
 * there are. */
static int take_area(const hf_flow_level *l, hf_grid blind, tile first, tile *area) {
    static const tile STEPS[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    int count = 0;
    hf_row(blind, first.y)[first.x] = 0;
    area[count++] = first;
    for (int i = 0; i < count; i++)
        for (const tile *step = STEPS; step < STEPS + 4 && is_blank(l, area[i]); step++) {
            const tile t = {area[i].x + step->x, area[i].y + step->y};
            if (t.x < 0 || t.x >= blind.width || t.y < 0 || t.y >= blind.height ||
                hf_row(blind, t.y)[t.x] == 0)
                continue;
            hf_row(blind, t.y)[t.x] = 0;
            area[count++] = t;
        }
    return count;
}

/* A highlight on a subject is moved by all that surrounds it. */
static bool is_on_subject(const hf_flow_level *l, const tile *area, int count, float own_motion) {
    int strays = 0;
    for (const tile *t = area; t < area + count; t++) {
        if (t->x == 0 || t->x == l->flow->width - 1 || t->y == 0 || t->y == l->flow->height - 1)
            return false;
        strays +=
            hypotf(hf_row(l->flow[0], t->y)[t->x], hf_row(l->flow[1], t->y)[t->x]) > own_motion;
    }
    return 3 * strays > 2 * count;
}

static void follow(const hf_flow_level *l, const hf_grid background[2], tile t) {
    const ptrdiff_t at = t.y * l->flow->stride + t.x;
    const float gap = fabsf(background[0].data[at] - l->flow[0].data[at]) +
                      fabsf(background[1].data[at] - l->flow[1].data[at]);
    const float share = (1 - sureness(l, at)) * hf_clampf(gap / HARMLESS - 1, 0, 1);
    for (int axis = 0; axis < 2; axis++)
        l->flow[axis].data[at] += share * (background[axis].data[at] - l->flow[axis].data[at]);
}

static const hf_grid *find_background(hf_run *run, const hf_flow_level *level, float own_motion) {
    const hf_grid *background = level->next, weights = level->terms[HF_PULL_Y];
    for (int axis = 0; axis < 2; axis++)
        hf_sum_grids(run, background[axis], NULL, 0, 0, 0);
    /* From wide to narrow, it creeps along a smooth flow, but cannot jump onto a subject. */
    float tiles = (float)weights.width * (float)weights.height / WIDE_AREAS;
    for (int round = 0; round < ROUNDS; round++, tiles /= 4)
        refine(run, level, background, weights, round < WIDE_ROUNDS ? tiles : 0.5f, own_motion);
    return background;
}

void hf_follow_background(hf_run *run, const hf_flow_level *level, float top, float own_motion) {
    const hf_grid blind = level->terms[HF_PULL_X];
    for (int y = 0; y < blind.height; y++)
        for (int x = 0; x < blind.width; x++)
            hf_row(blind, y)[x] = is_blind(level, top, x, y);
    const hf_grid *background = NULL; /* until it is needed */
    tile *area = hf_alloc(run, (size_t)blind.width * blind.height, sizeof *area);
    for (tile t = {0}; t.y < blind.height; t.y++)
        for (t.x = 0; t.x < blind.width; t.x++) {
            if (hf_row(blind, t.y)[t.x] == 0 || !is_blank(level, t))
                continue;
            const int count = take_area(level, blind, t, area);
            if (is_on_subject(level, area, count, own_motion))
                continue;
            if (!background)
                background = find_background(run, level, own_motion);
            for (int i = 0; i < count; i++)
                follow(level, background, area[i]);
        }
}
