/* A program as written for 1.0.0. It calls each function of that release and checks the results. */
#include <hdrfuse.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 96, HEIGHT = 64, FRAMES = 3 };

#define CHECK(condition) check(condition, #condition)

static hdrfuse_error error;

static void check(int holds, const char *condition) {
    if (holds)
        return;
    (void)fprintf(stderr, "not so: %s\n%s\n", condition, error.message);
    exit(1);
}

static hdrfuse_image view(unsigned char pixels[HEIGHT][WIDTH]) {
    return hdrfuse_interleaved(pixels, WIDTH, HEIGHT, 0, HDRFUSE_LAYOUT_GREY, HDRFUSE_U8);
}

/* A chequered wall that grows brighter to the right. */
static hdrfuse_image photograph(unsigned char pixels[HEIGHT][WIDTH], int gain) {
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            pixels[y][x] = (unsigned char)fmin(gain * (4 + x + 8 * ((x / 8 + y / 8) % 2)), 255);
    return view(pixels);
}

static void check_selection(const hdrfuse_image *frame) {
    hdrfuse_selection times;
    CHECK(!hdrfuse_select_exposures(frame, 0.01, NULL, 0, INFINITY, &times, &error));
    CHECK(times.under < 0.01 && 0.01 < times.over && times.needs_bracket);

    hdrfuse_clusters clusters;
    CHECK(!hdrfuse_find_clusters(frame, &clusters, &error));
    CHECK(clusters.normal_from == times.clusters.normal_from);

    static unsigned char labels[HEIGHT][WIDTH];
    CHECK(!hdrfuse_label_pixels(frame, &clusters, &(hdrfuse_plane){labels, WIDTH, 1}, &error));
    CHECK(labels[0][0] == HDRFUSE_DARK && labels[0][WIDTH - 1] == HDRFUSE_BRIGHT);
}

static void check_fusion(const hdrfuse_image *frames) {
    int reference;
    hdrfuse_alignment alignment;
    CHECK(!hdrfuse_reference_frame(frames, FRAMES, &reference, &error) && reference == 1);
    CHECK(!hdrfuse_align(frames, FRAMES, HDRFUSE_AUTO, 1, &alignment, &error));
    CHECK(alignment.reference == 1 && alignment.common_area[2] == WIDTH);

    const hdrfuse_settings settings = hdrfuse_default_settings();
    CHECK(settings.method == HDRFUSE_METHOD_AUTO && settings.downsample == 8 && !settings.deghost);
    hdrfuse_plan *plan;
    CHECK(hdrfuse_plan_create(&plan, 0, HEIGHT, FRAMES, NULL, &error) == HDRFUSE_ERROR_ARGUMENT);
    CHECK(!hdrfuse_plan_create(&plan, WIDTH, HEIGHT, FRAMES, &settings, &error));

    static unsigned char fused[HEIGHT][WIDTH];
    const hdrfuse_image out = view(fused);
    CHECK(!hdrfuse_fuse(plan, frames, NULL, &alignment, &out, &error));
    hdrfuse_plan_destroy(plan);

    /* Every twelfth level along a row, as 1.0.0 gave them. CPU levels may round differently. */
    static const int levels[WIDTH / 12] = {0, 123, 137, 134, 150, 184, 196, 196};
    for (int x = 0; x < WIDTH; x += 12)
        CHECK(abs(fused[HEIGHT / 2][x] - levels[x / 12]) <= 1);
}

/* Both stages leave a flat picture as it is. */
static void check_stages(void) {
    const float flat[] = {0.5F, 0.5F, 0.5F, 0.5F};
    const float zero[4] = {0};
    float filtered[4] = {0};
    float solved[4] = {0};
    CHECK(!hdrfuse_guided_filter(flat, flat, 2, 2, 1, 1, HDRFUSE_WRAP_NONE, 1, filtered, &error));
    CHECK(
        !hdrfuse_solve_luminance(flat, zero, zero, 2, 2, 1, HDRFUSE_WRAP_BOTH, 1, solved, &error));
    CHECK(fabsf(filtered[3] - 0.5F) < 1e-5F && fabsf(solved[3] - 0.5F) < 1e-5F);
}

int main(void) {
    static unsigned char pixels[FRAMES][HEIGHT][WIDTH];
    const hdrfuse_image frames[] = {photograph(pixels[0], 1), photograph(pixels[1], 3),
                                    photograph(pixels[2], 9)};
    check_selection(&frames[1]);
    check_fusion(frames);
    check_stages();
    CHECK(strlen(hdrfuse_cpu_level()) > 0 && strcmp(hdrfuse_fft_backend(), "builtin") == 0);
    return 0;
}
