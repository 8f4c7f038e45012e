#include "repair/repair.h"

#include "bracket/calibrate.h"
#include "repair/flow.h"
#include "repair/ghosts.h"
#include "repair/means.h"
#include "repair/nearby.h"
#include "repair/preview.h"
#include "repair/shading.h"

static const hf_grid *new_grids(hf_run *run, const hf_bracket *bracket, int side, int count) {
    const hf_cells cells = hf_cells_of(bracket->width, bracket->height, side, bracket->wrap);
    return hf_cell_grids(run, &cells, count);
}

/* Room for all that the frame may need. */
static hf_repairs new_repairs(hf_run *run, const hf_bracket *bracket, int frame, bool deghost) {
    const int cell = bracket->scale * HF_REPAIR_CELL, tile = bracket->scale * HF_REPAIR_TILE;
    hf_repairs repairs = {0};
    if (frame == bracket->order.reference)
        return repairs;
    repairs.shading = new_grids(run, bracket, tile, 3);
    if (deghost) {
        repairs.flow = new_grids(run, bracket, tile, HF_FLOW_GRIDS);
        repairs.keep = new_grids(run, bracket, cell, 1);
    }
    if (deghost && frame < bracket->order.reference)
        repairs.keep_if_blind = new_grids(run, bracket, cell, 1);
    return repairs;
}

typedef struct repairing {
    hf_bracket preview;
    int reduction;
    hf_repairs *repairs; /* the brackets' own, which get each part of `room` once it is filled */
    hf_repairs room[HDRFUSE_MAX_FRAMES];
    bool steady[HDRFUSE_MAX_FRAMES];
} repairing;

/* The next frame outward, and its anchor. Only the frames before it fill the anchor's gaps. */
static const hf_neighbours *take_turn(hf_run *run, repairing *r, int turn) {
    hf_neighbours *pair = hf_alloc(run, 1, sizeof *pair);
    r->preview.turns = turn;
    pair->preview = &r->preview;
    pair->tuning = hf_tuning_for(r->reduction);
    pair->frame = hf_outward(&r->preview, turn);
    pair->anchor = pair->frame + (pair->frame < r->preview.order.reference ? 1 : -1);
    hf_share_scale(&pair->scale, &r->preview.exposures[pair->anchor],
                   &r->preview.exposures[pair->frame]);
    hf_next_loop_does(run, 0.2 / r->preview.order.count);
    return pair;
}

/* Both of these say whether they changed how any frame is read. */
static bool find_flows(hf_run *run, repairing *r) {
    const hf_block *mark = hf_mark(run);
    bool any = false;
    for (int turn = 1; turn < r->preview.order.count; turn++) {
        const hf_neighbours *pair = take_turn(run, r, turn);
        const hf_grid *flow = r->room[pair->frame].flow;
        if (hf_find_flow(run, pair, flow, &r->steady[pair->frame])) {
            r->repairs[pair->frame].flow = flow;
            any = true;
        }
        hf_release(run, mark);
    }
    return any;
}

static bool judge_frames(hf_run *run, repairing *r) {
    const hf_block *mark = hf_mark(run);
    bool any = false;
    for (int turn = 1; turn < r->preview.order.count; turn++) {
        const hf_neighbours *pair = take_turn(run, r, turn);
        const hf_grid *statistics = hf_compare_neighbours(run, pair);
        hf_repairs found = r->room[pair->frame];
        found.flow = r->repairs[pair->frame].flow;
        if (found.keep && !hf_find_ghosts(run, pair, statistics, r->steady[pair->frame], found.keep,
                                          found.keep_if_blind))
            found.keep = NULL;
        hf_find_shading(run, pair, statistics, found.keep, found.shading);
        r->repairs[pair->frame] = found;
        any |= found.keep != NULL;
        hf_release(run, mark);
    }
    r->preview.turns = r->preview.order.count;
    return any;
}

void hf_repair(hf_run *run, hf_bracket *bracket, bool deghost) {
    if (!bracket->has_gaps && !deghost)
        return;
    const int count = bracket->order.count;
    hf_exposure *exposures = hf_alloc(run, count, sizeof *exposures);
    repairing r = {.reduction = hf_preview_scale(bracket->width, bracket->height),
                   .repairs = hf_alloc(run, count, sizeof(hf_repairs))};
    hf_bracket repaired = *bracket;
    repaired.scale = r.reduction;
    repaired.turns = count;
    repaired.exposures = exposures;
    repaired.repairs = r.repairs;
    for (int frame = 0; frame < count; frame++) {
        r.repairs[frame] = (hf_repairs){0};
        r.room[frame] = new_repairs(run, &repaired, frame, deghost);
    }
    const hf_grid *nearby = new_grids(run, bracket, r.reduction * HF_REPAIR_TILE, 6);
    const hf_grid *means = new_grids(run, bracket, HF_CELL, count);

    const hf_block *mark = hf_mark(run);
    const hf_curve srgb = hf_response_curve(NULL);
    r.preview = hf_preview_of(run, &repaired, r.reduction);
    hf_calibrate(run, &r.preview, &srgb, exposures);
    const bool flows = deghost && find_flows(run, &r);
    if (flows)
        hf_calibrate(run, &r.preview, &srgb, exposures);
    if (judge_frames(run, &r) || flows || bracket->has_gaps) {
        repaired.highlights = r.preview.highlights =
            hf_find_nearby_light(run, &r.preview, HF_DARKER, nearby);
        repaired.shadows = r.preview.shadows =
            hf_find_nearby_light(run, &r.preview, HF_BRIGHTER, nearby + 3);
        hf_find_means(run, &r.preview, HF_CELL / r.reduction, means);
        repaired.means = means;
        *bracket = repaired;
    }
    hf_release(run, mark);
}
