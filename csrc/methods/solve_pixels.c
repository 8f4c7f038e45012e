#include "methods/solve_pixels.h"

#include <limits.h>

#include "bracket/gaps.h"
#include "kernels/gradients.h"

enum { ROWS_PER_TASK = 64 };

/* On photographs, the mean square error of the small grid's solve is about a thirtieth of what
 * `crossings` measures, and at most a twentieth. */
static const float MOST_CROSSINGS = 3e-4f;

/* The small grid takes the weights to be even within a cell, and so errs where they change across
 * an edge of the frames. Over n cells, this adds up (sum_i step of w_i * step of m_i)^2 for the
 * steps across and down. */
static float crossings(hf_level level, const hf_blend_maps *blend, int x, int y, int n) {
    const ptrdiff_t below = blend->base.stride;
    float across[HF_SPAN] = {0};
    float down[HF_SPAN] = {0};
    for (int i = 0; i < blend->members.count; i++) {
        const float *weight = hf_row(blend->weights[i], y) + x;
        const float *mean = hf_row(blend->means[i], y) + x;
        for (int k = 0; k < n; k++) {
            across[k] += (weight[k + 1] - weight[k]) * (mean[k + 1] - mean[k]);
            down[k] += (weight[k + below] - weight[k]) * (mean[k + below] - mean[k]);
        }
    }
    for (int k = 0; k < n; k++)
        across[k] = across[k] * across[k] + down[k] * down[k];
    return hf_rows(level)->sum(across, n);
}

bool hf_needs_exact(hf_level level, const hf_blend_maps *blend) {
    const hf_cells *cells = &blend->cells;
    if (!hf_may_need_exact(cells->width, cells->height))
        return false;
    float total = 0;
    for (int y = 0; y + 1 < cells->rows; y++)
        for (int x = 0; x + 1 < cells->columns; x += HF_SPAN)
            total += crossings(level, blend, x, y, hf_span_length(x, cells->columns - 1));
    return total > MOST_CROSSINGS * (float)((cells->columns - 1) * (cells->rows - 1));
}

typedef struct merging {
    hf_level level;
    const hf_bracket *bracket;
    const hf_blend_maps *blend;
    hf_grid divergence;
    ptrdiff_t room; /* floats that a row takes up in the scratch */
    hf_scratch scratch, spans;
} merging;

/* One worker's rows. The first four have one for each member. */
typedef struct window {
    float *luma, *below, *upper_weights, *lower_weights;
    float *across, *above, *down, *enlarged, *cells;
    hf_span *spans;
    int weights_row; /* of the cells that `upper_weights` are from */
} window;

enum { MEMBER_ROWS = 4, OTHER_ROWS = 5 };

static window window_of(const merging *m, int worker) {
    window w = {.spans = hf_scratch_of(m->spans, worker), .weights_row = INT_MIN};
    float **const rows[] = {&w.luma,  &w.below, &w.upper_weights, &w.lower_weights, &w.across,
                            &w.above, &w.down,  &w.enlarged,      &w.cells};
    float *next = (float *)hf_scratch_of(m->scratch, worker) + HF_WIDEST;
    for (int i = 0; i < MEMBER_ROWS + OTHER_ROWS; i++) {
        *rows[i] = next;
        next += (i < MEMBER_ROWS ? m->blend->members.count : 1) * m->room;
    }
    return w;
}

static void swap(float **a, float **b) {
    float *was_a = *a;
    *a = *b;
    *b = was_a;
}

static void add_enlarged(const merging *m, const window *w, float *row, float factor, hf_grid grid,
                         int y) {
    const hf_cells *cells = &m->blend->cells;
    hf_cell_row(hf_rows(m->level), cells, grid, y, w->cells);
    hf_enlarge(hf_rows(m->level), cells, w->cells, 0, cells->width, w->enlarged);
    hf_rows(m->level)->mix(row, row, 1, w->enlarged, factor, cells->width);
}

/* Widens a row of the weights' cells and the next, unless the window has them. */
static void widen_weights(const merging *m, window *w, int row) {
    const hf_cells *cells = &m->blend->cells;
    for (int i = 0; i < m->blend->members.count && row != w->weights_row; i++) {
        const hf_grid weights = m->blend->weights[i];
        hf_enlarge(hf_rows(m->level), cells, hf_row(weights, row), 0, cells->width,
                   w->upper_weights + i * m->room);
        hf_enlarge(hf_rows(m->level), cells, hf_row(weights, row + 1), 0, cells->width,
                   w->lower_weights + i * m->room);
    }
    w->weights_row = row;
}

static void read_below(const merging *m, int y, const window *w) {
    const hf_members *members = &m->blend->members;
    const hf_cells *cells = &m->blend->cells;
    y = hf_inside(y, cells->height, hf_wraps_y(cells->wrap));
    for (int x = 0; x < cells->width; x += HF_SPAN) {
        const int n = hf_span_length(x, cells->width);
        for (int i = 0; i < members->count; i++)
            hf_prefetch_span(&m->bracket->frames[members->frames[i]], x, y + 1, n, HF_LUMA_ONLY);
        hf_bracket_read_all(m->bracket, members, x, y, n, HF_LUMA_ONLY, w->spans);
        for (int i = 0; i < members->count; i++)
            hf_rows(m->level)->copy(w->below + i * m->room + x, w->spans[i].y, n);
    }
    float *rows = w->below;
    for (int i = 0; i < members->count; i++, rows += m->room) {
        if (m->blend->fitted)
            add_enlarged(m, w, rows, -1, m->blend->means[i], y);
        rows[cells->width] = rows[0];
    }
}

/* Moves the window down to row y, and finds the target gradients there less the base's. Past a
 * border that does not wrap, the row repeats and so has none. */
static void merge_row(const merging *m, int y, window *w) {
    const hf_blend_maps *blend = m->blend;
    const hf_cells *cells = &blend->cells;
    swap(&w->luma, &w->below);
    swap(&w->above, &w->down);
    read_below(m, y + 1, w);
    const hf_between at = hf_locate(hf_inside(y, cells->height, true), cells->side);
    widen_weights(m, w, at.before);
    const hf_weighted_rows rows = {w->luma,          w->below, w->upper_weights,
                                   w->lower_weights, at.part,  blend->members.count,
                                   m->room};
    hf_gradients(m->level)->gradients(w->across, w->down, &rows, cells->width);
    hf_close_row(w->across, cells->width, cells->wrap);
}

static void merge_band(void *context, int worker, int band) {
    const merging *m = context;
    const hf_grid to = m->divergence;
    const int top = band * ROWS_PER_TASK;
    window w = window_of(m, worker);
    read_below(m, top - 1, &w);
    merge_row(m, top - 1, &w);
    for (int y = top; y < hf_min(top + ROWS_PER_TASK, to.height); y++) {
        merge_row(m, y, &w);
        hf_gradients(m->level)->divergence(hf_row(to, y), w.across, w.above, w.down, to.width);
    }
}

/* Puts the fitted cells in the place of the members' own. */
static void add_fit(const void *context, int worker, int y) {
    const merging *m = context;
    const hf_blend_maps *blend = m->blend;
    const window w = window_of(m, worker);
    float *row = hf_row(m->divergence, y);
    add_enlarged(m, &w, row, 1, blend->base, y);
    for (int i = 0; i < blend->members.count; i++)
        add_enlarged(m, &w, row, -1 / (float)blend->members.count, blend->means[i], y);
}

hf_grid hf_solve_exactly(hf_run *run, const hf_solver *solver, const hf_bracket *bracket,
                         const hf_blend_maps *blend) {
    merging m = {run->level, bracket, blend, hf_grid_new(run, bracket->width, bracket->height),
                 .room = HF_WIDEST + hf_padded(bracket->width + 3)};
    const hf_block *mark = hf_mark(run);
    m.scratch = hf_scratch_new(run, OTHER_ROWS + MEMBER_ROWS * (size_t)blend->members.count + 1,
                               m.room * sizeof(float));
    m.spans = hf_scratch_new(run, blend->members.count, sizeof(hf_span));
    for (int i = 0; i < blend->members.count; i++)
        hf_fill_margin(&blend->cells, blend->weights[i]);
    hf_next_loop_does(run, 0.4);
    hf_parallel(run, hf_div_up(bracket->height, ROWS_PER_TASK), merge_band, &m);
    hf_solve(run, solver, m.divergence);
    if (blend->fitted)
        hf_each_row(run, bracket->height, add_fit, &m);
    hf_release(run, mark);
    return m.divergence;
}
