/* hdrfuse_align on frames of many sizes that lie against pages that fault. */
#include <math.h>

#include "harness.h"

static float lattice(int x, int y, int octave) {
    uint32_t hash = (uint32_t)x * 374761393U + (uint32_t)y * 668265263U + (uint32_t)octave * 97U;
    hash = (hash ^ hash >> 13) * 1274126177U;
    return (float)(hash >> 16) / 65536;
}

/* Squares of random grey at five sizes, laid over each other; x and y are not negative. */
static float scene(int x, int y) {
    float sum = 0;
    for (int octave = 1; octave <= 5; octave++)
        sum += lattice(x >> octave, y >> octave, octave);
    return sum / 5;
}

static hdrfuse_image new_frame(int width, int height, int left, int top, float gain) {
    float *pixels = guarded_alloc(sizeof *pixels * width * height, random_below(2));
    for (int i = 0; i < width * height; i++)
        pixels[i] = scene(left + i % width, top + i / width) * gain;
    return hdrfuse_interleaved(pixels, width, height, 0, HDRFUSE_LAYOUT_GREY, HDRFUSE_F32);
}

static void check_shift(const hdrfuse_alignment *alignment, const hdrfuse_image *frame, int dx,
                        int dy) {
    const double *m = alignment->transforms[1];
    const double x = frame->width / 2.0, y = frame->height / 2.0, w = m[6] * x + m[7] * y + m[8];
    CHECK(alignment->matches[1] == HDRFUSE_MATCH_MOVED);
    CHECK(fabs((m[0] * x + m[1] * y + m[2]) / w - x - dx) < 0.2);
    CHECK(fabs((m[3] * x + m[4] * y + m[5]) / w - y - dy) < 0.2);
}

/* The call may refuse or give up, but what it reports must be usable. */
static void check_with_holes(const hdrfuse_image frames[2]) {
    float *pixels = frames[random_below(2)].planes[0].data;
    for (int hole = 1 << random_below(8); hole > 0; hole--)
        pixels[random_below(frames->width * frames->height)] = hole % 2 ? NAN : INFINITY;
    hdrfuse_alignment alignment;
    if (hdrfuse_align(frames, 2, 0, 2, &alignment, NULL) != HDRFUSE_OK)
        return;
    const int *area = alignment.common_area;
    CHECK(area[0] >= 0 && area[2] > 0 && area[0] + area[2] <= frames->width);
    CHECK(area[1] >= 0 && area[3] > 0 && area[1] + area[3] <= frames->height);
    for (int i = 0; i < 9; i++)
        CHECK(isfinite(alignment.transforms[1][i]));
}

static void test_size(int width, int height) {
    const int dx = 1 + random_below(3), dy = random_below(5) - 2;
    const hdrfuse_image frames[2] = {new_frame(width, height, 8 + dx, 8 + dy, 1),
                                     new_frame(width, height, 8, 8, 0.4f)};
    hdrfuse_alignment alignment;
    CHECK(hdrfuse_align(frames, 2, 0, 2, &alignment, NULL) == HDRFUSE_OK);
    if (hf_min(width, height) >= 40)
        check_shift(&alignment, frames, dx, dy);
    check_with_holes(frames);
    for (int i = 0; i < 2; i++)
        guarded_free(frames[i].planes[0].data, sizeof(float) * width * height);
}

int main(void) {
    for (int trial = 0; trial < 24; trial++)
        test_size(20 + random_below(10 + 10 * trial), 20 + random_below(10 + 10 * trial));
    test_size(1501, 1203);
    test_size(9001, 24);
    test_size(41, 7000);
    return 0;
}
