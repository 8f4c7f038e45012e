#include "align/pyramid.h"

#include <math.h>
#include <string.h>

#include "grid/pyramid.h"
#include "pixels/areas.h"
#include "pixels/byte_means.h"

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

/* Reading the frame is the largest cost, so a large square is averaged over a few of its rows. */
static int rows_read(int level) { return hf_min(1 << level, HF_MOST_ROWS); }

static int row_read(int level, int y, int i) {
    const int step = (1 << level) / rows_read(level);
    return (y << level) + step / 2 + i * step;
}

static void prefetch_means(const hf_source *source, int level, int x, int y, int count) {
    for (int i = 0; i < rows_read(level); i++)
        hf_prefetch_span(source, x << level, row_read(level, y, i), count << level, HF_LUMA_ONLY);
}

/* Writes `count` pixels of a level, from (x, y) on, as means of squares of the frame. They must lie
 * within a span; even the largest frame's base level has squares narrower than that. */
static void read_means(const hf_pyramid *pyramid, const hf_source *source, int level, int x, int y,
                       int count, float *means) {
    /* Whole vectors are quicker to read than parts of them. */
    const int left = x << level, n = hf_min(hf_padded(count << level), pyramid->width - left);
    hf_span rows[HF_MOST_ROWS];
    for (int i = 0; i < rows_read(level); i++) {
        hf_span *row = &rows[i];
        hf_read(source, left, row_read(level, y, i), n, HF_LUMA_ONLY, row);
        for (int k = 0; !row->opaque && k < n; k++)
            row->y[k] = row->cover[k] > 0 ? row->y[k] : NAN;
    }
    pyramid->kernels->average(rows, rows_read(level), 1 << level, count);
    memcpy(means, rows->y, count * sizeof *means);
}

/* The same for up to a span of squares of bytes, which are added up before they are converted. */
static void read_byte_means(const hf_source *source, int level, int x, int y, int count,
                            float *means) {
    hf_span span;
    hf_read_byte_luma(source, x << level, row_read(level, y, 0), 1 << level,
                      (1 << level) / rows_read(level), count, &span);
    memcpy(means, span.y, count * sizeof *means);
}

static void read_base(const void *context, const hf_source *source, hf_area area) {
    const hf_pyramid *pyramid = context;
    const hdrfuse_image *image = &source->format.image;
    const int level = pyramid->base, right = area.right >> level;
    const bool bytes = image->sample == HDRFUSE_U8 && !image->alpha.data && 1 << level <= HF_CELL;
    const int step = bytes ? HF_SPAN : HF_SPAN >> level;
    for (int y = area.top >> level; y < area.bottom >> level; y++)
        for (int x = area.left >> level; x < right; x += step) {
            const int count = hf_min(step, right - x);
            float *means = hf_row(pyramid->levels[level], y) + x;
            if (bytes) {
                read_byte_means(source, level, x, y, count, means);
            } else {
                prefetch_means(source, level, x, y + 1, count);
                read_means(pyramid, source, level, x, y, count, means);
            }
        }
}

hf_pyramid hf_pyramid_of(hf_run *run, const hf_source *source) {
    const int width = source->format.image.width, height = source->format.image.height;
    const int base = hf_max(level_within(width, height, BASE_PIXELS), 1);
    const int top = level_within(width, height, TOP_PIXELS);
    hf_pyramid pyramid = {source, hf_align(run->level), width, height, base, top};
    pyramid.levels[base] = hf_grid_new(run, width >> base, height >> base);
    hf_each_area(run, source, hf_max(HF_SPAN / 4, 1 << base), read_base, &pyramid);
    for (int level = base + 1; level <= top; level++) {
        hf_grid *half = &pyramid.levels[level];
        *half = hf_halve(run, pyramid.levels[level - 1]);
        half->width = width >> level; /* only whole squares */
        half->height = height >> level;
    }
    return pyramid;
}

void hf_read_window(const hf_pyramid *pyramid, int level, hf_window *window) {
    const int left = hf_max(window->left, 0), top = hf_max(window->top, 0);
    const int right = hf_min(window->left + window->width, pyramid->width >> level);
    const int bottom = hf_min(window->top + window->height, pyramid->height >> level);
    const int step = HF_SPAN >> level;
    for (int y = top; level < pyramid->base && y < bottom && left < right; y++)
        prefetch_means(pyramid->source, level, left, y, right - left);
    for (int y = 0; y < window->height; y++)
        for (int x = 0; x < HF_WINDOW_SIDE; x++)
            window->rows[y][x] = NAN;
    for (int y = top; y < bottom && left < right; y++) {
        float *inside = window->rows[y - window->top] + (left - window->left);
        if (level >= pyramid->base)
            memcpy(inside, hf_row(pyramid->levels[level], y) + left,
                   (right - left) * sizeof *inside);
        else
            for (int x = left; x < right; x += step)
                read_means(pyramid, pyramid->source, level, x, y, hf_min(step, right - x),
                           inside + (x - left));
    }
}
