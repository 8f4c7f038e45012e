/* Frames are judged outward from the reference, each against its inner neighbour with the ghosts
 * already gone. Neighbours share the most tones, and where the reference is clipped the nearest
 * frame that is not takes its place. */
#include "bracket/deghost.h"

#include <math.h>

#include "bracket/gaps.h"
#include "bracket/level_curves.h"
#include "grid/box.h"
#include "kernels/colour.h"

/* Disagreements, as shares of full scale. A ghost has a clear core, and takes in what is suspect
 * around it; a suspect cell alone is more likely noise or flare. */
static const float CLEAR = 0.07f;
static const float SUSPECT = 0.025f;

enum { SAMPLES_PER_SIDE = 4, GROWTH_STEPS = 3, NEARLY_BLACK = 5, NEARLY_WHITE = 245 };

typedef struct comparison {
    const hf_bracket *bracket;
    int frame, neighbour;
    hf_grid disagreement;
    hf_grid blind; /* the share of a cell that the neighbour cannot see and the frame can */
    hf_grid alone; /* 1 where the frame covers some of a cell that the inner frames do not */
} comparison;

typedef struct cell_sums {
    float difference[3];
    int blind, alone, count;
} cell_sums;

/* A span's R, G and B as 8-bit levels, which is fine enough to compare by. */
typedef struct levels {
    uint8_t of[3][HF_SPAN];
} levels;

static void to_levels(const hf_formats_kernels *kernels, hf_span *span, int n, levels *to) {
    const float *const channels[] = {span->y, span->cb, span->cr};
    kernels->to_rgb(span, n);
    for (int k = 0; k < 3; k++)
        kernels->narrow(to->of[k], channels[k], HDRFUSE_U8, (hf_affine){255, 0}, n);
}

/* How far a pair of levels lies from the curve, on whichever frame's scale that is less. A level
 * that one frame clips therefore agrees with anything beyond the clipping point in the other. */
static float difference(const hf_curve *outward, const hf_curve *inward, int own, int neighbours) {
    const float here = (float)own * (1 / 255.0f) - outward->at[neighbours];
    const float there = fabsf(inward->at[own] - (float)neighbours * (1 / 255.0f));
    return copysignf(fabsf(here) < there ? fabsf(here) : there, here);
}

static void compare_span(const comparison *c, int x, int y, int n, cell_sums *cell) {
    const hf_bracket *bracket = c->bracket;
    const hf_curve *outward = hf_curves(bracket->curves, c->neighbour, c->frame);
    const hf_curve *inward = hf_curves(bracket->curves, c->frame, c->neighbour);
    const int side = bracket->keep_cells.side;
    hf_span spans[2];
    levels own;
    levels other;
    hf_read(&bracket->frames[c->frame], x, y, n, HF_COLOUR, &spans[0]);
    hf_bracket_read(bracket, c->neighbour, x, y, n, HF_COLOUR, &spans[1]);
    to_levels(bracket->frames->format.kernels, &spans[0], n, &own);
    to_levels(bracket->frames->format.kernels, &spans[1], n, &other);
    for (int left = 0; left < n; left += side, cell++) {
        cell_sums sums = *cell;
        for (int i = left; i < hf_min(left + side, n); i += side / SAMPLES_PER_SIDE) {
            const float weight = hf_cover_at(&spans[0], i) * hf_cover_at(&spans[1], i);
            for (int k = 0; k < 3; k++)
                sums.difference[k] +=
                    weight * difference(&outward[k], &inward[k], own.of[k][i], other.of[k][i]);
            sums.blind += c->frame < c->neighbour ? other.of[1][i] >= NEARLY_WHITE
                                                  : other.of[1][i] <= NEARLY_BLACK;
            sums.alone |= hf_cover_at(&spans[0], i) > 0 && hf_cover_at(&spans[1], i) == 0;
            sums.count++;
        }
        *cell = sums;
    }
}

/* Differences are averaged with their signs, so that noise cancels. Channels count as they do in
 * luminance: cameras bend saturated blues too much for one curve to predict them. */
static void compare_row(const void *context, int worker, int row) {
    const comparison *c = context;
    const hf_cells *cells = &c->bracket->keep_cells;
    const int bottom = hf_min((row + 1) * cells->side, cells->height);
    for (int x = 0; x < cells->width; x += HF_SPAN) {
        const int n = hf_span_length(x, cells->width);
        cell_sums sums[HF_SPAN / SAMPLES_PER_SIDE] = {0};
        for (int y = row * cells->side; y < bottom; y += cells->side / SAMPLES_PER_SIDE)
            compare_span(c, x, y, n, sums);
        for (int i = 0; i < hf_div_up(n, cells->side); i++) {
            const float *d = sums[i].difference;
            hf_row(c->disagreement, row)[x / cells->side + i] =
                sqrtf(HF_LUMA(d[0] * d[0], d[1] * d[1], d[2] * d[2])) / (float)sums[i].count;
            hf_row(c->blind, row)[x / cells->side + i] =
                (float)sums[i].blind / (float)sums[i].count;
            hf_row(c->alone, row)[x / cells->side + i] = (float)sums[i].alone;
        }
    }
}

static void mark_above(float *const rows[], int width, float limit) {
    for (int x = 0; x < width; x++)
        rows[0][x] = (float)(rows[1][x] > limit);
}

/* A sliding box sum is not exactly zero where it should be. */
static const float ANY = 1e-4f;

static void spread_into_suspects(float *const rows[], int width, float limit) {
    float *ghost = rows[0];
    const float *nearby = rows[1];
    const float *disagreement = rows[2];
    for (int x = 0; x < width; x++)
        ghost[x] = (float)(nearby[x] > ANY && disagreement[x] > limit);
}

/* The margin round a ghost fades out. It spares what only this frame can see. */
static void keep_the_rest(float *const rows[], int width, float unused) {
    float *keep = rows[0];
    const float *margin = rows[1];
    const float *adjacent = rows[2];
    const float *blind = rows[3];
    for (int x = 0; x < width; x++) {
        const float dropped = margin[x] * (1 - blind[x]) + (float)(adjacent[x] > ANY);
        keep[x] = hf_clampf(1.02f - 1.04f * dropped, 0, 1);
    }
}

static void keep_where_alone(float *const rows[], int width, float unused) {
    for (int x = 0; x < width; x++)
        rows[0][x] = rows[1][x] > ANY ? 1 : rows[0][x];
}

static void judge(hf_run *run, const hf_bracket *bracket, int frame, int neighbour) {
    const hf_cells *cells = &bracket->keep_cells;
    const int reach = hf_max(1, (int)lround(hypot(cells->columns, cells->rows) / 200));
    const hf_block *mark = hf_mark(run);
    const comparison c = {bracket,
                          frame,
                          neighbour,
                          hf_cell_grid(run, cells),
                          hf_cell_grid(run, cells),
                          hf_cell_grid(run, cells)};
    const hf_grid ghost = hf_cell_grid(run, cells);
    const hf_grid nearby = hf_cell_grid(run, cells);
    const hf_grid margin = hf_cell_grid(run, cells);
    hf_each_row(run, cells->rows, compare_row, &c);

    hf_box(run, nearby, c.disagreement, 1, cells->wrap);
    HF_MAP(run, mark_above, CLEAR, ghost, nearby);
    for (int step = 0; step < GROWTH_STEPS; step++) {
        hf_box(run, nearby, ghost, 2 * reach, cells->wrap);
        HF_MAP(run, spread_into_suspects, SUSPECT, ghost, nearby, c.disagreement);
    }

    hf_box(run, nearby, ghost, 2 * reach, cells->wrap);
    HF_MAP(run, mark_above, ANY, nearby, nearby);
    hf_box(run, margin, nearby, reach, cells->wrap);
    hf_box(run, nearby, ghost, 1, cells->wrap);
    HF_MAP(run, keep_the_rest, 0, bracket->keep[frame], margin, nearby, c.blind);
    HF_MAP(run, keep_where_alone, 0, bracket->keep[frame], c.alone);
    hf_fill_margin(cells, bracket->keep[frame]);
    hf_release(run, mark);
}

void hf_deghost(hf_run *run, hf_bracket *bracket, hdrfuse_wrap wrap) {
    const int count = bracket->order.count;
    const int reference = bracket->order.reference;
    const int side = hypot(bracket->width, bracket->height) < 1600 ? HF_CELL / 2 : HF_CELL;
    bracket->keep_cells = hf_cells_of(bracket->width, bracket->height, side, wrap);
    bracket->keep = hf_cell_grids(run, &bracket->keep_cells, count);

    /* A frame gives nothing to the others until it has been judged. */
    for (int frame = 0; frame < count; frame++) {
        hf_sum_grids(run, bracket->keep[frame], NULL, 0, 0, (float)(frame == reference));
        hf_fill_margin(&bracket->keep_cells, bracket->keep[frame]);
    }
    for (int frame = reference - 1; frame >= 0; frame--)
        judge(run, bracket, frame, frame + 1);
    for (int frame = reference + 1; frame < count; frame++)
        judge(run, bracket, frame, frame - 1);
}
