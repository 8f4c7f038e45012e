#include "pixels/flow.h"

#include <math.h>

hf_flow_row hf_flow_along(hf_flow flow, float x, float y, float spacing) {
    const hf_grid *grids = flow.grids;
    if (!grids)
        return (hf_flow_row){0};
    const float per_pixel = 1 / (float)flow.side, down = (y + 0.5f) * per_pixel + 0.5f;
    const int above = hf_max((int)down - 1, 0), below = hf_min((int)down, grids->height - 1);
    return (hf_flow_row){
        .above = {hf_row(grids[HF_FLOW_X], above), hf_row(grids[HF_FLOW_Y], above)},
        .below = {hf_row(grids[HF_FLOW_X], below), hf_row(grids[HF_FLOW_Y], below)},
        .part = down - (float)(int)down,
        .unit = flow.unit,
        .start = (x + 0.5f) * per_pixel - 0.5f,
        .stride = spacing * per_pixel,
        .tiles = grids->width};
}

/* Whether any tile round the pixels differs by more than `limit` from the one below it, or else
 * from zero. */
static inline bool exceeds(hf_flow flow, float x, float y, int n, bool from_below, float limit) {
    const hf_flow_row row = hf_flow_along(flow, x, y, (float)n);
    const int first = (int)row.start, end = hf_min((int)(row.start + row.stride) + 2, row.tiles);
    int any = 0;
    for (int axis = 0; flow.grids && axis < HF_FLOW_GRIDS; axis++)
        for (int i = first; i < end; i++) {
            const float above = row.above[axis][i], below = row.below[axis][i];
            any |= (from_below ? fabsf(below - above) : fabsf(above) + fabsf(below)) * flow.unit >
                   limit;
        }
    return any;
}

bool hf_flow_moves(hf_flow flow, float x, float y, int n) {
    return exceeds(flow, x, y, n, false, 0);
}

bool hf_flow_parts_rows(hf_flow flow, float x, float y, int n, float limit) {
    return exceeds(flow, x, y, n, true, limit * (float)flow.side);
}

float hf_most_flow(hf_flow flow, hf_area area) {
    float most = 0;
    for (int axis = 0; flow.grids && axis < HF_FLOW_GRIDS; axis++)
        for (int y = area.top / flow.side; y <= (area.bottom - 1) / flow.side; y++)
            for (int x = area.left / flow.side; x <= (area.right - 1) / flow.side; x++)
                most = fmaxf(most, fabsf(hf_row(flow.grids[axis], y)[x]));
    return most * flow.unit;
}
