#include "kernels/path.h"

#include "kernels/vector.h"

static const float MOST_BEND = 0.04f; /* pixels by which a piece may depart from even steps */
static const float MOST_ZOOM = 0.5f;
static const float MOST_SLOPE = 0.5f;
static const float REACH = 1024; /* how far from its origin a path is followed */

/* The cubic's slope is continuous, so going this far past its end errs by 0.5% of a step at most.
 */
static const float SLACK = 0.05f;

/* Rows from a piece's first pixel that its taps can reach. */
enum { MARGIN = 10 };

/* The flow where pieces k.. start, which is among the LANES + 1 tiles from the first one's. */
HF_INLINE void flow_at(const hf_flow_row *flow, int k, vf shift[2]) {
    const float start = flow->start + (float)k * flow->stride, last = (float)(flow->tiles - 1);
    const int first = (int)hf_clampf(start, 0, last);
    const vf place = v_clamp(v_lanes() * flow->stride + start, 0, last) - (float)first;
    const vf tile = v_floor(place), share = place - tile;
    HF_UNROLL
    for (int axis = 0; axis < 2; axis++) {
        const float *above = flow->above[axis] + first, *below = flow->below[axis] + first;
        const vf left = v_pick(v_mix(v_load(above), v_load(below), v_set(flow->part)), tile);
        const vf right =
            v_pick(v_mix(v_load(above + 1), v_load(below + 1), v_set(flow->part)), tile);
        shift[axis] = v_choose(-share, left, v_mix(left, right, share)) * flow->unit;
    }
}

typedef struct knot {
    vf x, y, depth;
} knot;

/* A NaN becomes -limit. */
HF_INLINE vf within(vf x, float limit) {
    return v_choose(x + limit, v_min(x, v_set(limit)), v_set(-limit));
}

HF_INLINE knot knots_from(const hf_route *route, int k) {
    vf shift[2] = {v_set(0), v_set(0)};
    if (route->flow.above[0])
        flow_at(&route->flow, k, shift);
    const float *m = route->homography;
    const vf u = (v_lanes() + (float)k) * route->spacing + shift[0], v = shift[1];
    const vf depth = m[6] * u + m[7] * v + 1, scale = 1 / depth;
    return (knot){within((m[0] * u + m[1] * v + m[2]) * scale, REACH),
                  within((m[3] * u + m[4] * v + m[5]) * scale, REACH), depth};
}

/* For samples that start `at` past `origin`, and take so many steps. Those within `slack` of the
 * next taps make do with their own. */
HF_INLINE void aim(hf_phases *phases, int k, float origin, vf at, vf step, vf steps, float slack) {
    const vf last = at + steps * step, excess = v_min(v_abs(steps * step) * 0.5f, v_set(slack));
    const vf lowest = v_floor(v_min(at, last) + excess);
    v_store_i32(phases->first + k, lowest + origin);
    v_store_i32(phases->crossings + k, v_max(v_floor(v_max(at, last) - excess) - lowest, v_set(0)));
    v_store(phases->phase + k, at - lowest);
    v_store(phases->step + k, step);
}

/* 1 where low <= x <= high, else 0. */
HF_INLINE vf is_between(vf x, float low, float high) {
    return v_step(x, v_set(low)) * v_step(v_set(high), x);
}

static void trace_path(hf_path *path, const hf_route *route) {
    const float length = (float)path->length, per_pixel = 1 / length;
    const float steepest = hf_clampf(HF_MOST_RISE * per_pixel, 0, MOST_SLOPE);
    const float left = (float)path->left, top = (float)path->top;
    const float width = (float)route->width, height = (float)route->height;
    for (int k = 0; k < path->count; k += LANES) {
        const knot from = knots_from(route, k);
        const knot to =
            path->length > 1 ? knots_from(route, k + 1) : (knot){from.x + 1, from.y, from.depth};
        const vf zoom = within((to.x - from.x) * per_pixel - 1, 1);
        const vf slope = within((to.y - from.y) / (to.x - from.x), 1);
        const vf tame = v_step(v_set(MOST_ZOOM), v_abs(zoom)) *
                        v_step(v_set(steepest), v_abs(slope)) *
                        v_step(4 * MOST_BEND * from.depth, v_abs(to.depth - from.depth) * length) *
                        v_step(v_set(REACH - 4 * HF_WIDEST), v_abs(from.x) + v_abs(from.y));
        const vf first = v_floor(from.x) + (left - 1), end = v_floor(to.x) + (left - 1),
                 row = from.y + top;
        const vf inside = v_step(first, v_set(0)) *
                          v_step(v_set(width - HF_TAPS - HF_WIDEST - 1), end) *
                          is_between(row, MARGIN, height - MARGIN - 1);
        const vf near = v_step(end, v_set(-2)) * v_step(v_set(width - 1), first) *
                        is_between(row, -MARGIN, height + MARGIN);
        v_store_i32(path->kinds + k, (float)HF_WILD - tame * (1 + near + inside));
        v_store(path->x + k, from.x);
        v_store(path->y + k, from.y);
        const vf column = v_max(first, v_set(0)),
                 columns = v_max(v_min(end, v_set(width)) - column, v_set(0));
        v_store_i32(path->column + k, column);
        v_store_i32(path->columns + k, columns);
        aim(&path->down, k, top, from.y + (column - left - from.x) * slope, slope,
            columns + (float)(HF_TAPS - 1), SLACK);
        aim(&path->along, k, left, from.x, zoom, v_set(length - 1), 0);
    }
}

const hf_tracing_kernels HF_TABLE(tracing) = {trace_path};
