/* The kernels that work on whole grids against their portable twins, on random data. */
#include <string.h>

#include "harness.h"
#include "kernels/gradients.h"
#include "kernels/guided.h"
#include "kernels/luma.h"
#include "kernels/rows.h"
#include "kernels/spectra.h"

enum { FRAMES = 4, GRIDS = 2 * FRAMES + 1, ROWS = HF_MOST_WEIGHTED_ROWS };
enum { WIDEST_ROW = 150, STRIDE = 176, GRID_FLOATS = (ROWS + 3) * STRIDE };

/* Each check runs on two copies of this, after which their grids must agree. */
typedef struct fixture {
    float memory[GRIDS][GRID_FLOATS];
    hf_grid grids[GRIDS];
    int count;
} fixture;

typedef void check(const fixture *f, hf_level level);

static void sum_grids(const fixture *f, hf_level level) {
    const hf_grid *g = f->grids;
    hf_rows(level)->sum_grids(g[0], g, f->count - 1, -0.3f, 1, 0, g->height);
}

static void guided(const fixture *f, hf_level level) {
    const hf_grid *g = f->grids;
    hf_guided(level)->fit(&(hf_guided_fit){g[0], g[1], g[2], g[3], 0.1f}, 0, g->height);
    hf_guided(level)->predict(&(hf_guided_fit){g[4], g[5], g[6], g[7]}, 0, g->height);
}

static void gradients_of_pixels(const fixture *f, hf_level level) {
    const hf_grid *g = f->grids;
    const hf_weighted_rows rows = {g[2].data, g[3].data, 0.3f, 0.1f, f->count, STRIDE, GRID_FLOATS};
    hf_gradients(level)->of_pixels(g[0], g[1].data, &rows);
}

static void gradients_of_cells(const fixture *f, hf_level level) {
    const hf_grid *g = f->grids;
    hf_gradients(level)->of_cells(g[0], g + 1, g + 1 + FRAMES, f->count, 0, g->height);
    g->data[0] = hf_gradients(level)->crossings(g + 1, g + 1 + FRAMES, f->count) / (float)g->width;
}

static void recurse(const fixture *f, hf_level level) {
    const hf_grid *g = f->grids;
    const hf_sweep up = {hf_row(g[0], g->height - 1), -STRIDE, g->height, g->width, g[1].data};
    hf_spectra(level)->recurse(g[2].data, &up, f->count % 2);
}

static void compare(check *run, hf_level level, int width) {
    static fixture got;
    static fixture expected;
    const int height = 1 + random_below(ROWS);
    got.count = 1 + random_below(FRAMES);
    for (int i = 0; i < GRIDS; i++)
        random_floats(got.memory[i], GRID_FLOATS);
    expected = got;
    for (int i = 0; i < GRIDS; i++) {
        got.grids[i] = (hf_grid){&got.memory[i][STRIDE + HF_WIDEST], width, height, STRIDE};
        expected.grids[i] = got.grids[i];
        expected.grids[i].data = &expected.memory[i][STRIDE + HF_WIDEST];
    }
    run(&got, level);
    run(&expected, 0);
    for (int i = 0; i < GRIDS; i++)
        for (int y = 0; y < height; y++)
            CHECK_CLOSE(hf_row(got.grids[i], y), hf_row(expected.grids[i], y), width, 1e-5f);
}

/* Against whole numbers, on pixels that end or begin at a guard page. */
static void check_luma(hf_level level, hf_rgb8 format, int width) {
    const size_t stride = (size_t)width * format.size;
    const int counted = width / HF_WIDEST * HF_WIDEST;
    uint8_t *pixels = guarded_alloc(2 * stride, width % 2);
    float got[2 * WIDEST_ROW];
    float expected[2 * WIDEST_ROW];
    uint32_t tallies[HF_TALLIES][HF_LEVELS] = {{0}};
    uint32_t counts[HF_TALLIES][HF_LEVELS] = {{0}};
    for (int x = 0; x < 2 * width; x++) {
        const uint8_t *p = pixels + (ptrdiff_t)x * format.size;
        const int thousandths =
            299 * p[format.blue_first ? 2 : 0] + 587 * p[1] + 114 * p[format.blue_first ? 0 : 2];
        expected[x] = (float)thousandths / 255000;
        counts[x % HF_TALLIES][(thousandths + 500) / 1000] += x < counted;
    }
    hf_luma(level)->read((hf_grid){got, width, 2, width}, pixels, (ptrdiff_t)stride, format);
    hf_luma(level)->count(tallies, pixels, pixels + stride, format, counted);
    CHECK_CLOSE(got, expected, 2 * width, 1e-6f);
    CHECK(!memcmp(tallies, counts, sizeof counts));
    guarded_free(pixels, 2 * stride);
}

int main(void) {
    check *const checks[] = {sum_grids, guided, gradients_of_pixels, gradients_of_cells, recurse};
    FOR_EACH_VECTOR_LEVEL(level) {
        for (size_t i = 0; i < sizeof checks / sizeof checks[0]; i++)
            for (int width = 1; width <= WIDEST_ROW; width += THINNING)
                compare(checks[i], level, width);
    }
    for (hf_level level = 0; level <= hf_cpu_level(); level++)
        for (int width = HF_WIDEST; width <= WIDEST_ROW; width++)
            check_luma(level, (hf_rgb8){3 + random_below(2), random_below(2)}, width);
    return 0;
}
