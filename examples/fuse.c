/* Photographs a made-up scene at the three times that hdrfuse selects, and fuses the frames. */
#include <hdrfuse.h>
#include <math.h>
#include <stdio.h>

enum { WIDTH = 640, HEIGHT = 480 };

typedef unsigned char picture[HEIGHT][WIDTH][3];

static hdrfuse_image view(picture pixels) {
    return hdrfuse_interleaved(pixels, WIDTH, HEIGHT, 0, HDRFUSE_LAYOUT_RGB, HDRFUSE_U8);
}

/* A striped wall whose light spans nine stops. */
static hdrfuse_image photograph(picture pixels, double seconds) {
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            for (int c = 0; c < 3; c++) {
                const double light = exp2(9.0 * x / WIDTH) * (1 + 0.3 * sin(y / 5.0 + c));
                pixels[y][x][c] = (unsigned char)(255 * pow(fmin(light * seconds, 1), 1 / 2.2));
            }
    return view(pixels);
}

static hdrfuse_status take_picture(const hdrfuse_image *out, hdrfuse_error *error) {
    static picture pixels[3];
    const hdrfuse_image metering = photograph(pixels[0], 0.01);
    hdrfuse_selection times;
    hdrfuse_status status = hdrfuse_select_exposures(&metering, 0.01, NULL, 1e-4, 1, &times, error);
    if (status != HDRFUSE_OK)
        return status;
    printf("exposing for %g, %g and %g s\n", times.under, times.normal, times.over);
    const hdrfuse_image frames[] = {photograph(pixels[0], times.under),
                                    photograph(pixels[1], times.normal),
                                    photograph(pixels[2], times.over)};

    hdrfuse_settings settings = hdrfuse_default_settings();
    settings.method = HDRFUSE_METHOD_DETAIL;
    hdrfuse_plan *plan = NULL;
    status = hdrfuse_plan_create(&plan, WIDTH, HEIGHT, 3, &settings, error);
    if (status == HDRFUSE_OK)
        status = hdrfuse_fuse(plan, frames, NULL, NULL, out, error);
    hdrfuse_plan_destroy(plan);
    return status;
}

int main(void) {
    static picture fused;
    const hdrfuse_image out = view(fused);
    hdrfuse_error error;
    if (take_picture(&out, &error) != HDRFUSE_OK) {
        (void)fprintf(stderr, "hdrfuse: %s\n", error.message);
        return 1;
    }
    printf("green runs from %d to %d\n", fused[0][0][1], fused[0][WIDTH - 1][1]);
    return 0;
}
