#include "kernels/optical_flow.h"

#include "kernels/vector_curve.h"

/* In pixels of the level. */
static const float BEST_ERROR = 0.15f; /* no tile is trusted further than this */
static const float GENTLE_STEP = 0.7f; /* between tiles: a smaller one costs by its square */

/* Costs, against a tile's own: of a step of one pixel between tiles, and of any flow at all. */
static const float STIFFNESS = 1.5f;
static const float TOWARD_NONE = 0.03f;

static void equalise(float *to_anchor, float *to_frame, const hf_span *anchor, const hf_span *frame,
                     const hf_curve *anchor_curve, const hf_curve *frame_curve, int n) {
    for (int x = 0; x < n; x += LANES) {
        const vf a = v_follow_roughly(anchor_curve, v_load(anchor->y + x));
        vf difference = v_follow_roughly(frame_curve, v_load(frame->y + x)) - a;
        difference *= anchor->opaque ? v_set(1) : v_load(anchor->cover + x);
        difference *= frame->opaque ? v_set(1) : v_load(frame->cover + x);
        v_store(to_anchor + x, a);
        v_store(to_frame + x, a + difference);
    }
}

/* Of the anchor's slopes x and y, and of the difference t, with the flow and with none. */
enum { N, X, Y, XX, XY, YY, T, XT, YT, TT, SUMS = TT + 1 + (TT + 1 - T) };

HF_INLINE vf floor_of(vf x) { return v_truncate(x + 2 * HF_MOST_FLOW) - 2 * HF_MOST_FLOW; }

/* Bilinear. Indices count from row y, so that a float holds them exactly. */
HF_INLINE vf sample(hf_grid frame, vf x, int y, vf dx, vf dy) {
    const vf whole_x = floor_of(dx), whole_y = floor_of(dy);
    const vf index =
        v_clamp(whole_y, (float)(-1 - y), (float)(frame.height - 1 - y)) * (float)frame.stride +
        v_clamp(x + whole_x, -1, (float)(frame.width - 1));
    const float *upper = hf_row(frame, y), *lower = upper + frame.stride;
    const vf a = v_between(upper, index, dx - whole_x), b = v_between(lower, index, dx - whole_x);
    return a + (dy - whole_y) * (b - a);
}

/* Linear, and exact where all three are equal: ties decide whether a flat tile moves. */
HF_INLINE vf among_three(vf before, vf middle, vf after, vf offset) {
    return middle + (middle - before) * v_min(offset, v_set(0)) +
           (after - middle) * v_max(offset, v_set(0));
}

/* As `sample`, for a flow of less than a pixel, which needs no gathers. */
HF_INLINE vf sample_near(hf_grid frame, int x, int y, vf dx, vf dy) {
    vf rows[3];
    HF_UNROLL
    for (int i = 0; i < 3; i++) {
        const float *at = hf_row(frame, y - 1 + i) + x;
        rows[i] = among_three(v_load(at - 1), v_load(at), v_load(at + 1), dx);
    }
    return among_three(rows[0], rows[1], rows[2], dy);
}

HF_INLINE bool is_below_one(vf x) {
    float largest;
    HF_UNROLL
    for (int round = 0; round < LANE_BITS; round++)
        x = v_max(v_evens(x, x), v_odds(x, x));
    memcpy(&largest, &x, sizeof largest);
    return largest < 1;
}

HF_INLINE void add_difference(vf *sums, vf gx, vf gy, vf t) {
    sums[0] += t;
    sums[XT - T] += gx * t;
    sums[YT - T] += gy * t;
    sums[TT - T] += t * t;
}

/* Down one vector of a row of tiles. */
HF_INLINE void sum_columns(const hf_flow_level *l, int x, int row, vf sums[SUMS]) {
    const ptrdiff_t stride = l->anchor.stride;
    const vf column = v_lanes() + (float)x;
    vf flow[2][3], longest = v_set(0);
    HF_UNROLL
    for (int i = 0; i < 6; i++) {
        flow[i / 3][i % 3] = v_enlarge(hf_row(l->flow[i / 3], row - 1 + i % 3), x);
        longest = v_max(longest, v_abs(flow[i / 3][i % 3]));
    }
    const bool near = x + LANES <= l->frame.width && is_below_one(longest);
    for (int y = row * HF_CELL; y < hf_min((row + 1) * HF_CELL, l->anchor.height);
         y += l->row_step) {
        const float off = ((float)(y % HF_CELL) + 0.5f) / HF_CELL - 0.5f;
        const float up = off < 0 ? -off : 0, down = off < 0 ? 0 : off;
        const vf dx = flow[0][0] * up + flow[0][1] * (1 - up - down) + flow[0][2] * down;
        const vf dy = flow[1][0] * up + flow[1][1] * (1 - up - down) + flow[1][2] * down;
        const float *a = hf_row(l->anchor, y) + x;
        const vf gx = (v_load(a + 1) - v_load(a - 1)) * 0.5f,
                 gy = (v_load(a + stride) - v_load(a - stride)) * 0.5f;
        sums[N] += 1;
        sums[X] += gx;
        sums[Y] += gy;
        sums[XX] += gx * gx;
        sums[XY] += gx * gy;
        sums[YY] += gy * gy;
        const vf seen = near ? sample_near(l->frame, x, y, dx, dy)
                             : sample(l->frame, column, y, v_clamp(dx, -HF_MOST_FLOW, HF_MOST_FLOW),
                                      v_clamp(dy, -HF_MOST_FLOW, HF_MOST_FLOW));
        add_difference(sums + T, gx, gy, seen - v_load(a));
        add_difference(sums + TT + 1, gx, gy, v_load(hf_row(l->frame, y) + x) - v_load(a));
    }
}

/* Moments are about the mean, so that a difference of brightness moves nothing. */
HF_INLINE void store_terms(const hf_flow_level *l, ptrdiff_t at, const vf s[SUMS]) {
    const vf share = 1 / v_max(s[N], v_set(1));
    const vf xx = s[XX] - s[X] * s[X] * share, xy = s[XY] - s[X] * s[Y] * share,
             yy = s[YY] - s[Y] * s[Y] * share;
    const vf *z = s + TT + 1 - T;
    const vf misfit = s[TT] - s[T] * s[T] * share, still_misfit = z[TT] - z[T] * z[T] * share;
    const vf moving = v_step(still_misfit, misfit), still = 1 - moving;
    const vf t = moving * s[T] + still * z[T];
    const vf xt = moving * s[XT] + still * z[XT] - s[X] * t * share;
    const vf yt = moving * s[YT] + still * z[YT] - s[Y] * t * share;
    const vf fx = moving * v_load(l->flow[0].data + at), fy = moving * v_load(l->flow[1].data + at);
    const vf left = v_max(moving * misfit + still * still_misfit, v_set(0)) * share;
    /* A tile that the flow does not explain has little say, and none has much more than its
     * neighbours. About eight pixels make one independent sample. */
    const vf slope = (xx + yy) * share;
    const vf weight = 0.125f / (l->noise + left + BEST_ERROR * BEST_ERROR * slope +
                                left * left / (slope + l->noise));
    v_store(l->terms[HF_XX].data + at, weight * xx);
    v_store(l->terms[HF_XY].data + at, weight * xy);
    v_store(l->terms[HF_YY].data + at, weight * yy);
    v_store(l->terms[HF_PULL_X].data + at, weight * (xx * fx + xy * fy - xt));
    v_store(l->terms[HF_PULL_Y].data + at, weight * (xy * fx + yy * fy - yt));
}

static void measure(const hf_flow_level *level, int row) {
    enum { BLOCK = HF_CELL * LANES };
    const hf_flow_level l = *level;
    for (int left = 0; left < l.anchor.width; left += BLOCK) {
        const int n = hf_min(BLOCK, l.anchor.width - left);
        _Alignas(64) float columns[SUMS][BLOCK];
        for (int x = 0; x < n; x += LANES) {
            vf sums[SUMS] = {0};
            sum_columns(&l, left + x, row, sums);
            HF_UNROLL
            for (int i = 0; i < SUMS; i++)
                v_store(columns[i] + x, sums[i]);
        }
        vf tiles[SUMS];
        for (int i = 0; i < SUMS; i++) {
            if (n < BLOCK)
                memset(columns[i] + n, 0, (BLOCK - n) * sizeof(float));
            vf parts[HF_CELL];
            memcpy(parts, columns[i], sizeof parts);
            tiles[i] = v_add_eights(parts);
        }
        store_terms(&l, row * l.flow->stride + left / HF_CELL, tiles);
    }
}

/* Steps cost by their length, not its square, so that the flow may break at a subject's edge. */
static void relax(const hf_flow_level *level, int row) {
    const hf_flow_level l = *level;
    const ptrdiff_t stride = l.flow->stride, sides[] = {-1, 1, -stride, stride};
    for (ptrdiff_t at = row * stride; at < row * stride + l.flow->width; at += LANES) {
        const vf fx = v_load(l.flow[0].data + at), fy = v_load(l.flow[1].data + at);
        vf x = v_load(l.terms[HF_PULL_X].data + at), y = v_load(l.terms[HF_PULL_Y].data + at);
        vf total = v_set(TOWARD_NONE);
        HF_UNROLL
        for (int side = 0; side < 4; side++) {
            const vf nx = v_load(l.flow[0].data + at + sides[side]),
                     ny = v_load(l.flow[1].data + at + sides[side]);
            const vf tie =
                STIFFNESS * l.stiffness *
                v_rsqrt((nx - fx) * (nx - fx) + (ny - fy) * (ny - fy) + GENTLE_STEP * GENTLE_STEP);
            x += tie * (0.8f * nx + 0.2f * fx); /* damped, or a chequered error would never fade */
            y += tie * (0.8f * ny + 0.2f * fy);
            total += tie;
        }
        const vf xx = v_load(l.terms[HF_XX].data + at) + total,
                 yy = v_load(l.terms[HF_YY].data + at) + total;
        const vf xy = v_load(l.terms[HF_XY].data + at), scale = 1 / (xx * yy - xy * xy);
        v_store(l.next[0].data + at,
                v_clamp((yy * x - xy * y) * scale, -HF_MOST_FLOW, HF_MOST_FLOW));
        v_store(l.next[1].data + at,
                v_clamp((xx * y - xy * x) * scale, -HF_MOST_FLOW, HF_MOST_FLOW));
    }
}

const hf_optical_flow_kernels HF_TABLE(optical_flow) = {equalise, measure, relax};
