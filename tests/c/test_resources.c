/* Each allocation and each thread refused in turn, and one plan shared between threads. The linker
 * sends the core's calls through the wrappers here. */
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

enum { WIDTH = 1003, HEIGHT = 66, COUNT = 4, BYTES = WIDTH * HEIGHT * 4 };
enum { EMULATED = THINNING > 8, CALLERS = EMULATED ? 2 : 3, CALLS_EACH = EMULATED ? 1 : 2 };

static atomic_int requests, refused_request = -1, live;

static bool refuses(void) { return requests++ == refused_request; }

static void *counted(void *memory) {
    live += memory != NULL;
    return memory;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void __real_free(void *memory);
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *),
                          void *with);

void *__wrap_malloc(size_t size) { return refuses() ? NULL : counted(__real_malloc(size)); }
void *__wrap_calloc(size_t count, size_t size) {
    return refuses() ? NULL : counted(__real_calloc(count, size));
}

void __wrap_free(void *memory) {
    live -= memory != NULL;
    __real_free(memory);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *),
                          void *with) {
    return refuses() ? EAGAIN : __real_pthread_create(thread, how, run, with);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static uint8_t pixels[COUNT][BYTES];
static hdrfuse_image frames[COUNT];
static hdrfuse_settings settings;
static hdrfuse_error error;

/* Textured frames that shift a little, with a corner that none covers. */
static void make_frames(void) {
    for (int i = 0; i < COUNT; i++) {
        for (int at = 0; at < BYTES; at++) {
            const int x = at / 4 % WIDTH;
            const int y = at / 4 / WIDTH;
            const uint32_t hash = (uint32_t)((x + 2 * i) / 7 * 7919 + y / 6) * 2654435761U;
            pixels[i][at] = at % 4 == 3 ? (x + y < 20 ? 0 : 255) : (hash * hash >> 26) * (i + 1);
        }
        frames[i] =
            hdrfuse_interleaved(pixels[i], WIDTH, HEIGHT, 0, HDRFUSE_LAYOUT_RGBA, HDRFUSE_U8);
    }
}

static hdrfuse_status fuse_with(hdrfuse_plan *plan, uint8_t *to, hdrfuse_error *why) {
    const hdrfuse_image out =
        hdrfuse_interleaved(to, WIDTH, HEIGHT, 0, HDRFUSE_LAYOUT_RGBA, HDRFUSE_U8);
    return hdrfuse_fuse(plan, frames, NULL, NULL, &out, why);
}

static hdrfuse_status fuse(uint8_t *to) {
    hdrfuse_plan *plan = NULL;
    HF_TRY(hdrfuse_plan_create(&plan, WIDTH, HEIGHT, COUNT, &settings, &error));
    const hdrfuse_status status = fuse_with(plan, to, &error);
    if (status != HDRFUSE_OK)
        CHECK(fuse_with(plan, to, NULL) == HDRFUSE_OK); /* the plan is still good */
    hdrfuse_plan_destroy(plan);
    return status;
}

static hdrfuse_status align(uint8_t *to) {
    return hdrfuse_align(frames, COUNT, HDRFUSE_AUTO, 2, (void *)to, &error);
}

static hdrfuse_status radiance(uint8_t *to) {
    const hdrfuse_image out =
        hdrfuse_interleaved(to, WIDTH, HEIGHT, 0, HDRFUSE_LAYOUT_GREY, HDRFUSE_F32);
    return hdrfuse_merge_radiance(frames, COUNT, NULL, NULL, NULL, &out, &error);
}

static hdrfuse_status single_stages(uint8_t *to) {
    static const float input[101 * 40];
    /* A prime takes Bluestein's path, where pocketfft's own planner leaks if it fails halfway. */
    const int width = strcmp(hdrfuse_fft_backend(), "builtin") == 0 ? 101 : 100;
    hdrfuse_selection selection;
    HF_TRY(hdrfuse_reference_frame(frames, COUNT, (void *)to, &error));
    HF_TRY(hdrfuse_select_exposures(frames, 0.01, NULL, 0, 1, &selection, &error));
    HF_TRY(hdrfuse_find_clusters(frames, &selection.clusters, &error));
    HF_TRY(
        hdrfuse_label_pixels(frames, &selection.clusters, &(hdrfuse_plane){to, WIDTH, 1}, &error));
    HF_TRY(hdrfuse_guided_filter(input, input, width, 40, 2, 1, HDRFUSE_WRAP_NONE, 0, (void *)to,
                                 &error));
    return hdrfuse_solve_luminance(input, input, input, width, 40, 9, HDRFUSE_WRAP_BOTH, 0,
                                   (void *)to, &error);
}

static _Alignas(double) uint8_t expected[BYTES];

static void refuse_each_request(hdrfuse_status (*call)(uint8_t *to)) {
    static _Alignas(double) uint8_t actual[BYTES];
    memset(expected, 0, BYTES);
    requests = 0;
    CHECK(call(expected) == HDRFUSE_OK);
    const int total = requests;
    const int held = live;
    int failures = 0;
    /* pocketfft allocates for every row, so past the first few hundred a sample has to do. */
    for (int request = 0; request < total; request += request < 300 ? THINNING : 97) {
        memset(actual, 0, BYTES);
        requests = 0;
        refused_request = request;
        const hdrfuse_status status = call(actual);
        refused_request = -1;
        if (status == HDRFUSE_OK)
            CHECK(memcmp(actual, expected, BYTES) == 0);
        else
            CHECK(status == HDRFUSE_ERROR_MEMORY && strcmp(error.message, "out of memory") == 0);
        failures += status != HDRFUSE_OK;
        CHECK(live == held);
    }
    CHECK(failures > 0);
}

static void *fuse_and_compare(void *plan) {
    uint8_t *actual = malloc(BYTES);
    for (int call = 0; call < CALLS_EACH; call++)
        CHECK(fuse_with(plan, actual, NULL) == HDRFUSE_OK && memcmp(actual, expected, BYTES) == 0);
    free(actual);
    return NULL;
}

static void share_a_plan(void) {
    hdrfuse_plan *plan = NULL;
    pthread_t callers[CALLERS];
    CHECK(hdrfuse_plan_create(&plan, WIDTH, HEIGHT, COUNT, &settings, NULL) == HDRFUSE_OK);
    for (int i = 0; i < CALLERS; i++)
        CHECK(pthread_create(&callers[i], NULL, fuse_and_compare, plan) == 0);
    for (int i = 0; i < CALLERS; i++)
        CHECK(pthread_join(callers[i], NULL) == 0);

    /* Once warm, a plan asks for nothing but its threads. */
    const int held = live;
    fuse_and_compare(plan);
    CHECK(live == held);
    hdrfuse_plan_destroy(plan);
}

int main(void) {
    make_frames();
    refuse_each_request(single_stages);
    refuse_each_request(align);
    refuse_each_request(radiance);
    settings = hdrfuse_default_settings();
    settings.threads = 3;
    for (int variant = 0; variant < 3; variant++) {
        settings.method = variant == 2 ? HDRFUSE_METHOD_DETAIL : HDRFUSE_METHOD_PAPER;
        settings.exact = settings.deghost = variant == 1;
        refuse_each_request(fuse);
        if (!EMULATED || variant == 0)
            share_a_plan();
    }
    return 0;
}
