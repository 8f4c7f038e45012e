/* From coarse to fine, each tile's Lucas-Kanade equations are solved together with a cost on the
 * steps between tiles. Where a tile is blank, clipped or unexplained, its neighbours decide. */
#include "repair/flow.h"

#include <math.h>

#include "grid/pyramid.h"
#include "repair/blind_flow.h"

enum { MOST_LEVELS = 5, SMALLEST_SIDE = 24, SWEEPS = 10 };

/* In pixels of a preview at full size. Resampling costs a little sharpness, so a steady frame is
 * moved only where that is clearly worth it. */
static const float STEADY_FLOW = 0.4f;
static const float OWN_MOTION = 2.2f;
static const float LEAST_STEADY_FLOW = 1.2f;

typedef struct equalising {
    const hf_neighbours *pair;
    const hf_flow_level *level;
} equalising;

static void equalise_two_rows(const void *context, int worker, int index) {
    const equalising *e = context;
    const hf_neighbours *pair = e->pair;
    const int y = 2 * index, rows = hf_min(2, pair->preview->height - y);
    for (int x = 0; x < pair->preview->width; x += HF_SPAN) {
        const int n = hf_span_length(x, pair->preview->width);
        hf_span anchor[2], frame[2];
        hf_read_neighbours(pair, x, y, n, HF_LUMA_ONLY, anchor, frame);
        for (int i = 0; i < rows; i++)
            hf_optical_flow(pair->preview->level)
                ->equalise(hf_row(e->level->anchor, y + i) + x, hf_row(e->level->frame, y + i) + x,
                           &anchor[i], &frame[i], &pair->scale.anchor[1], &pair->scale.frame[1], n);
    }
}

typedef struct measuring {
    const hf_optical_flow_kernels *kernels;
    const hf_flow_level *level;
} measuring;

static void measure_row(void *context, int worker, int row) {
    const measuring *m = context;
    m->kernels->measure(m->level, row);
}

static void improve(hf_run *run, hf_flow_level *l) {
    const hf_optical_flow_kernels *kernels = hf_optical_flow(run->level);
    hf_parallel(run, l->flow->height, measure_row, &(measuring){kernels, l});
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (int row = 0; row < l->flow->height; row++)
            kernels->relax(l, row);
        for (int axis = 0; axis < 2; axis++) {
            const hf_grid newest = l->next[axis];
            l->next[axis] = l->flow[axis];
            hf_repeat_border(l->flow[axis] = newest);
        }
    }
}

/* `coarser` is NULL at the top. */
static void solve_level(hf_run *run, hf_flow_level *l, const hf_flow_level *coarser, int rounds) {
    const hf_grid tiles = {.width = hf_div_up(l->anchor.width, HF_CELL),
                           .height = hf_div_up(l->anchor.height, HF_CELL)};
    for (int i = 0; i < HF_TERMS; i++)
        l->terms[i] = hf_grid_like(run, tiles);
    for (int axis = 0; axis < 2; axis++) {
        l->flow[axis] = hf_grid_like(run, tiles);
        l->next[axis] = hf_grid_like(run, tiles);
        if (coarser)
            hf_double(run, l->flow[axis], coarser->flow[axis], 2);
        else
            hf_sum_grids(run, l->flow[axis], NULL, 0, 0, 0);
        hf_repeat_border(l->flow[axis]);
    }
    hf_repeat_border(l->anchor);
    hf_repeat_border(l->frame);
    while (rounds-- > 0)
        improve(run, l);
}

/* A flow fades to none between twice `least` and `least`. False if none is left. */
static bool keep_what_moves(const hf_grid to[2], const hf_grid from[2], float least) {
    bool moves = false;
    for (int y = 0; y < to->height; y++)
        for (int x = 0; x < to->width; x++) {
            const float dx = hf_row(from[0], y)[x], dy = hf_row(from[1], y)[x];
            const float share = hf_clampf(sqrtf(dx * dx + dy * dy) / least - 1, 0, 1);
            hf_row(to[0], y)[x] = share * dx;
            hf_row(to[1], y)[x] = share * dy;
            moves |= share > 0;
        }
    return moves;
}

/* Whether most of what can be matched stayed where it was. */
static bool is_steady(const hf_flow_level *l, float limit) {
    float balance = 0;
    for (int y = 0; y < l->flow->height; y++)
        for (int x = 0; x < l->flow->width; x++) {
            const float dx = hf_row(l->flow[0], y)[x], dy = hf_row(l->flow[1], y)[x];
            const float certainty =
                hf_clampf(hf_row(l->terms[HF_XX], y)[x] + hf_row(l->terms[HF_YY], y)[x], 0, 10);
            balance += certainty * ((float)(dx * dx + dy * dy < limit * limit) - 0.5f);
        }
    return balance >= 0;
}

bool hf_find_flow(hf_run *run, const hf_neighbours *pair, const hf_grid *flow, bool *steady) {
    const hf_bracket *preview = pair->preview;
    const hf_flow_tuning *tuning = &pair->tuning->flow;
    if (hf_min(preview->width, preview->height) < SMALLEST_SIDE)
        return false;
    const hf_block *mark = hf_mark(run);
    const float noise =
        1.5f * fmaxf(preview->exposures[pair->frame].noise, preview->exposures[pair->anchor].noise);
    hf_flow_level levels[MOST_LEVELS] = {{hf_grid_new(run, preview->width, preview->height),
                                          hf_grid_new(run, preview->width, preview->height),
                                          .noise = noise * noise, .stiffness = tuning->stiffness,
                                          .row_step = tuning->row_step}};
    hf_each_row(run, hf_div_up(preview->height, 2), equalise_two_rows, &(equalising){pair, levels});
    int top = 0;
    for (; top + 1 < MOST_LEVELS &&
           hf_min(levels[top].anchor.width, levels[top].anchor.height) >= 2 * SMALLEST_SIDE;
         top++)
        levels[top + 1] = (hf_flow_level){
            hf_halve(run, levels[top].anchor), hf_halve(run, levels[top].frame),
            .noise = levels[top].noise / 2, .stiffness = tuning->coarse_stiffness, .row_step = 1};
    for (int i = top; i >= 0; i--)
        solve_level(run, &levels[i], i < top ? &levels[i + 1] : NULL, i ? 2 : tuning->rounds);
    if (pair->frame < pair->anchor)
        hf_follow_background(run, levels, pair->scale.anchor[1].at[HF_CURVE_STEPS],
                             OWN_MOTION * tuning->pixel);
    *steady =
        !preview->frames[pair->frame].transform && is_steady(levels, STEADY_FLOW * tuning->pixel);
    const bool moves = keep_what_moves(
        flow, levels->flow, *steady ? LEAST_STEADY_FLOW * tuning->pixel : tuning->least_flow);
    hf_release(run, mark);
    return moves;
}
