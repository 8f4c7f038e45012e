#include "align/pyramid.h"

#include <math.h>
#include <string.h>

#include "grid/grid.h"

enum {
    BASE_PIXELS = 400000, /* the most that a stored level has, unless the frame is a thin strip */
    TOP_PIXELS = 16384,
    TOP_SIDE = 32 /* halving stops before a side falls below this */
};

static int level_within(int width, int height, int64_t pixels) {
    int level = 0;
    while ((int64_t)(width >> level) * (height >> level) > pixels &&
           hf_min(width, height) >> (level + 1) >= TOP_SIDE)
        level++;
    return level;
}

static void read_luma(const hf_source *source, int x, int y, int n, int side, hf_span *span) {
    hf_prefetch_span(source, x, y + side, n, HF_LUMA_ONLY); /* for the next row of squares */
    hf_read(source, x, y, n, HF_LUMA_ONLY, span);
    for (int i = 0; !span->opaque && i < n; i++)
        span->y[i] = span->cover[i] > 0 ? span->y[i] : NAN;
}

/* Writes `count` pixels of a level, from (x, y) on, as means of squares of the frame. Even the
 * largest frame's base level has squares narrower than a span. */
static void read_means(const hf_source *source, int level, int x, int y, int count, float *means) {
    const int side = 1 << level;
    const float share = 1 / (float)(side * side);
    for (int done = 0; done < count; done += HF_SPAN >> level) {
        const int left = (x + done) << level, n = hf_span_length(done << level, count << level);
        /* Whole vectors are quicker to read than parts of them. */
        const int readable = hf_min(hf_padded(n), source->format.image.width - left);
        hf_span sums, row;
        read_luma(source, left, y << level, readable, side, &sums);
        for (int i = 1; i < side; i++) {
            read_luma(source, left, (y << level) + i, readable, side, &row);
            source->rows->mix(sums.y, sums.y, i == 1 ? share : 1, row.y, share, n);
        }
        for (int i = 1; i <= level; i++)
            source->format.kernels->add_pairs(sums.y, sums.y, n >> i);
        memcpy(means + done, sums.y, (n >> level) * sizeof *means);
    }
}

static void read_base_row(const void *context, int worker, int y) {
    const hf_pyramid *pyramid = context;
    const int base = pyramid->base, width = pyramid->width >> base;
    const hdrfuse_image *image = &pyramid->source->format.image;
    float *means = pyramid->levels[base] + (size_t)y * width;
    if (1 << base == HF_CELL && image->sample == HDRFUSE_U8 && !image->alpha.data)
        hf_read_byte_means(pyramid->source, 0, y * HF_CELL, width, means);
    else
        read_means(pyramid->source, base, 0, y, width, means);
}

static float smooth(float a, float b, float c, float d) { return (a + d + 3 * (b + c)) * 0.125f; }

/* The taps 1 3 3 1 alias far less than a 2x2 mean, and have the same centre. */
static void halve(const float *large, int width, int height, float *small) {
    for (int y = 0; y < height / 2; y++) {
        const float *a = large + (size_t)hf_max(2 * y - 1, 0) * width;
        const float *b = large + (size_t)y * 2 * width, *c = b + width;
        const float *d = large + (size_t)hf_min(2 * y + 2, height - 1) * width;
        float before = smooth(a[0], b[0], c[0], d[0]), left = before;
        for (int x = 1; x < width; x += 2) {
            const int next = hf_min(x + 1, width - 1);
            const float right = smooth(a[x], b[x], c[x], d[x]);
            const float after = smooth(a[next], b[next], c[next], d[next]);
            *small++ = smooth(before, left, right, after);
            before = right;
            left = after;
        }
    }
}

hf_pyramid hf_pyramid_of(hf_run *run, const hf_source *source) {
    const int width = source->format.image.width, height = source->format.image.height;
    const int base = hf_max(level_within(width, height, BASE_PIXELS), 1);
    const int top = level_within(width, height, TOP_PIXELS);
    hf_pyramid pyramid = {source, hf_align(run->level), width, height, base, top};
    for (int level = base; level <= hf_max(base, top); level++)
        pyramid.levels[level] =
            hf_alloc(run, (size_t)(width >> level) * (height >> level), sizeof(float));
    hf_each_row(run, height >> base, read_base_row, &pyramid);
    for (int level = base; level < top; level++)
        halve(pyramid.levels[level], width >> level, height >> level, pyramid.levels[level + 1]);
    return pyramid;
}

void hf_read_window(const hf_pyramid *pyramid, int level, hf_window *window) {
    const int width = pyramid->width >> level, height = pyramid->height >> level;
    const int left = hf_max(window->left, 0);
    const int count = hf_min(window->left + window->width, width) - left;
    for (int row = 0; row < window->height; row++) {
        const int y = window->top + row;
        for (int x = 0; x < HF_WINDOW_SIDE; x++)
            window->rows[row][x] = NAN;
        if (y < 0 || y >= height || count <= 0)
            continue;
        float *inside = window->rows[row] + (left - window->left);
        if (level < pyramid->base)
            read_means(pyramid->source, level, left, y, count, inside);
        else
            memcpy(inside, pyramid->levels[level] + (size_t)y * width + left,
                   (size_t)count * sizeof *inside);
    }
}
