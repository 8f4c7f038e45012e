/* The warp against a direct 4x4 interpolation, and on transforms that no camera could make. */
#include <math.h>
#include <string.h>

#include "harness.h"
#include "pixels/read.h"

typedef struct picture {
    hdrfuse_image image;
    void *memory;
    size_t size;
} picture;

static double between(double low, double high) { return low + (high - low) * random_unit(); }

/* Noise in a random format, up against a page that faults. */
static picture new_picture(int width, int height) {
    static const int channels[] = {1, 2, 3, 4, 3, 4};
    const hdrfuse_layout layout = (hdrfuse_layout)random_below(6);
    const hdrfuse_sample sample = random_below(3) ? HDRFUSE_U8 : HDRFUSE_U16;
    picture p = {.size = (size_t)width * height * channels[layout] * hf_sample_size(sample)};
    p.memory = guarded_alloc(p.size, random_below(2));
    p.image = hdrfuse_interleaved(p.memory, width, height, 0, layout, sample);
    return p;
}

static double cubic(double distance) {
    const double d = fabs(distance), a = -0.75;
    return d < 1 ? ((a + 2) * d - (a + 3)) * d * d + 1 : a * (((d - 5) * d + 8) * d - 4);
}

/* Y, Cb and Cr at a point of the frame. */
static void interpolate(const hf_source *source, double x, double y, float colour[3]) {
    const hdrfuse_image *image = &source->format.image;
    colour[0] = colour[1] = colour[2] = 0;
    for (int tap = 0; tap < 16; tap++) {
        const int column = (int)floor(x) - 1 + tap % 4, row = (int)floor(y) - 1 + tap / 4;
        const float weight = (float)(cubic(x - column) * cubic(y - row));
        hf_span pixel;
        hf_read_unmoved(source, hf_clamp(column, 0, image->width - 1),
                        hf_clamp(row, 0, image->height - 1), 1, HF_COLOUR, &pixel);
        colour[0] += weight * pixel.y[0];
        colour[1] += weight * pixel.cb[0];
        colour[2] += weight * pixel.cr[0];
    }
    colour[0] = hf_clampf(colour[0], 0, 1);
}

static void check_span(const hf_source *source, float tolerance) {
    const hdrfuse_image *image = &source->format.image;
    const double *m = source->transform;
    const int n = 1 + random_below(hf_min(image->width, HF_SPAN));
    const int left = random_below(image->width - n + 1), y = random_below(image->height);
    hf_span span, luma;
    hf_read(source, left, y, n, HF_COLOUR, &span);
    hf_read(source, left, y, n, HF_LUMA_ONLY, &luma);
    CHECK_CLOSE(span.y, luma.y, n, 1e-6f);
    for (int i = 0; i < n; i++) {
        const double x = left + i, w = m[6] * x + m[7] * y + m[8];
        const double u = (m[0] * x + m[1] * y + m[2]) / w, v = (m[3] * x + m[4] * y + m[5]) / w;
        const bool inside =
            u > -0.5 && v > -0.5 && u < image->width - 0.5 && v < image->height - 0.5;
        float expected[3] = {0, 0, 0};
        if (inside)
            interpolate(source, u, v, expected);
        const float got[3] = {span.y[i], span.cb[i], span.cr[i]};
        CHECK_CLOSE(got, expected, 3, tolerance);
        CHECK(hf_cover_at(&span, i) == (float)inside || (inside && image->alpha.data));
    }
}

static void check_at_every_level(const hdrfuse_image *image, const double *transform,
                                 float tolerance) {
    for (hf_level level = 0; level <= hf_cpu_level(); level++) {
        hf_source source = hf_source_of(image, level);
        source.transform = transform;
        check_span(&source, tolerance);
    }
}

/* Where rows stay rows, two passes are exactly the 4x4 interpolation, even of noise. */
static void test_shift_and_scale(void) {
    for (int trial = 0; trial < 200; trial++) {
        const picture p = new_picture(1 + random_below(trial % 2 ? 400 : 8), 1 + random_below(12));
        const double transform[9] = {between(0.4, 1.7),
                                     between(-0.1, 0.1),
                                     between(-9, 9),
                                     0,
                                     between(0.9, 1.1),
                                     between(-2, 2),
                                     0,
                                     0,
                                     1};
        check_at_every_level(&p.image, transform, 1e-4f);
        guarded_free(p.memory, p.size);
    }
}

/* Waves that are flat at the border, which is repeated. A pixel's slip would change them by 0.1. */
static void paint_waves(const hdrfuse_image *image) {
    for (int channel = 0; channel < (image->model == HDRFUSE_MODEL_RGB ? 3 : 1); channel++)
        for (int y = 0; y < image->height; y++)
            for (int x = 0; x < image->width; x++) {
                const double wave = cos(HF_PI * x * (30 + 4 * channel) / (image->width - 1)) +
                                    cos(HF_PI * y * 8 / (image->height - 1));
                const uint16_t word = (uint16_t)(32768 + 16000 * wave);
                const uint8_t byte = word >> 8;
                const bool wide = image->sample == HDRFUSE_U16;
                memcpy(hf_address(&image->planes[channel], x, y),
                       wide ? (const void *)&word : &byte, 1 + wide);
            }
}

static void test_roll_and_perspective(void) {
    for (int trial = 0; trial < 100; trial++) {
        const picture p = new_picture(300, 80);
        paint_waves(&p.image);
        const double roll = trial % 4 ? between(-0.1, 0.1) : between(-HF_PI, HF_PI);
        const double c = cos(roll), s = sin(roll);
        const double transform[9] = {c,
                                     -s,
                                     150 - 150 * c + 40 * s,
                                     s,
                                     c,
                                     40 - 150 * s - 40 * c,
                                     between(-3e-4, 3e-4),
                                     between(-3e-4, 3e-4),
                                     1};
        check_at_every_level(&p.image, transform, 0.015f);
        guarded_free(p.memory, p.size);
    }
}

/* A flow that is the same everywhere is a shift, in planes as in pixels. */
static void test_planes_and_flow(void) {
    enum { WIDTH = 301, HEIGHT = 41, HALF = 151, SIDE = 8, STRIDE = 64, TILE_ROWS = 6 };
    static float tiles[HF_FLOW_GRIDS][(TILE_ROWS + 3) * STRIDE];
    hf_grid grids[HF_FLOW_GRIDS];
    for (int trial = 0; trial < 60; trial++) {
        const int size = 1 + trial % 2, slots = 1 + trial / 2 % 2;
        const size_t luma_size = (size_t)WIDTH * HEIGHT * size,
                     chroma_size = (size_t)2 * HALF * 21 * size;
        char *luma = guarded_alloc(luma_size, true), *chroma = guarded_alloc(chroma_size, true);
        hdrfuse_image image = {WIDTH, HEIGHT, HDRFUSE_MODEL_YUV420,
                               size == 1 ? HDRFUSE_U8 : HDRFUSE_U16,
                               .planes = {{luma, (ptrdiff_t)WIDTH * size, size}}};
        for (int c = 0; c < 2; c++)
            image.planes[1 + c] =
                (hdrfuse_plane){chroma + c * (slots == 2 ? (size_t)size : chroma_size / 2),
                                (ptrdiff_t)HALF * size * slots, (ptrdiff_t)size * slots};
        const int shift[] = {2 * random_below(5) - 4, 2 * random_below(5) - 4};
        for (int i = 0; i < HF_FLOW_GRIDS; i++) {
            grids[i] = (hf_grid){tiles[i] + 2 * STRIDE, hf_div_up(WIDTH, SIDE), TILE_ROWS, STRIDE};
            for (int k = 0; k < (TILE_ROWS + 3) * STRIDE; k++)
                tiles[i][k] = (float)shift[i];
        }
        const hf_flow flow = {grids, SIDE, 1};
        const hf_source source = hf_source_of(&image, random_below(hf_cpu_level() + 1));
        const int x = 16, n = 1 + random_below(HF_SPAN), y = 4 + 2 * random_below(16);
        hf_span got, half, expected;
        hf_read_warped(&source, flow, x, y, n, HF_LUMA_ONLY, &got);
        hf_read_warped_chroma(&source, flow, x, y, n, &half);
        hf_read_unmoved(&source, x + shift[0], y + shift[1], n, HF_LUMA_ONLY, &expected);
        hf_read_chroma(&source, (x + shift[0]) / 2, (y + shift[1]) / 2, (n + 1) / 2, &expected);
        CHECK(got.opaque);
        CHECK_CLOSE(got.y, expected.y, n, 1e-5f);
        CHECK_CLOSE(half.cb, expected.cb, (n + 1) / 2, 1e-5f);
        CHECK_CLOSE(half.cr, expected.cr, (n + 1) / 2, 1e-5f);
        guarded_free(luma, luma_size);
        guarded_free(chroma, chroma_size);
    }
}

/* The flow at a pixel, bilinear between the centres of the tiles. */
static double flow_at(const hf_flow *flow, int axis, int x, int y) {
    const hf_grid grid = flow->grids[axis];
    const double u = fmin(fmax((x + 0.5) / flow->side - 0.5, 0), grid.width - 1);
    const double v = fmin(fmax((y + 0.5) / flow->side - 0.5, 0), grid.height - 1);
    double sum = 0;
    for (int row = (int)v; row <= (int)ceil(v); row++)
        for (int column = (int)u; column <= (int)ceil(u); column++)
            sum += hf_row(grid, row)[column] * (1 - fabs(u - column)) * (1 - fabs(v - row));
    return sum * flow->unit;
}

/* Both rows of a pair, whether they take one path or two, through a roll and a flow that bends. */
static void test_pairs_and_a_bending_flow(void) {
    enum { WIDTH = 300, HEIGHT = 80, STRIDE = 64 };
    static float tiles[HF_FLOW_GRIDS][(HEIGHT / 8 + 3) * STRIDE];
    for (int trial = 0; trial < 400 / THINNING + 8; trial++) {
        const picture p = new_picture(WIDTH, HEIGHT);
        paint_waves(&p.image);
        hf_grid grids[HF_FLOW_GRIDS];
        const hf_flow flow = {grids, 8 << trial % 4, (float)(1 << trial % 4)};
        for (int axis = 0; axis < HF_FLOW_GRIDS; axis++) {
            grids[axis] = (hf_grid){tiles[axis] + 2 * STRIDE, hf_div_up(WIDTH, flow.side),
                                    hf_div_up(HEIGHT, flow.side), STRIDE};
            for (int k = 0; k < (HEIGHT / 8 + 3) * STRIDE; k++)
                tiles[axis][k] = k % STRIDE < grids[axis].width
                                     ? 0.5f * sinf(0.2f * (float)(k % STRIDE) +
                                                   0.3f * (floorf((float)k / STRIDE) + (float)axis))
                                     : NAN;
        }
        const double roll = between(-0.06, 0.06), c = cos(roll), s = sin(roll);
        const double m[9] = {c, -s, between(-9, 9), s, c, between(-9, 9) - 150 * s, 0, 0, 1};
        hf_source source = hf_source_of(&p.image, random_below(hf_cpu_level() + 1));
        source.transform = m;
        const int n = 1 + random_below(HF_SPAN), left = random_below(WIDTH - n + 1);
        const int top = 2 * random_below(HEIGHT / 2);
        hf_span rows[2];
        hf_read_warped_pair(&source, flow, left, top, n, HF_COLOUR, &rows[0], &rows[1]);
        for (int i = 0; i < 2 * n; i++) {
            const hf_span *row = &rows[i / n];
            const int at = i % n, y = top + i / n;
            const double a = left + at + flow_at(&flow, 0, left + at, y),
                         b = y + flow_at(&flow, 1, left + at, y);
            const double u = m[0] * a + m[1] * b + m[2], v = m[3] * a + m[4] * b + m[5];
            const double depth = fmin(fmin(u, WIDTH - 1 - u), fmin(v, HEIGHT - 1 - v)) + 0.5;
            float expected[3] = {0, 0, 0};
            if (depth > 0)
                interpolate(&source, u, v, expected);
            if (fabs(depth) < 0.1)
                continue;
            CHECK_CLOSE(((float[]){row->y[at], row->cb[at], row->cr[at]}), expected, 3, 0.015f);
            CHECK(hf_cover_at(row, at) == (float)(depth > 0) || (depth > 0 && p.image.alpha.data));
        }
        guarded_free(p.memory, p.size);
    }
}

static double wild_number(double usual) {
    static const double numbers[] = {0, 1, -1, 0.5, 1e-9, 1e-300, 1e9, 3e18, 1e308, INFINITY, NAN};
    const int pick = random_below(3 * sizeof numbers / sizeof *numbers);
    if (pick >= (int)(sizeof numbers / sizeof *numbers))
        return usual + between(-1, 1) * random_below(2);
    return random_below(2) ? numbers[pick] : -numbers[pick];
}

static void test_wild_transforms(void) {
    for (int trial = 0; trial < 20000 / THINNING; trial++) {
        const int n = 1 + random_below(HF_SPAN), height = 1 + random_below(trial % 2 ? 5 : 40);
        const picture p = new_picture(n, height);
        double transform[9];
        for (int i = 0; i < 9; i++)
            transform[i] = wild_number(i % 4 == 0);
        hf_source source = hf_source_of(&p.image, random_below(hf_cpu_level() + 1));
        source.transform = transform;
        hf_span span, upper;
        if (trial % 3)
            hf_read(&source, 0, random_below(height), n, HF_COLOUR, &span);
        else
            hf_read_warped_pair(&source, (hf_flow){0}, 0, random_below(height) & ~1, n, HF_COLOUR,
                                &upper, &span);
        for (int i = 0; i < n; i++) {
            CHECK(span.y[i] >= 0 && span.y[i] <= 1 && fabsf(span.cb[i]) + fabsf(span.cr[i]) < 2);
            CHECK(hf_cover_at(&span, i) >= 0 && hf_cover_at(&span, i) <= 1);
        }
        guarded_free(p.memory, p.size);
    }
}

/* Whatever colour hides under a transparent pixel reaches no pixel that has cover. */
static void test_transparency_does_not_bleed(void) {
    enum { WIDTH = 64, HEIGHT = 16 };
    uint8_t pixels[HEIGHT][WIDTH][4];
    memset(pixels, 255, sizeof pixels);
    memset(pixels[8][20], 0, 4);
    const hdrfuse_image image =
        hdrfuse_interleaved(pixels, WIDTH, HEIGHT, 0, HDRFUSE_LAYOUT_RGBA, HDRFUSE_U8);
    hf_source source = hf_source_of(&image, hf_cpu_level());
    source.transform = (const double[]){1, 0, 0.3, 0, 1, 0.4, 0, 0, 1};
    int hidden = 0;
    for (int y = 0; y < HEIGHT; y++) {
        hf_span span;
        hf_read(&source, 0, y, WIDTH, HF_COLOUR, &span);
        for (int x = 0; x < WIDTH; x++) {
            hidden += hf_cover_at(&span, x) == 0;
            CHECK(hf_cover_at(&span, x) == 0 || span.y[x] > 0.9999f);
        }
    }
    CHECK(hidden == 16);
}

int main(void) {
    test_shift_and_scale();
    test_roll_and_perspective();
    test_planes_and_flow();
    test_pairs_and_a_bending_flow();
    test_wild_transforms();
    test_transparency_does_not_bleed();
    return 0;
}
