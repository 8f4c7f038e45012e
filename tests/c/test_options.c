/* Lists of options, and cancelling at each point where a call reports. */
#include <string.h>
#include <time.h>

#include "harness.h"

enum { WIDTH = 400, HEIGHT = 300, COUNT = 3, SLOW_REPORTS = 24 };

static uint8_t pixels[COUNT][HEIGHT * WIDTH], expected[HEIGHT * WIDTH], actual[HEIGHT * WIDTH];
static hdrfuse_image frames[COUNT];
static hdrfuse_error error;

static hdrfuse_image grey(uint8_t *data) {
    return hdrfuse_interleaved(data, WIDTH, HEIGHT, 0, HDRFUSE_LAYOUT_GREY, HDRFUSE_U8);
}

static hdrfuse_status fuse(hdrfuse_plan *plan, hdrfuse_option option, uint8_t *to) {
    const hdrfuse_image out = grey(to);
    const hdrfuse_option options[] = {option, {HDRFUSE_OPTION_END}};
    return hdrfuse_fuse_with(plan, frames, NULL, NULL, options, &out, &error);
}

/* It outlasts the pause between reports, and so is called at every chance. */
static int count_down(void *left, double done) {
    CHECK(done >= 0 && done <= 1);
    nanosleep(&(struct timespec){0, 21000000}, NULL);
    return --*(int *)left == 0;
}

int main(void) {
    for (int i = 0; i < COUNT; i++) {
        for (int at = 0; at < HEIGHT * WIDTH; at++)
            pixels[i][at] = (uint8_t)(at % 83 * (i + 1));
        frames[i] = grey(pixels[i]);
    }
    CHECK(hdrfuse_version() / 100 == 100 * HDRFUSE_VERSION_MAJOR + HDRFUSE_VERSION_MINOR);
    hdrfuse_settings settings = hdrfuse_default_settings();
    settings.threads = 3;
    settings.exact = 1;
    hdrfuse_plan *plan = NULL;
    CHECK(hdrfuse_plan_create(&plan, WIDTH, HEIGHT, COUNT, &settings, NULL) == HDRFUSE_OK);
    const size_t cold = hdrfuse_plan_size(plan);
    CHECK(fuse(plan, (hdrfuse_option){HDRFUSE_OPTION_END}, expected) == HDRFUSE_OK);
    CHECK(hdrfuse_plan_size(plan) > cold + (size_t)4 * WIDTH * HEIGHT);

    const hdrfuse_option wrong[] = {
        {-1}, {31}, {99}, {HDRFUSE_OPTION_BALANCE, 2}, {HDRFUSE_OPTION_PROGRESS}};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        CHECK(fuse(plan, wrong[i], actual) == HDRFUSE_ERROR_ARGUMENT);

    for (int stop_at = 1; stop_at < SLOW_REPORTS; stop_at += 5) {
        int left = stop_at;
        const hdrfuse_progress progress = {count_down, &left};
        CHECK(fuse(plan, (hdrfuse_option){HDRFUSE_OPTION_PROGRESS, 0, &progress}, actual) ==
              HDRFUSE_CANCELLED);
        CHECK(left == 0 && strcmp(error.message, "cancelled") == 0);
        CHECK(fuse(plan, (hdrfuse_option){HDRFUSE_OPTION_END}, actual) == HDRFUSE_OK);
        CHECK(memcmp(actual, expected, sizeof actual) == 0);
    }
    hdrfuse_plan_destroy(plan);
    return 0;
}
