/* The detail method's vector kernels against the portable ones, on random data. */
#include "harness.h"
#include "kernels/detail.h"
#include "kernels/resampling.h"

enum { MOST_FRAMES = 5, SINGLE_GRIDS = 10, GRIDS = 3 * MOST_FRAMES + SINGLE_GRIDS };
enum { WIDEST_ROW = 70, STRIDE = 80, GRID_FLOATS = 4 * STRIDE };

/* A layer of one row, with its margins. */
typedef struct fixture {
    float memory[GRIDS][GRID_FLOATS];
    float trust[MOST_FRAMES];
    hf_grid grids[GRIDS];
} fixture;

static void randomise(fixture *f) {
    for (int i = 0; i < GRIDS; i++)
        for (int x = 0; x < GRID_FLOATS; x++)
            f->memory[i][x] = 0.01f + 0.98f * random_unit();
    random_floats(f->trust, MOST_FRAMES);
    f->trust[0] = 1;
}

static hf_layer layer_of(fixture *f, int count, int width) {
    for (int i = 0; i < GRIDS; i++)
        f->grids[i] = (hf_grid){&f->memory[i][STRIDE + HF_WIDEST], width, 1, STRIDE};
    const hf_grid *g = f->grids;
    hf_grid *means = f->grids + SINGLE_GRIDS;
    hf_grid *weights = means + MOST_FRAMES;
    return (hf_layer){count,
                      f->trust,
                      means,
                      weights,
                      weights + MOST_FRAMES,
                      g[0],
                      g[1],
                      g[2],
                      g[3],
                      g[4],
                      g[5],
                      g[6],
                      g[7],
                      .sets_tones = width % 3 > 0,
                      .anchor = g[8],
                      .lift = g[9],
                      .lighting = {{0.7f, 0.4f}, {0.6f, 0.2f}, 0.1f, 0.7f, 0.3f},
                      .firm_share = 0.5f,
                      .momentum = 0.5f};
}

static void check_step(hf_layer_step *step, hf_layer_step *portable) {
    static fixture got;
    static fixture expected;
    for (int width = 1; width <= WIDEST_ROW; width++) {
        const int count = 1 + random_below(MOST_FRAMES);
        randomise(&got);
        expected = got;
        const hf_layer layer = layer_of(&got, count, width);
        const hf_layer twin = layer_of(&expected, count, width);
        step(&layer, 0);
        portable(&twin, 0);
        for (int i = 0; i < GRIDS; i++)
            CHECK_CLOSE(got.grids[i].data, expected.grids[i].data, width, 2e-3f);
    }
}

static void check_usable(hf_level level) {
    float means[STRIDE];
    float got[STRIDE];
    float expected[STRIDE];
    random_floats(means, STRIDE);
    hf_detail(level)->usable(got, means, WIDEST_ROW);
    hf_detail(0)->usable(expected, means, WIDEST_ROW);
    CHECK_CLOSE(got, expected, WIDEST_ROW, 1e-5f);
}

/* Taps that start anywhere from the margin on, as far as the source has room for them. */
static hf_taps random_taps(int taps, int from, int *first, float *weights) {
    for (int i = 0; i < WIDEST_ROW; i++)
        first[i] = random_below(from + 3 - taps) - 1;
    random_floats(weights, WIDEST_ROW * taps);
    return (hf_taps){taps, first, weights};
}

static void check_resampling(hf_level level, int width, int taps) {
    enum { MOST_TAPS = 3, SOURCE_ROWS = 9 };
    static float source[SOURCE_ROWS + 3][STRIDE];
    static float columns[HF_WIDEST * STRIDE];
    static float got[HF_WIDEST][STRIDE];
    static float expected[HF_WIDEST][STRIDE];
    int first[2][WIDEST_ROW];
    float weights[2][WIDEST_ROW * MOST_TAPS];
    for (int y = 0; y < SOURCE_ROWS + 3; y++)
        random_floats(source[y], STRIDE);
    const hf_grid from = {source[2], 1 + random_below(WIDEST_ROW), SOURCE_ROWS, STRIDE};
    const hf_taps across = random_taps(taps, from.width, first[0], weights[0]);
    const hf_taps down = random_taps(taps, from.height, first[1], weights[1]);
    const int height = 1 + random_below(HF_WIDEST);
    hf_resampling(level)->band((hf_grid){got[0], width, height, STRIDE}, from, across, down, 0,
                               columns);
    hf_resampling(0)->band((hf_grid){expected[0], width, height, STRIDE}, from, across, down, 0,
                           columns);
    for (int y = 0; y < height; y++)
        CHECK_CLOSE(got[y], expected[y], width, 1e-5f);
}

/* The table's layout is each level's own, so it is checked through the sweep that reads it. */
static hf_level tones_level;

static void relax_tones_at(hf_level level, const hf_layer *layer) {
    _Alignas(64) float table[STRIDE * HF_EQUATION_FLOATS];
    hf_detail(level)->tabulate(layer, table);
    hf_detail(level)->relax_tones(layer, table);
}

static void relax_tones(const hf_layer *layer, int y) { relax_tones_at(tones_level, layer); }
static void relax_tones_portably(const hf_layer *layer, int y) { relax_tones_at(0, layer); }

int main(void) {
    const hf_detail_kernels *portable = hf_detail(0);
    FOR_EACH_VECTOR_LEVEL(level) {
        const hf_detail_kernels *vector = hf_detail(level);
        check_usable(level);
        for (int width = 1; width <= WIDEST_ROW; width++)
            check_resampling(level, width, 2 + width % 2);
        check_step(vector->weigh, portable->weigh);
        check_step(vector->smooth, portable->smooth);
        check_step(vector->guess_base, portable->guess_base);
        check_step(vector->guess_from_above, portable->guess_from_above);
        check_step(vector->find_subjects, portable->find_subjects);
        check_step(vector->aim, portable->aim);
        check_step(vector->relax, portable->relax);
        tones_level = level;
        check_step(relax_tones, relax_tones_portably);
        check_step(vector->settle, portable->settle);
    }
    return 0;
}
