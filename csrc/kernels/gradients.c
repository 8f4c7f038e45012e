#include "kernels/gradients.h"

#include "kernels/vector.h"

/* A weight less the base's share, down the rows. */
typedef struct ramp {
    vf value, step;
} ramp;

HF_INLINE ramp ramp_at(const float *weights, const hf_weighted_rows *r) {
    const vf upper = v_load(weights);
    const vf rise = v_load(weights + r->stride) - upper;
    return (ramp){upper - 1 / (float)r->count + rise * r->part, rise * r->step};
}

/* What flows into each row from the sides and, one row late, from above, less what flows out. */
HF_INLINE void add_frame(vf sums[], vf *outflow, const hf_weighted_rows *r, ptrdiff_t at,
                         int height) {
    ramp own = ramp_at(r->weights + at, r);
    ramp left = ramp_at(r->weights + at - 1, r);
    const float *luma = r->luma + at;
    vf here = v_load(luma);
    vf down = v_set(0);
    HF_UNROLL
    for (int y = 0; y < HF_MOST_WEIGHTED_ROWS; y++, luma += r->stride) {
        if (y >= height)
            break;
        const vf below = v_load(luma + r->stride);
        sums[y] += down + left.value * (here - v_load(luma - 1));
        down = own.value * (below - here);
        sums[y] -= down + own.value * (v_load(luma + 1) - here);
        own.value += own.step;
        left.value += left.step;
        here = below;
    }
    *outflow += down;
}

static void of_pixels(hf_grid to, float *inflow, const hf_weighted_rows *rows) {
    const hf_weighted_rows r = *rows; /* a copy, which no store can alias */
    for (ptrdiff_t x = 0; x < to.width; x += LANES) {
        vf sums[HF_MOST_WEIGHTED_ROWS] = {v_load(inflow + x)};
        vf outflow = v_set(0);
        for (int i = 0; i < r.count; i++)
            add_frame(sums, &outflow, &r, x + i * r.frame_stride, to.height);
        v_store(inflow + x, outflow);
        HF_UNROLL
        for (int y = 0; y < HF_MOST_WEIGHTED_ROWS; y++)
            if (y < to.height)
                v_store(hf_row(to, y) + x, sums[y]);
    }
}

static void of_cells(hf_grid to, const hf_grid *means, const hf_grid *weights, int count, int top,
                     int bottom) {
    const ptrdiff_t sides[] = {-1, 1, -to.stride, to.stride};
    const float shares = 2 / (float)count;
    for (int y = top; y < bottom; y++)
        for (ptrdiff_t at = y * to.stride; at < y * to.stride + to.width; at += LANES) {
            vf sum = v_set(0);
            for (int i = 0; i < count; i++) {
                const float *mean = means[i].data + at;
                const float *weight = weights[i].data + at;
                vf own = v_set(0);
                HF_UNROLL
                for (int side = 0; side < 4; side++)
                    own += (v_load(weight) - shares + v_load(weight + sides[side])) *
                           (v_load(mean) - v_load(mean + sides[side]));
                sum += own;
            }
            v_store(to.data + at, 0.5f * sum);
        }
}

static float crossings(const hf_grid *means, const hf_grid *weights, int count) {
    const ptrdiff_t stride = means->stride;
    float total = 0;
    for (int x = 0; x + 1 < means->width; x += LANES) {
        vf sums = v_set(0);
        for (ptrdiff_t at = x; at < (means->height - 1) * stride; at += stride) {
            vf across = v_set(0);
            vf down = across;
            for (int i = 0; i < count; i++) {
                const float *mean = means[i].data + at;
                const float *weight = weights[i].data + at;
                across += (v_load(weight + 1) - v_load(weight)) * (v_load(mean + 1) - v_load(mean));
                down += (v_load(weight + stride) - v_load(weight)) *
                        (v_load(mean + stride) - v_load(mean));
            }
            sums += across * across + down * down;
        }
        float lanes[LANES];
        v_store(lanes, sums);
        for (int k = 0; k < hf_min(LANES, means->width - 1 - x); k++)
            total += lanes[k];
    }
    return total;
}

const hf_gradients_kernels HF_TABLE(gradients) = {of_pixels, of_cells, crossings};
