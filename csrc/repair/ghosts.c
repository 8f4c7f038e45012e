#include "repair/ghosts.h"

#include <math.h>
#include <string.h>

#include "grid/box.h"
#include "kernels/colour.h"

/* In units of hf_evidence. A ghost has a clear core, or a faint difference that keeps its sign over
 * a wide area. It takes in what is suspect around it; a suspect cell alone is more likely noise. */
static const float CLEAR = 3.5f;
static const float FAINT = 3;
static const float SUSPECT = 1.7f;
static const float GLARING = 10;
static const float STEADY_LENIENCY = 2.7f;
static const float SOLID = 1.8f;           /* with that leniency, the drift that marks a subject */
static const float LEAST_SUBJECT = 0.015f; /* of the picture */
static const float SHADOW = 10 / 255.0f;   /* on the shared scale */

/* An occluder's blurred edge hides less than its middle does, so a clear one takes in more. */
static const float CLEAR_OCCLUSION = 3;
static const float NEAR_OCCLUSION = 0.05f;

/* A flow whose second difference between tiles is more pixels than this would bend lines. In
 * a clipped place the other choice is a flat or bleached patch, which shows more than a slight bend
 * does. Clipping also shifts a highlight's edge, so the flow bends there though nothing moved. */
static const float SHARP_BEND = 1.25f;
static const float SHARP_BLIND_BEND = 3.75f;

/* A sliding box sum is not exactly zero where it should be. */
static const float ANY = 1e-4f;

enum { FAINT_RADIUS = 3, OCCLUSION_RADIUS = 3, TILE = HF_REPAIR_TILE / HF_REPAIR_CELL }; /* cells */

enum { BANDS = 12, BINS = 128, BINS_PER_LEVEL = 16, SAMPLED_CELLS = 8192 };

/* The lower quartile of the mismatch in each band of levels. It takes in JPEG's artefacts and the
 * curve's errors, but is held near the frames' own noise in case most of the picture moved. */
static hf_curve measure_noise(const hf_neighbours *pair, const hf_grid *s) {
    const hf_exposure *exposures = pair->preview->exposures;
    const float expected = fmaxf(exposures[pair->frame].noise, exposures[pair->anchor].noise);
    const int step = (int)sqrt((double)s->width * s->height / SAMPLED_CELLS) + 1;
    uint32_t counts[BANDS + 1][BINS] = {{0}}, totals[BANDS + 1] = {0};
    for (int y = 0; y < s->height; y += step)
        for (ptrdiff_t at = y * s->stride; at < y * s->stride + s->width; at += step) {
            const float level =
                HF_LUMA(s[HF_LEVEL].data[at], s[HF_LEVEL + 1].data[at], s[HF_LEVEL + 2].data[at]);
            const int band = (int)(sqrtf(hf_clampf(level, 0, 1)) * BANDS + 0.5f);
            const bool counted = s[HF_SHARED].data[at] == 1 && s[HF_BLIND].data[at] == 0;
            counts[band][(int)hf_clampf(sqrtf(s[HF_MISMATCH].data[at]) * 255 * BINS_PER_LEVEL, 0,
                                        BINS - 1)] += counted;
            totals[band] += counted;
        }
    float noises[BANDS + 2] = {0};
    for (int band = 0; band <= BANDS; band++) {
        const int bin = totals[band] ? hf_quantile_bin(counts[band], totals[band] / 4) : 0;
        noises[band] =
            hf_clampf((float)bin / (255 * BINS_PER_LEVEL), 0.7f * expected, 3 * expected);
    }
    hf_curve curve;
    for (int i = 0; i < HF_CURVE_STEPS + 2; i++) {
        const float place = sqrtf((float)i / HF_CURVE_STEPS) * BANDS;
        const int band = (int)place;
        curve.at[i] = noises[band] + (place - (float)band) * (noises[band + 1] - noises[band]);
    }
    return curve;
}

typedef struct weighing {
    const hf_neighbours *pair;
    hf_evidence evidence;
} weighing;

/* Where a frame between was dropped from a clipped place, the anchor shows only the least that the
 * light can be, just as if it were clipped itself. */
static void weigh_row(const void *context, int worker, int y) {
    const weighing *w = context;
    const hf_bracket *preview = w->pair->preview;
    const hf_grid own = w->evidence.statistics[HF_BLIND];
    float *blind = hf_row(w->evidence.occlusion, y);
    memcpy(blind, hf_row(own, y), hf_padded(own.width) * sizeof *blind);
    for (int inner = w->pair->frame + 1; inner < preview->order.reference; inner++) {
        const float *kept = hf_row(*preview->repairs[inner].keep_if_blind, y);
        for (int x = 0; x < own.width; x++)
            blind[x] = hf_clampf(1 - kept[x], blind[x], 1);
    }
    hf_compare(preview->level)->weigh(&w->evidence, y);
}

/* Fills the evidence, and `drift` with the mean of its own. */
static void weigh(hf_run *run, const hf_neighbours *pair, const hf_evidence *evidence,
                  hf_grid drift) {
    hf_each_row(run, drift.height, weigh_row, &(weighing){pair, *evidence});
    hf_box(run, drift, evidence->drift, FAINT_RADIUS, pair->preview->wrap);
}

/* Ripples and leaves differ both ways within a few cells. Something large and solid does not. */
static bool has_subject(hf_grid drift) {
    int64_t cells = 0;
    for (int y = 0; y < drift.height; y++)
        for (int x = 0; x < drift.width; x++)
            cells += fabsf(hf_row(drift, y)[x]) > SOLID;
    return (float)cells > LEAST_SUBJECT * (float)drift.width * (float)drift.height;
}

static float bend(const hf_grid flow[2], int x, int y, ptrdiff_t step) {
    const float *dx = hf_row(flow[0], y) + x, *dy = hf_row(flow[1], y) + x;
    return fabsf(dx[-step] - 2 * dx[0] + dx[step]) + fabsf(dy[-step] - 2 * dy[0] + dy[step]);
}

static float *cell_of_tile(hf_grid cells, int x, int y, int index) {
    return hf_row(cells, y * TILE + index / TILE) + x * TILE + index % TILE;
}

typedef struct agreement {
    hf_grid blind, mismatch;
} agreement;

/* Whether the anchor is clipped somewhere in the tile, and nothing in it is suspect. */
static bool is_matched_highlight(const agreement *a, int x, int y) {
    bool blind = false, suspect = false;
    for (int i = 0; i < TILE * TILE; i++) {
        blind |= *cell_of_tile(a->blind, x, y, i) > 0.5f;
        suspect |= *cell_of_tile(a->mismatch, x, y, i) > SUSPECT;
    }
    return blind && !suspect;
}

/* Unless `a` is NULL, a matched highlight may bend as far as SHARP_BLIND_BEND. */
static void mark_bends(const hf_neighbours *pair, float limit, const agreement *a, hf_grid marks) {
    const hf_grid *flow = pair->preview->repairs[pair->frame].flow;
    for (int y = 1; flow && y < flow->height - 1; y++)
        for (int x = 1; x < flow->width - 1; x++) {
            const float across = bend(flow, x, y, 1), down = bend(flow, x, y, flow->stride);
            const float most = across > down ? across : down;
            if (most <= limit || (most <= SHARP_BLIND_BEND && a && is_matched_highlight(a, x, y)))
                continue;
            for (int i = 0; i < TILE * TILE; i++)
                *cell_of_tile(marks, x, y, i) = 1;
        }
}

/* The first row comes as each cell's own mismatch. */
static void mark_cores(float *const rows[], int width, float reserve) {
    float *ghost = rows[0];
    const float *mismatch = rows[1], *drift = rows[2], *level = rows[3];
    for (int x = 0; x < width; x++) {
        const float unit =
            1 + reserve * hf_clampf(2 - level[x] / SHADOW, 0, 1) * (float)(ghost[x] < GLARING);
        ghost[x] = (float)((mismatch[x] > CLEAR * unit) | (fabsf(drift[x]) > FAINT * unit));
    }
}

static void spread_into_suspects(float *const rows[], int width, float unused) {
    float *ghost = rows[0];
    const float *nearby = rows[1], *mismatch = rows[2];
    for (int x = 0; x < width; x++)
        ghost[x] = (float)((ghost[x] > 0) | ((nearby[x] > ANY) & (mismatch[x] > SUSPECT)));
}

static void mark_occluders(float *const rows[], int width, float unused) {
    float *occluder = rows[0];
    const float *occlusion = rows[1], *nearby = rows[2];
    for (int x = 0; x < width; x++)
        occluder[x] = (float)((occlusion[x] > 1) | (nearby[x] > NEAR_OCCLUSION));
}

static void mark_above(float *const rows[], int width, float limit) {
    for (int x = 0; x < width; x++)
        rows[0][x] = (float)(rows[1][x] > limit);
}

static void keep_the_rest(float *const rows[], int width, float unused) {
    for (int x = 0; x < width; x++)
        rows[0][x] = hf_clampf(1.02f - 1.04f * rows[0][x], 0, 1);
}

static void keep_at_most(float *const rows[], int width, float unused) {
    for (int x = 0; x < width; x++)
        rows[0][x] = rows[0][x] < rows[1][x] ? rows[0][x] : rows[1][x];
}

/* Drops the marked cells, with a margin that fades out. It spoils the marks. */
static void drop(hf_run *run, const hf_neighbours *pair, hf_grid keep, hf_grid marks, int margin,
                 int fade) {
    hf_box(run, keep, marks, margin + fade, pair->preview->wrap);
    HF_MAP(run, mark_above, ANY, marks, keep);
    hf_box(run, keep, marks, fade, pair->preview->wrap);
    HF_MAP(run, keep_the_rest, 0, keep);
}

bool hf_find_ghosts(hf_run *run, const hf_neighbours *pair, const hf_grid *statistics, bool steady,
                    const hf_grid *keep, const hf_grid *keep_if_blind) {
    const hf_ghost_tuning *tuning = &pair->tuning->ghosts;
    const hdrfuse_wrap wrap = pair->preview->wrap;
    const hf_block *mark = hf_mark(run);
    const hf_curve noise = measure_noise(pair, statistics);
    const hf_grid *grids = hf_grids_like(run, *keep, 3);
    hf_evidence e = {
        statistics, &noise,  tuning->misalignment, steady ? STEADY_LENIENCY : 1, grids[0],
        grids[1],   grids[2]};
    /* Each grid is used again once it has been averaged. */
    const hf_grid nearby = *keep, mismatch = e.drift, marks = e.mismatch;
    weigh(run, pair, &e, nearby);
    if (steady && has_subject(nearby)) {
        e.leniency = 1;
        weigh(run, pair, &e, nearby);
    }
    hf_box(run, mismatch, e.mismatch, 1, wrap);
    const float reserve = pair->frame > pair->anchor ? tuning->shadow_reserve : 0;
    HF_MAP(run, mark_cores, reserve, marks, mismatch, nearby, statistics[HF_LEVEL + 1]);
    for (int step = 0; step < tuning->growth_steps; step++) {
        hf_box(run, nearby, marks, tuning->growth_radius, wrap);
        HF_MAP(run, spread_into_suspects, 0, marks, nearby, mismatch);
    }
    const agreement agreed = {statistics[HF_BLIND], mismatch};
    mark_bends(pair, SHARP_BEND, keep_if_blind ? &agreed : NULL, marks);
    drop(run, pair, *keep, marks, tuning->margin, tuning->fade);
    if (keep_if_blind) {
        HF_MAP(run, mark_above, CLEAR_OCCLUSION, marks, e.occlusion);
        hf_box(run, *keep_if_blind, marks, OCCLUSION_RADIUS, wrap);
        HF_MAP(run, mark_occluders, 0, marks, e.occlusion, *keep_if_blind);
        mark_bends(pair, SHARP_BLIND_BEND, NULL, marks);
        drop(run, pair, *keep_if_blind, marks, 0, 1);
        HF_MAP(run, keep_at_most, 0, *keep, *keep_if_blind);
    }
    hf_release(run, mark);
    for (int y = 0; y < keep->height; y++)
        if (!hf_rows(run->level)->all_ones(hf_row(*keep, y), keep->width))
            return true;
    return false;
}
