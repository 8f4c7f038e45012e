/* Both steps walk down a column of vectors, so that each row's sums serve three boxes. */
#include "kernels/guided.h"

#include "kernels/vector.h"

/* Sums across three cells, for the last row and for the last two. */
typedef struct box {
    vf last, last_two;
} box;

/* Takes in the sum of the next row, and returns the mean of the last three. */
HF_INLINE vf slide(box *b, vf next) {
    const vf sum = b->last_two + next;
    *b = (box){next, b->last + next};
    return sum * (1.0f / 9);
}

/* The hardware sees no stream in such a walk. */
HF_INLINE void fetch_ahead(const float *cells) { hf_prefetch(cells + (ptrdiff_t)3 * HF_WIDEST); }

HF_INLINE vf sum_of_products(const float *a, const float *b) {
    return v_load(a - 1) * v_load(b - 1) + v_load(a) * v_load(b) + v_load(a + 1) * v_load(b + 1);
}

static void fit(const hf_guided_fit *grids, int top, int bottom) {
    const hf_guided_fit g = *grids; /* a copy, which no store can alias */
    for (int x = 0; x < g.map.width; x += LANES) {
        box boxes[4] = {0};
        for (int y = top - 2; y < bottom; y++) {
            const float *guide = hf_row(g.guide, y + 1) + x;
            const float *map = hf_row(g.map, y + 1) + x;
            fetch_ahead(guide);
            fetch_ahead(map);
            const vf guide_mean = slide(&boxes[0], v_sum_of_three(guide));
            const vf map_mean = slide(&boxes[1], v_sum_of_three(map));
            const vf square = slide(&boxes[2], sum_of_products(guide, guide));
            const vf product = slide(&boxes[3], sum_of_products(guide, map));
            if (y < top)
                continue;
            fetch_ahead(hf_row(g.slope, y) + x);
            fetch_ahead(hf_row(g.intercept, y) + x);
            const vf variance = v_max(square - guide_mean * guide_mean, v_set(0));
            const vf slope = (product - guide_mean * map_mean) / (variance + g.eps);
            v_store(hf_row(g.slope, y) + x, slope);
            v_store(hf_row(g.intercept, y) + x, map_mean - slope * guide_mean);
        }
    }
}

static void predict(const hf_guided_fit *grids, int top, int bottom) {
    const hf_guided_fit g = *grids;
    for (int x = 0; x < g.map.width; x += LANES) {
        box boxes[2] = {0};
        for (int y = top - 2; y < bottom; y++) {
            fetch_ahead(hf_row(g.slope, y + 1) + x);
            fetch_ahead(hf_row(g.intercept, y + 1) + x);
            fetch_ahead(hf_row(g.guide, y) + x);
            fetch_ahead(hf_row(g.map, y) + x);
            const vf slope = slide(&boxes[0], v_sum_of_three(hf_row(g.slope, y + 1) + x));
            const vf intercept = slide(&boxes[1], v_sum_of_three(hf_row(g.intercept, y + 1) + x));
            if (y >= top)
                v_store(hf_row(g.map, y) + x, slope * v_load(hf_row(g.guide, y) + x) + intercept);
        }
    }
}

const hf_guided_kernels HF_TABLE(guided) = {fit, predict};
