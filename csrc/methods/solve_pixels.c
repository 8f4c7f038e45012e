#include "methods/solve_pixels.h"

#include <string.h>

#include "bracket/gaps.h"
#include "kernels/gradients.h"
#include "kernels/luma.h"

enum { ROWS_PER_TASK = 64 };

/* On photographs, the mean square error of the small grid's solve is about a thirtieth of what
 * `crossings` measures, and at most a twentieth. */
static const float MOST_CROSSINGS = 3e-4f;

/* The small grid takes the weights to be even within a cell, and so errs where they change across
 * an edge of the frames. */
bool hf_needs_exact(hf_level level, const hf_blend_maps *blend) {
    const hf_cells *cells = &blend->cells;
    return hf_may_need_exact(cells->width, cells->height) &&
           hf_gradients(level)->crossings(blend->means, blend->weights, blend->members.count) >
               MOST_CROSSINGS * (float)((cells->columns - 1) * (cells->rows - 1));
}

typedef struct merging {
    hf_level level;
    const hf_bracket *bracket;
    const hf_blend_maps *blend;
    hf_grid divergence;
    ptrdiff_t stride; /* of the rows in the scratch */
    hf_scratch scratch, spans;
} merging;

/* One worker's rows. Each member has its weights and then its luminance. */
typedef struct window {
    float *inflow, *enlarged, *cells, *weights, *luma;
    hf_span *spans;
} window;

enum { COMMON_ROWS = 3, WEIGHT_ROWS = 2, MEMBER_ROWS = WEIGHT_ROWS + HF_MOST_WEIGHTED_ROWS + 1 };

static window window_of(const merging *m, int worker) {
    float *first = (float *)hf_scratch_of(m->scratch, worker) + HF_WIDEST;
    float *members = first + COMMON_ROWS * m->stride;
    return (window){first,
                    first + m->stride,
                    first + 2 * m->stride,
                    members,
                    members + WEIGHT_ROWS * m->stride,
                    hf_scratch_of(m->spans, worker)};
}

static float *member_row(const merging *m, float *rows, int member, int row) {
    return rows + (member * MEMBER_ROWS + row) * m->stride;
}

static void add_enlarged(const merging *m, const window *w, float *row, float factor, hf_grid grid,
                         int y) {
    const hf_cells *cells = &m->blend->cells;
    hf_cell_row(hf_rows(m->level), cells, grid, y, w->cells);
    hf_enlarge(hf_rows(m->level), cells, w->cells, 0, cells->width, w->enlarged);
    hf_rows(m->level)->mix(row, row, 1, w->enlarged, factor, cells->width);
}

/* Widens a row of the weights' cells and the next. */
static void widen_weights(const merging *m, const window *w, int row) {
    const hf_cells *cells = &m->blend->cells;
    for (int i = 0; i < m->blend->members.count; i++)
        for (int k = 0; k < WEIGHT_ROWS; k++) {
            float *to = member_row(m, w->weights, i, k);
            hf_enlarge(hf_rows(m->level), cells, hf_row(m->blend->weights[i], row + k), 0,
                       cells->width, to);
            hf_continue_row(to, cells->width, cells->wrap);
        }
}

static const hf_source *member(const merging *m, int i) {
    return &m->bracket->frames[m->blend->members.frames[i]];
}

static bool goes_by_bytes(const merging *m) {
    bool rgb8 = true;
    for (int i = 0; i < m->blend->members.count; i++)
        rgb8 = rgb8 && member(m, i)->format.rgb8.size;
    return rgb8 && hf_is_plain(m->bracket) && m->bracket->width >= HF_WIDEST;
}

static void read_bytes(const merging *m, const window *w, int slot, int y, int height) {
    for (int i = 0; i < m->blend->members.count; i++) {
        const hf_format *format = &member(m, i)->format;
        const hf_grid to = {member_row(m, w->luma, i, slot), m->bracket->width, height, m->stride};
        hf_luma(m->level)->read(to, hf_bundle_at(format->bundles, 0, y),
                                format->bundles->plane.row_stride, format->rgb8);
    }
}

static void read_spans(const merging *m, const window *w, int slot, int y) {
    const hf_members *members = &m->blend->members;
    for (int x = 0; x < m->bracket->width; x += HF_SPAN) {
        const int n = hf_span_length(x, m->bracket->width);
        for (int i = 0; i < members->count; i++)
            hf_prefetch_span(member(m, i), x, y + 1, n, HF_LUMA_ONLY);
        hf_bracket_read_all(m->bracket, members, x, y, n, HF_LUMA_ONLY, w->spans, NULL);
        for (int i = 0; i < members->count; i++)
            hf_rows(m->level)->copy(member_row(m, w->luma, i, slot) + x, w->spans[i].y, n);
    }
}

/* Reads rows of the picture into the window's, from `slot` on. */
static void read_rows(const merging *m, const window *w, int slot, int y, int height) {
    const hf_blend_maps *blend = m->blend;
    if (goes_by_bytes(m))
        read_bytes(m, w, slot, y, height);
    else
        for (int k = 0; k < height; k++)
            read_spans(m, w, slot + k, y + k);
    for (int i = 0; i < blend->members.count; i++) {
        for (int k = 0; blend->fitted && k < height; k++)
            add_enlarged(m, w, member_row(m, w->luma, i, slot + k), -1, blend->means[i], y + k);
        for (int k = 0; k < height; k++)
            hf_continue_row(member_row(m, w->luma, i, slot + k), blend->cells.width,
                            blend->cells.wrap);
    }
}

/* Merges from row y, which the window starts with, as many as lie between the same rows of cells
 * and fit `to`. It leaves the window at the next, and returns how many they were. Past a border
 * that does not wrap, the row repeats and so has no gradient. */
static int merge_rows(const merging *m, const window *w, int y, hf_grid to) {
    const hf_cells *cells = &m->blend->cells;
    const int count = m->blend->members.count;
    const hf_between at = hf_locate(y, cells->side);
    const int next_cell = (at.before + 1) * cells->side + cells->side / 2;
    to.height = hf_min(hf_min(to.height, HF_MOST_WEIGHTED_ROWS), next_cell - y);
    const int inside = hf_min(to.height, cells->height - 1 - y);
    read_rows(m, w, 1, y + 1, inside);
    if (inside < to.height)
        read_rows(m, w, to.height, hf_wraps_y(cells->wrap) ? 0 : cells->height - 1, 1);
    widen_weights(m, w, at.before);
    const hf_weighted_rows rows = {w->luma,
                                   w->weights,
                                   at.part,
                                   1 / (float)cells->side,
                                   count,
                                   m->stride,
                                   MEMBER_ROWS * m->stride};
    hf_gradients(m->level)->of_pixels(to, w->inflow, &rows);
    for (int i = 0; i < count; i++)
        hf_rows(m->level)->copy(member_row(m, w->luma, i, 0) - HF_WIDEST,
                                member_row(m, w->luma, i, to.height) - HF_WIDEST,
                                HF_WIDEST + cells->width + 1);
    return to.height;
}

static void merge_band(void *context, int worker, int band) {
    const merging *m = context;
    const hf_grid all = m->divergence;
    const int top = band * ROWS_PER_TASK;
    const int bottom = hf_min(top + ROWS_PER_TASK, all.height);
    const int above = hf_inside(top - 1, all.height, hf_wraps_y(m->blend->cells.wrap));
    const window w = window_of(m, worker);
    memset(w.inflow, 0, hf_padded(all.width) * sizeof *w.inflow);
    read_rows(m, &w, 0, above, 1);
    if (top > 0 || hf_wraps_y(m->blend->cells.wrap)) /* only for what flows in from there */
        merge_rows(m, &w, above, (hf_grid){w.enlarged, all.width, 1});
    for (int y = top; y < bottom;)
        y += merge_rows(m, &w, y, (hf_grid){hf_row(all, y), all.width, bottom - y, all.stride});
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
                 .stride = (HF_WIDEST + hf_padded(bracket->width + 3)) | HF_WIDEST};
    const hf_block *mark = hf_mark(run);
    m.scratch = hf_scratch_new(run, COMMON_ROWS + MEMBER_ROWS * (size_t)blend->members.count + 1,
                               m.stride * sizeof(float));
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
