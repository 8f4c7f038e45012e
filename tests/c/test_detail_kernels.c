/* The detail method's vector kernels against the portable ones, on random data. */
#include "harness.h"
#include "kernels/detail.h"
#include "kernels/resampling.h"

enum { MOST_FRAMES = 5, GRIDS = 2 * MOST_FRAMES + 2 };
enum { WIDEST_ROW = 70, STRIDE = 80, GRID_FLOATS = 4 * STRIDE };
enum { NOTES = HF_COMMON_NOTES + MOST_FRAMES * HF_NOTES_OF_A_FRAME };
enum { NOTE_FLOATS = (NOTES + 1) * (STRIDE + 2 * HF_WIDEST) };

/* A layer of one row, with its margins. */
typedef struct fixture {
    float memory[GRIDS][GRID_FLOATS];
    float notes[4][NOTE_FLOATS]; /* its own, its neighbours', and what it inherits */
    float trust[MOST_FRAMES];
    hf_grid grids[GRIDS];
} fixture;

static void fill_clear_of_ends(float *to, int n) {
    for (int x = 0; x < n; x++)
        to[x] = 0.01f + 0.98f * random_unit();
}

static void randomise(fixture *f) {
    for (int i = 0; i < GRIDS; i++)
        fill_clear_of_ends(f->memory[i], GRID_FLOATS);
    for (int i = 0; i < 4; i++)
        fill_clear_of_ends(f->notes[i], NOTE_FLOATS);
    random_floats(f->trust, MOST_FRAMES);
    f->trust[0] = 1;
}

static void take_step(hf_layer_step *step, fixture *f, int count, int width) {
    hf_grid *g = f->grids;
    for (int i = 0; i < GRIDS; i++)
        g[i] = (hf_grid){&f->memory[i][STRIDE + HF_WIDEST], width, 1, STRIDE};
    const hf_layer layer = {count,
                            f->trust,
                            g + 2,
                            g + 2 + MOST_FRAMES,
                            g[0],
                            g[1],
                            .wrap = (hdrfuse_wrap)(width % 3),
                            .lighting = {{0.7f, 0.4f}, {0.6f, 0.2f}, 0.1f, 0.7f, 0.3f},
                            .firm_share = 0.5f,
                            .momentum = 0.5f,
                            .sets_tones = width % 5 > 1,
                            .anchor = 0.2f,
                            .border_anchor = 0.3f};
    step(&layer, &(hf_layer_row){0, f->notes[0] + HF_WIDEST, f->notes[1] + HF_WIDEST,
                                 f->notes[2] + HF_WIDEST, width, f->notes[3]});
}

static void check_step(hf_layer_step *step, hf_layer_step *portable) {
    static fixture got;
    static fixture expected;
    for (int width = 1; width <= WIDEST_ROW; width++) {
        const int count = 1 + random_below(MOST_FRAMES);
        randomise(&got);
        expected = got;
        take_step(step, &got, count, width);
        take_step(portable, &expected, count, width);
        for (int i = 0; i < GRIDS; i++)
            CHECK_CLOSE(got.grids[i].data, expected.grids[i].data, width, 2e-3f);
        for (int i = 0; i < NOTES; i++) {
            const ptrdiff_t margin = HF_WIDEST + i * hf_note_stride(width) - 1;
            CHECK_CLOSE(got.notes[0] + margin, expected.notes[0] + margin, width + 1, 2e-3f);
        }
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
    hf_resampling(level)->band((hf_grid){got[0], width, height, STRIDE}, from, across, down,
                               columns);
    hf_resampling(0)->band((hf_grid){expected[0], width, height, STRIDE}, from, across, down,
                           columns);
    for (int y = 0; y < height; y++)
        CHECK_CLOSE(got[y], expected[y], width, 1e-5f);
}

static hf_level swept_level;

static void relax_all(const hf_layer *layer, const hf_layer_row *row) {
    hf_detail(swept_level)->relax_all(layer, row->notes, NOTE_FLOATS, row->sweeps);
}

/* A layer's only row is its own neighbour. */
static void relax_only_row(const hf_layer *layer, const hf_layer_row *row) {
    hf_detail(0)->relax(layer, &(hf_layer_row){0, row->notes, row->notes, row->notes, row->sweeps});
}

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
        check_step(vector->aim, portable->aim);
        check_step(vector->relax, portable->relax);
        swept_level = level;
        check_step(relax_all, relax_only_row);
        check_step(vector->settle, portable->settle);
    }
    return 0;
}
