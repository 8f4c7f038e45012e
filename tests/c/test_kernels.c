/* Every vector kernel against its portable twin, at every width and from unaligned addresses. */
#include <stdio.h>
#include <string.h>

#include "harness.h"
#include "kernels/blend_bytes.h"
#include "kernels/formats.h"
#include "kernels/luma.h"
#include "kernels/reorder.h"
#include "kernels/rows.h"
#include "kernels/shrink.h"
#include "kernels/taste.h"
#include "pixels/format.h"

enum { ROOM = 16 * HF_SPAN_ROOM, FRAMES = 4 };

/* All that a kernel is given. Each check runs on two copies of it, and returns how many of the
 * floats at `out` to compare, in each of `planes` runs a span's channel apart. */
typedef struct state {
    hf_span frames[FRAMES], fused;
    hf_blended blended;
    float a[ROOM], b[ROOM], c[ROOM];
    int n, variant;
    float *out;
    int count, planes;
} state;

typedef void check(state *s, hf_level level);

static void results(state *s, float *out, int count, int planes) {
    s->out = out;
    s->count = count;
    s->planes = planes;
}

static void mix(state *s, hf_level level) {
    hf_rows(level)->mix(s->a + 1, s->b + 3, 0.3f, s->c + 2, -1.5f, s->n);
    if (s->variant == 2)
        hf_rows(level)->copy(s->a + 1, s->b + 3, s->n);
    if (s->variant % 2)
        hf_rows(level)->clip(s->a + 1, -1, 0, s->n);
    results(s, s->a + 1, s->n, 1);
}

static void sums(state *s, hf_level level) {
    for (int i = 0; i < s->n; i++)
        s->c[1 + i] = i == s->variant * 7 ? 0.999f : 1;
    s->a[0] = hf_rows(level)->sum(s->b + 1, s->n) / (float)s->n;
    s->a[1] = hf_rows(level)->all_ones(s->c + 1, s->n);
    results(s, s->a, 2, 1);
}

static void columns(state *s, hf_level level) {
    const int height = s->variant % 2 ? HF_CELL : 3;
    hf_rows(level)->sum_columns(s->fused.y + 1, s->a + 1, HF_SPAN + 1, height, s->n);
    hf_rows(level)->count_columns(s->fused.cb + 1, s->a + 1, HF_SPAN + 1, height, s->a[1], s->n);
    results(s, s->fused.y + 1, s->n, 2);
}

static void reduce_and_enlarge(state *s, hf_level level) {
    hf_rows(level)->reduce(s->fused.y + 1, s->a + 1, 0.125f, s->n);
    hf_rows(level)->enlarge(s->fused.cb + 1, s->b + 3, s->n);
    hf_rows(level)->halve(s->fused.cr + 1, s->a + 1, s->b + 2, s->n);
    results(s, s->fused.y + 1, s->n, 3);
}

/* Their layout is each level's own. */
static hf_terms find_terms(state *s, hf_level level, int count) {
    hf_grid grids[2 * FRAMES + 1];
    for (int i = 0; i <= 2 * FRAMES; i++)
        grids[i] = (hf_grid){s->a + (ptrdiff_t)200 * i + 1, .stride = 51};
    const hf_luma_maps maps = {grids[0], grids + 1, grids + 1 + FRAMES};
    if (s->variant % 3)
        hf_blend(level)->terms(s->b, &maps, count, 2, 1, s->n);
    else
        hf_blend(level)->exact_terms(s->b, s->a + 1, s->a + 302, count, s->n);
    return (hf_terms){s->b, 0.3f};
}

static void blend(state *s, hf_level level) {
    const int count = 1 + s->variant % FRAMES;
    const hf_terms terms = s->n % 3 ? find_terms(s, level, count) : (hf_terms){0};
    hf_blend(level)->blend(&s->blended, s->frames, count,
                           s->n % 2 ? HF_BY_SATURATION : HF_BY_EXPOSURE,
                           s->variant < 8 ? HF_COLOUR : HF_LUMA_ONLY, terms, s->n);
    results(s, s->blended.own_y, s->n, 4);
}

/* Pixels of one byte are luminance, in limited range. */
typedef struct byte_case {
    hf_byte_rows rows;
    hf_rgb8 in, out;
    hf_colour_rule rule;
    hf_terms terms;
    int n;
} byte_case;

static const hf_affine TO_SAMPLE = {219, 16};
static const hf_affine FROM_SAMPLE = {1 / 219.0f, -16 / 219.0f};

static void fuse_through_spans(state *s, const byte_case *c) {
    const hf_channels channels = c->in.size == 1 ? HF_LUMA_ONLY : HF_COLOUR;
    for (int i = 0; i < c->rows.count; i++)
        if (channels == HF_COLOUR)
            hf_formats(0)->load_rgb8(&s->frames[i], c->rows.frames[i], c->in, HF_COLOUR, c->n);
        else
            hf_formats(0)->widen(s->frames[i].y, c->rows.frames[i], HDRFUSE_U8, FROM_SAMPLE, c->n);
    hf_blend(0)->blend(&s->blended, s->frames, c->rows.count, c->rule, channels, c->terms, c->n);
    if (c->rule == HF_BY_EXPOSURE) {
        hf_blend(0)->ease(&s->blended, c->n);
        hf_blend(0)->scale_chroma(&s->blended, c->n);
    }
    s->blended.span.opaque = true;
    if (channels == HF_COLOUR) {
        hf_formats(0)->store_rgb8(c->rows.out, &s->blended.span, c->out, c->n);
    } else {
        hf_rows(0)->clip(s->blended.span.y, 0, 1, c->n);
        hf_formats(0)->narrow(c->rows.out, s->blended.span.y, HDRFUSE_U8, TO_SAMPLE, c->n);
    }
}

/* Against the portable twin, and against the kernels that do the same through spans. */
static void fuse_bytes(state *s, hf_level level) {
    const bool grey = s->n % 5 == 0;
    byte_case c = {{.count = 1 + s->variant % FRAMES},
                   {grey ? 1 : 3 + s->n / 2 % 2, s->n % 2},
                   {grey ? 1 : 3 + s->n / 8 % 2, s->n / 4 % 2},
                   s->variant < 6 ? HF_BY_SATURATION : HF_BY_EXPOSURE,
                   find_terms(s, 0, 1 + s->variant % FRAMES),
                   hf_padded(s->n)};
    const size_t size = (size_t)c.in.size * c.n;
    const int out_size = c.out.size * c.n;
    uint8_t *memory = guarded_alloc(c.rows.count * size, s->n % 3);
    c.rows.out = guarded_alloc(out_size, s->n % 3);
    hf_formats(0)->narrow(memory, s->c, HDRFUSE_U8, grey ? TO_SAMPLE : (hf_affine){255, 0},
                          c.rows.count * (int)size);
    for (int i = 0; i < c.rows.count; i++)
        c.rows.frames[i] = memory + i * size;
    fuse_through_spans(s, &c);
    hf_formats(0)->widen(s->c, c.rows.out, HDRFUSE_U8, (hf_affine){1, 0}, out_size);
    memset(c.rows.out, 0, out_size);
    c.terms = find_terms(s, level, c.rows.count);
    if (grey)
        hf_blend_bytes(level)->luma(&c.rows, FROM_SAMPLE, TO_SAMPLE, c.rule, c.terms, c.n);
    else
        hf_blend_bytes(level)->rgb8(&c.rows, c.in, c.out, c.rule, c.terms, c.n);
    hf_formats(0)->widen(s->a, c.rows.out, HDRFUSE_U8, (hf_affine){1, 0}, out_size);
    CHECK_CLOSE(s->a, s->c, out_size, 1);
    guarded_free(c.rows.out, out_size);
    guarded_free(memory, c.rows.count * size);
    results(s, s->a, out_size, 1);
}

static void widen_halved(state *s, hf_level level) {
    const ptrdiff_t row = 2 * (ptrdiff_t)s->n;
    uint8_t *memory = guarded_alloc(2 * row, s->variant % 2);
    hf_formats(0)->narrow(memory, s->c, HDRFUSE_U8, TO_SAMPLE, 4 * s->n);
    hf_formats(level)->widen_halved(s->a + 1, memory, memory + row, FROM_SAMPLE, s->n);
    guarded_free(memory, 2 * row);
    CHECK_CLOSE(s->a + 1, &(float){(s->c[0] + s->c[1] + s->c[row] + s->c[row + 1]) / 4}, 1, 0.003f);
    results(s, s->a + 1, s->n, 1);
}

static void detail_finish(state *s, hf_level level) {
    s->blended.span = s->fused;
    for (int x = 0; x < HF_SPAN; x++) {
        s->blended.own_y[x] = s->a[x];
        s->blended.span.y[x] = 2 * s->b[x] - 0.5f;
    }
    hf_blend(level)->ease(&s->blended, s->n);
    hf_blend(level)->scale_chroma(&s->blended, s->n);
    for (int x = 0; x < s->n; x++)
        CHECK(s->blended.span.y[x] >= 0 && s->blended.span.y[x] <= 1);
    results(s, s->blended.span.y, s->n, 3);
}

static void byte_squares(state *s, hf_level level) {
    const int slots = 1 + s->variant % 4, side = 1 << s->n % 4;
    hf_byte_squares squares = {.slots = slots,
                               .used = slots - (slots > 1 && s->n % 5 == 0),
                               .count = 1 + s->n % 70,
                               .side = side,
                               .height = s->variant < 8 ? side : hf_min(2 * side, HF_CELL)};
    squares.row_stride = squares.count * side * slots - slots + squares.used;
    const size_t size = (size_t)squares.row_stride * squares.height;
    uint8_t *memory = guarded_alloc(size, s->n % 3);
    uint16_t sums[4 * HF_SPAN];
    squares.from = memory;
    hf_shrink(level)->add_squares(sums, &squares);
    for (ptrdiff_t square = 0; square < squares.count; square++)
        for (int slot = 0; slot < squares.used; slot++) {
            int expected = 0;
            for (int y = 0; y < squares.height; y++)
                for (ptrdiff_t x = square * side; x < (square + 1) * side; x++)
                    expected += memory[y * squares.row_stride + x * slots + slot];
            CHECK(sums[square * slots + slot] == expected);
        }
    guarded_free(memory, size);
    results(s, s->a, 0, 1);
}

static float thousandths_at(const hf_byte_pixels *pixels, ptrdiff_t x, int y) {
    static const int GAINS[] = {299, 587, 114};
    const ptrdiff_t at = y * pixels->stride + x * hf_max(pixels->format.size, 1);
    if (!pixels->planes[1])
        return 1000 * (float)pixels->planes[0][at];
    int sum = 0;
    for (int c = 0; c < 3; c++)
        sum += GAINS[pixels->format.blue_first ? 2 - c : c] * pixels->planes[c][at];
    return (float)sum;
}

static void luma_columns(state *s, hf_level level) {
    const int size = (int[]){1, 3, 4}[s->variant % 3], n = hf_padded(s->n);
    const bool planar = size == 1 || (size == 3 && s->n % 2), blue_first = !planar && s->n / 2 % 2;
    const ptrdiff_t stride = planar ? n : n * size, plane = planar ? HF_CELL * stride : 1;
    uint8_t *memory = guarded_alloc((size_t)HF_CELL * n * size, s->n % 3);
    const hf_byte_pixels pixels = {
        {memory, size > 1 ? memory + plane : NULL, size > 1 ? memory + 2 * plane : NULL},
        stride,
        {planar ? 0 : size, blue_first}};
    const float edges[] = {80000, 150000};
    hf_columns got[2];
    hf_luma(level)->count_columns(got, &pixels, edges, n);
    for (int x = 0; x < n; x++) {
        float reached[2] = {0, 0};
        for (int y = 0; y < HF_CELL; y++) {
            const float luma = thousandths_at(&pixels, x, y);
            for (int i = 0; i < 2; i++)
                reached[i] += (float)(luma >= edges[i]);
        }
        CHECK(got[0].of[x] == reached[0] && got[1].of[x] == reached[1]);
    }
    guarded_free(memory, (size_t)HF_CELL * n * size);
    results(s, s->a, 0, 1);
}

static void adjust(state *s, hf_level level) {
    hf_taste(level)->adjust(&s->fused, (hf_controls){0.4f, -0.7f, 0.2f},
                            s->variant % 2 ? HF_COLOUR : HF_LUMA_ONLY, s->n);
    results(s, s->fused.y, s->n, 3);
}

static void colour(state *s, hf_level level) {
    (s->variant % 2 ? hf_formats(level)->to_rgb : hf_formats(level)->from_rgb)(&s->fused, s->n);
    results(s, s->fused.y, s->n, 3);
}

static void subsampling(state *s, hf_level level) {
    hf_formats(level)->repeat(s->fused.y + 1, s->a + 1, s->n);
    hf_formats(level)->add_pairs(s->fused.cb + 1, s->b + 3, s->n);
    results(s, s->fused.y + 1, s->n, 2);
}

static void interleaving(state *s, hf_level level) {
    const int count = 2 + s->variant % 3;
    float *planes[] = {s->fused.y, s->fused.cb, s->fused.cr, s->fused.cover};
    hf_formats(level)->deinterleave(planes, s->a + 1, count, s->n);
    hf_formats(level)->interleave(s->b + 1, (const float *const *)planes, count, s->n);
    CHECK_CLOSE(s->a + 1, s->b + 1, count * s->n, 0);
    results(s, s->fused.y, s->n, count);
}

/* Stores at `level` and loads with the portable kernel, or the other way round, through memory that
 * ends or begins at a guard page. The values overshoot both ends of the range. */
static void samples(state *s, hf_level level) {
    const hdrfuse_sample sample = (hdrfuse_sample)(s->variant % 3);
    const bool storing = s->variant / 3 % 2;
    const float top = sample == HDRFUSE_U8 ? 255.0f : sample == HDRFUSE_U16 ? 65535.0f : 1;
    const size_t size = (size_t)s->n * hf_sample_size(sample) + 1;
    char *memory = guarded_alloc(size, s->n % 2);
    char *start = memory + s->n % 2;
    hf_formats(storing ? level : 0)
        ->narrow(start, s->a + 1, sample, (hf_affine){1.2f * top, -0.1f * top}, s->n);
    hf_formats(storing ? 0 : level)
        ->widen(s->b + 1, start, sample, (hf_affine){1 / top, 0.5f}, s->n);
    guarded_free(memory, size);
    results(s, s->b + 1, s->n, 1);
}

static void rgb8(state *s, hf_level level) {
    const hf_rgb8 format = {3 + s->variant % 2, s->variant / 2 % 2};
    const bool storing = s->variant / 4 % 2;
    const hf_channels channels = s->variant / 8 ? HF_LUMA_ONLY : HF_COLOUR;
    const size_t size = (size_t)s->n * format.size;
    uint8_t *memory = guarded_alloc(size, s->n % 3);
    hf_formats(storing ? level : 0)->store_rgb8(memory, s->frames, format, s->n);
    hf_formats(storing ? 0 : level)->load_rgb8(&s->fused, memory, format, channels, s->n);
    guarded_free(memory, size);
    results(s, s->fused.y, s->n, channels == HF_COLOUR ? format.size : 1);
}

static void randomise(state *s) {
    for (int i = 0; i <= FRAMES; i++) {
        hf_span *span = i < FRAMES ? &s->frames[i] : &s->fused;
        for (int x = 0; x < HF_SPAN_ROOM; x++) {
            span->y[x] = random_unit();
            span->cb[x] = random_unit() - 0.5f;
            span->cr[x] = random_unit() - 0.5f;
            span->cover[x] = random_unit();
        }
    }
    random_floats(s->a, ROOM);
    random_floats(s->b, ROOM);
    random_floats(s->c, ROOM);
}

static void compare(check *run, float tolerance) {
    static state given;
    static state expected;
    static state actual;
    randomise(&given);
    for (given.n = 1; given.n < HF_SPAN; given.n += given.n < 40 ? 1 : 43)
        for (given.variant = 0; given.variant < 12; given.variant++) {
            expected = given;
            run(&expected, 0);
            FOR_EACH_VECTOR_LEVEL(level) {
                actual = given;
                run(&actual, level);
                for (ptrdiff_t plane = 0; plane < actual.planes; plane++)
                    CHECK_CLOSE(actual.out + plane * HF_SPAN_ROOM,
                                expected.out + plane * HF_SPAN_ROOM, actual.count, tolerance);
            }
        }
}

static hdrfuse_plane turned_plane(void *memory, ptrdiff_t pixel, int turn, int width, int height) {
    hdrfuse_plane plane = turn & 1 ? (hdrfuse_plane){memory, pixel, pixel * height}
                                   : (hdrfuse_plane){memory, pixel * width, pixel};
    plane = turn & 2 ? hf_mirrored(plane, width) : plane;
    return turn & 4 ? hf_transposed(hf_mirrored(hf_transposed(plane), height)) : plane;
}

/* Every way that a block can lie, in memory that ends or begins at a guard page. */
static void check_reordering(hf_level level, int size, int turn, int width, int height) {
    const bool woven = size == 0;
    const ptrdiff_t pixel = woven ? 1 : size;
    const ptrdiff_t plane_bytes = pixel * width * height;
    const size_t bytes = (woven ? 3 : 1) * plane_bytes;
    uint8_t *memory = guarded_alloc(bytes, width % 2);
    for (size_t i = 0; i < bytes; i++)
        memory[i] = (uint8_t)random_below(256);
    hdrfuse_plane from[3];
    for (int c = 0; c < (woven ? 3 : 1); c++)
        from[c] = turned_plane(memory + c * plane_bytes, pixel, turn, width, height);
    const ptrdiff_t stored = woven || size == 3 ? 4 : size;
    const hdrfuse_plane to = {guarded_alloc(stored * width * height, height % 2), stored * width,
                              stored};
    if (woven)
        hf_reorder(level)->weave(to, from, width, height);
    else
        hf_reorder(level)->copy(to, (int)stored, from[0], size, width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            for (int c = 0; c < (woven ? 3 : 1); c++)
                CHECK(
                    !memcmp((char *)hf_address(&to, x, y) + c, hf_address(&from[c], x, y), pixel));
    if (!woven) {
        uint8_t *original = guarded_alloc(bytes, true);
        memcpy(original, memory, bytes);
        memset(memory, 0, bytes);
        hf_reorder(level)->copy(from[0], size, to, (int)stored, width, height);
        CHECK(!memcmp(original, memory, bytes));
        guarded_free(original, bytes);
    }
    guarded_free(to.data, stored * width * height);
    guarded_free(memory, bytes);
}

int main(void) {
    for (hf_level level = 0; level <= hf_cpu_level(); level++)
        for (int size = 0; size <= 12; size++)
            for (int turn = 0; turn < 8; turn++) {
                check_reordering(level, size, turn, 16 + random_below(70), 64 + random_below(30));
                check_reordering(level, size, turn, 1 + random_below(20), 1 + random_below(20));
            }
    check *const exact[] = {mix,          sums,         columns,     reduce_and_enlarge,
                            adjust,       colour,       subsampling, interleaving,
                            byte_squares, luma_columns, widen_halved};
    for (size_t i = 0; i < sizeof exact / sizeof exact[0]; i++)
        compare(exact[i], 1e-5f);
    compare(detail_finish, 1e-4f);
    compare(fuse_bytes, 1);
    compare(blend, 3e-4f);         /* the root is an estimate */
    compare(samples, 1.01f / 255); /* a half may round either way */
    compare(rgb8, 1.01f / 255);
    printf("checked levels up to %s\n", hdrfuse_cpu_level());
    return 0;
}
