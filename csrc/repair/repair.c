#include "repair/repair.h"

#include "bracket/calibrate.h"
#include "repair/flow.h"
#include "repair/ghosts.h"
#include "repair/means.h"
#include "repair/nearby.h"
#include "repair/preview.h"
#include "repair/shading.h"

/* Room for all that the frame may need. */
static hf_repairs new_repairs(hf_run *run, const hf_bracket *bracket, int frame, bool deghost) {
    if (frame == bracket->order.reference)
        return (hf_repairs){0};
    const hf_cells cells = hf_cells_of(bracket->width, bracket->height,
                                       bracket->scale * HF_REPAIR_CELL, bracket->wrap);
    const hf_cells tiles = hf_cells_of(bracket->width, bracket->height,
                                       bracket->scale * HF_REPAIR_TILE, bracket->wrap);
    hf_repairs repairs = {.shading = hf_cell_grids(run, &tiles, 3)};
    if (deghost) {
        repairs.flow = hf_cell_grids(run, &tiles, HF_FLOW_GRIDS);
        repairs.keep = hf_cell_grids(run, &cells, 1);
        repairs.keep_if_blind =
            frame < bracket->order.reference ? hf_cell_grids(run, &cells, 1) : NULL;
    }
    return repairs;
}

static const hf_neighbours *pair_up(hf_run *run, const hf_bracket *preview, int scale, int frame) {
    hf_neighbours *pair = hf_alloc(run, 1, sizeof *pair);
    pair->preview = preview;
    pair->reduction = scale;
    pair->frame = frame;
    pair->anchor = frame + (frame < preview->order.reference ? 1 : -1);
    hf_share_scale(&pair->scale, &preview->exposures[pair->anchor], &preview->exposures[frame]);
    return pair;
}

/* In both of these, `repairs` are the preview's own, and get each part of `room` once it is filled.
 */
static bool find_flows(hf_run *run, hf_bracket *preview, int scale, const hf_repairs *room,
                       hf_repairs *repairs, bool *steady) {
    const hf_block *mark = hf_mark(run);
    bool any = false;
    for (preview->turns = 1; preview->turns < preview->order.count; preview->turns++) {
        const int frame = hf_outward(preview, preview->turns);
        hf_next_loop_does(run, 0.2 / preview->order.count);
        if (hf_find_flow(run, pair_up(run, preview, scale, frame), room[frame].flow,
                         &steady[frame])) {
            repairs[frame].flow = room[frame].flow;
            any = true;
        }
        hf_release(run, mark);
    }
    return any;
}

static void judge_frames(hf_run *run, hf_bracket *preview, int scale, const hf_repairs *room,
                         hf_repairs *repairs, bool *steady) {
    const hf_block *mark = hf_mark(run);
    for (preview->turns = 1; preview->turns < preview->order.count; preview->turns++) {
        const int frame = hf_outward(preview, preview->turns);
        hf_repairs r = room[frame];
        const hf_neighbours *pair = pair_up(run, preview, scale, frame);
        hf_next_loop_does(run, 0.2 / preview->order.count);
        const hf_grid *statistics = hf_compare_neighbours(run, pair);
        if (r.keep)
            r.keep = hf_find_ghosts(run, pair, statistics, steady[frame], r.keep, r.keep_if_blind)
                         ? r.keep
                         : NULL;
        hf_find_shading(run, pair, statistics, r.keep, r.shading);
        repairs[frame] = (hf_repairs){repairs[frame].flow, r.shading, r.keep, r.keep_if_blind};
        hf_release(run, mark);
    }
}

static bool changes_nothing(const hf_repairs *repairs, int count) {
    for (int frame = 0; frame < count; frame++)
        if (repairs[frame].flow || repairs[frame].keep)
            return false;
    return true;
}

void hf_repair(hf_run *run, hf_bracket *bracket, bool deghost) {
    if (!bracket->has_gaps && !deghost)
        return;
    const hf_bracket plain = *bracket;
    const int count = bracket->order.count,
              scale = hf_preview_scale(bracket->width, bracket->height);
    const hf_cells cells = hf_cells_of(bracket->width, bracket->height, HF_CELL, bracket->wrap);
    const hf_cells tiles =
        hf_cells_of(bracket->width, bracket->height, scale * HF_REPAIR_TILE, bracket->wrap);
    hf_exposure *exposures = hf_alloc(run, count, sizeof *exposures);
    hf_repairs *repairs = hf_alloc(run, count, sizeof *repairs), room[HDRFUSE_MAX_FRAMES];
    const hf_grid *nearby = hf_cell_grids(run, &tiles, 6),
                  *means = hf_cell_grids(run, &cells, count);
    bracket->scale = scale;
    bracket->exposures = exposures;
    bracket->repairs = repairs;
    for (int frame = 0; frame < count; frame++) {
        repairs[frame] = (hf_repairs){0};
        room[frame] = new_repairs(run, bracket, frame, deghost);
    }

    const hf_block *mark = hf_mark(run);
    bool steady[HDRFUSE_MAX_FRAMES] = {0};
    const hf_curve srgb = hf_response_curve(NULL);
    hf_bracket preview = hf_preview_of(run, bracket, scale);
    hf_calibrate(run, &preview, &srgb, exposures);
    if (deghost && find_flows(run, &preview, scale, room, repairs, steady))
        hf_calibrate(run, &preview, &srgb, exposures);
    judge_frames(run, &preview, scale, room, repairs, steady);
    if (!bracket->has_gaps && changes_nothing(repairs, count)) {
        *bracket = plain;
        hf_release(run, mark);
        return;
    }
    bracket->highlights = hf_find_nearby_light(run, &preview, HF_DARKER, nearby);
    bracket->shadows = hf_find_nearby_light(run, &preview, HF_BRIGHTER, nearby + 3);
    preview.highlights = bracket->highlights;
    preview.shadows = bracket->shadows;
    hf_find_means(run, &preview, HF_CELL / scale, means);
    bracket->means = means;
    for (int frame = 0; frame < count; frame++)
        if (repairs[frame].flow)
            hf_plan_chords(hf_flow_of(bracket, frame));
    bracket->turns = count;
    hf_release(run, mark);
}
