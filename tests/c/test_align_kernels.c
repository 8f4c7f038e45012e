/* Alignment's kernels at each vector level against their portable twins. */
#include <math.h>

#include "harness.h"
#include "kernels/align.h"

static hf_window random_window(int width, int height) {
    hf_window window = {.width = width, .height = height};
    for (int y = 0; y < HF_WINDOW_SIDE; y++)
        random_floats(window.rows[y], HF_WINDOW_SIDE);
    return window;
}

static void check_windows(const hf_window *a, const hf_window *b) {
    for (int y = 0; y < a->height; y++)
        CHECK_CLOSE(a->rows[y], b->rows[y], a->width, 1e-4f);
}

static void test_average(hf_level level) {
    const int height = 1 + random_below(HF_MOST_ROWS), side = 2 << random_below(5);
    const int n = 1 + random_below(HF_SPAN / side);
    hf_span rows[HF_MOST_ROWS];
    float expected[HF_SPAN] = {0};
    for (int y = 0; y < height; y++) {
        random_floats(rows[y].y, HF_SPAN_ROOM);
        for (int x = 0; x < n * side; x++)
            expected[x / side] += rows[y].y[x] / (float)(height * side);
    }
    hf_align(level)->average(rows, height, side, n);
    CHECK_CLOSE(rows->y, expected, n, 1e-5f);
}

static void test_follow_curve(hf_level level) {
    hf_curve curve;
    for (int i = 0; i < HF_CURVE_STEPS + 2; i++)
        curve.at[i] = sqrtf((float)i / HF_CURVE_STEPS);
    hf_window expected = random_window(1 + random_below(HF_WINDOW_SIDE), 5), got = expected;
    hf_align(0)->follow_curve(&expected, &curve);
    hf_align(level)->follow_curve(&got, &curve);
    check_windows(&got, &expected);

    got.rows[0][0] = NAN;
    got.rows[1][0] = 1;
    got.rows[2][0] = -1e30f;
    got.rows[3][0] = 1e30f;
    hf_align(level)->follow_curve(&got, &curve);
    CHECK(isnan(got.rows[0][0]) && fabsf(got.rows[1][0] - 1) < 1e-6f);
}

static void test_correlate(hf_level level) {
    const hf_window area = random_window(HF_WINDOW_SIDE, HF_WINDOW_SIDE);
    hf_window patch = random_window(HF_SEARCH_SIDE, HF_SEARCH_SIDE);
    for (int y = 0; y < patch.height; y++)
        for (int x = 0; x < patch.width; x++)
            patch.rows[y][x] = (patch.rows[y][x] - 0.5f) * 0.3f;
    float expected[HF_SHIFTS][HF_SHIFTS], got[HF_SHIFTS][HF_SHIFTS];
    hf_align(0)->correlate(expected, &patch, &area);
    hf_align(level)->correlate(got, &patch, &area);
    for (int y = 0; y < HF_SHIFTS; y++)
        CHECK_CLOSE(got[y], expected[y], HF_SHIFTS, 1e-3f);
}

static void test_resample(hf_level level) {
    hf_window *area = guarded_alloc(sizeof *area, random_below(2));
    *area = random_window(HF_WINDOW_SIDE, HF_WINDOW_SIDE);
    const float roll = random_unit() / 8;
    const hf_placement at = {{4 + random_unit(), random_unit()}, {1.02f, roll}, {-roll, 0.99f}};
    hf_window expected = {.width = 1 + random_below(34), .height = 18}, got = expected;
    hf_align(0)->resample(&expected, area, &at);
    hf_align(level)->resample(&got, area, &at);
    check_windows(&got, &expected);

    hf_align(level)->resample(&got, area, &(hf_placement){{NAN, 1e20f}, {1, -1e20f}, {0, 1}});
    CHECK(isnan(got.rows[0][0]));
    guarded_free(area, sizeof *area);
}

static void test_moments(hf_level level) {
    const int width = 2 + HF_WIDEST * (1 + random_below(2));
    const hf_window a = random_window(width, 18), b = random_window(width, 18);
    double expected[HF_MOMENTS][HF_MOMENTS], got[HF_MOMENTS][HF_MOMENTS];
    hf_align(0)->moments(expected, &a, &b);
    hf_align(level)->moments(got, &a, &b);
    for (int i = 0; i < HF_MOMENTS; i++)
        for (int j = 0; j < HF_MOMENTS; j++)
            CHECK(fabs(got[i][j] - expected[i][j]) < 1e-3);
}

int main(void) {
    FOR_EACH_VECTOR_LEVEL(level) {
        for (int trial = 0; trial < 20; trial++) {
            test_average(0);
            test_average(level);
            test_follow_curve(level);
            test_correlate(level);
            test_resample(level);
            test_moments(level);
        }
    }
    return 0;
}
