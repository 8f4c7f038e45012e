/* Exposure selection through the public interface. */
#include <math.h>
#include <string.h>

#include "harness.h"

static hdrfuse_response linear_response(void) {
    hdrfuse_response response;
    for (int level = 0; level < 256; level++)
        response.log_exposure[level] = log(fmax(level, 0.25));
    return response;
}

static hdrfuse_image grey_row(uint8_t *levels, int width) {
    return hdrfuse_interleaved(levels, width, 1, 0, HDRFUSE_LAYOUT_GREY, HDRFUSE_U8);
}

static hdrfuse_selection select_linear(hdrfuse_image image, double shortest, double longest) {
    const hdrfuse_response response = linear_response();
    hdrfuse_selection s;
    CHECK(hdrfuse_select_exposures(&image, 1, &response, shortest, longest, &s, NULL) ==
          HDRFUSE_OK);
    return s;
}

static bool is_near(double value, double expected) { return fabs(value / expected - 1) < 1e-6; }

static void brings_each_cluster_to_mid_grey(void) {
    const hdrfuse_selection s = select_linear(grey_row((uint8_t[]){8, 64, 160}, 3), 0, INFINITY);
    CHECK(is_near(s.under, 0.8) && is_near(s.normal, 2) && is_near(s.over, 16));
    CHECK(s.needs_bracket && !s.clamped[0] && !s.clamped[1] && !s.clamped[2]);
}

static void reports_clamps(void) {
    const hdrfuse_selection s = select_linear(grey_row((uint8_t[]){8, 64, 160}, 3), 1, 4);
    CHECK(s.under == 1 && is_near(s.normal, 2) && s.over == 4);
    CHECK(s.clamped[0] == -1 && s.clamped[1] == 0 && s.clamped[2] == 1);
}

static void gives_a_flat_scene_one_time(void) {
    const hdrfuse_selection s = select_linear(grey_row((uint8_t[]){32}, 1), 0, INFINITY);
    CHECK(is_near(s.normal, 4) && s.under == s.normal && s.over == s.normal && !s.needs_bracket);
}

static void expands_limited_range_yuv(void) {
    uint8_t luma[] = {71, 71, 71, 71}; /* 64 at full range */
    uint8_t chroma = 128;
    const hdrfuse_image image = {.width = 2,
                                 .height = 2,
                                 .model = HDRFUSE_MODEL_YUV420,
                                 .range = HDRFUSE_RANGE_LIMITED,
                                 .planes = {{luma, 2, 1}, {&chroma, 1, 1}, {&chroma, 1, 1}}};
    CHECK(is_near(select_linear(image, 0, INFINITY).normal, 2));
}

static void keeps_the_times_in_order_for_any_picture_and_curve(void) {
    for (int trial = 0; trial < 300; trial++) {
        uint8_t levels[8];
        const int least = trial % 2 ? 240 : 0;
        for (int i = 0; i < 8; i++)
            levels[i] = (uint8_t)(least + random_below(256 - least));
        hdrfuse_response steps = {{-1}};
        for (int level = 1; level < 256; level++)
            steps.log_exposure[level] =
                steps.log_exposure[level - 1] + (random_below(4) ? 0 : random_unit() / 4);
        const hdrfuse_image image = grey_row(levels, 1 + random_below(8));
        hdrfuse_selection s;
        CHECK(hdrfuse_select_exposures(&image, 1, trial % 3 ? &steps : NULL, 0, INFINITY, &s,
                                       NULL) == HDRFUSE_OK);
        CHECK(0 < s.under && s.under <= s.normal && s.normal <= s.over && s.over <= 4096);
    }
}

static bool refuses(double time, const hdrfuse_response *response, double shortest, double longest,
                    const char *cause) {
    const hdrfuse_image image = grey_row((uint8_t[]){100}, 1);
    hdrfuse_selection s;
    hdrfuse_error error;
    return hdrfuse_select_exposures(&image, time, response, shortest, longest, &s, &error) ==
               HDRFUSE_ERROR_ARGUMENT &&
           strstr(error.message, cause);
}

static void names_wrong_arguments(void) {
    CHECK(refuses(0, NULL, 0, 1, "exposure_time") && refuses(NAN, NULL, 0, 1, "exposure_time"));
    CHECK(refuses(1, NULL, -1, 1, "shortest") && refuses(1, NULL, INFINITY, INFINITY, "shortest"));
    CHECK(refuses(1, NULL, 2, 1, "longest") && refuses(1, NULL, 0, 0, "longest"));
    CHECK(refuses(1, NULL, 0, NAN, "longest"));

    hdrfuse_response response = {{0}};
    CHECK(refuses(1, &response, 0, 1, "flat"));
    response.log_exposure[9] = 1;
    CHECK(refuses(1, &response, 0, 1, "level 10"));
    response.log_exposure[0] = -INFINITY;
    CHECK(refuses(1, &response, 0, 1, "response"));

    const hdrfuse_image image = grey_row((uint8_t[]){100}, 1);
    hdrfuse_selection s;
    CHECK(hdrfuse_select_exposures(NULL, 1, NULL, 0, 1, &s, NULL) == HDRFUSE_ERROR_ARGUMENT);
    CHECK(hdrfuse_select_exposures(&image, 1, NULL, 0, 1, NULL, NULL) == HDRFUSE_ERROR_ARGUMENT);
}

int main(void) {
    brings_each_cluster_to_mid_grey();
    reports_clamps();
    gives_a_flat_scene_one_time();
    expands_limited_range_yuv();
    keeps_the_times_in_order_for_any_picture_and_curve();
    names_wrong_arguments();
    return 0;
}
