#include "passes/scan.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "bracket/gaps.h"

/* Each row of cells fetches the next, which pays only if the same worker reads it. */
enum { CELL_ROWS_PER_TASK = 12 };

void hf_store_means(const hf_tile *tile, float *columns, hf_grid grid) {
    const int side = tile->cells->side;
    const int count = hf_div_up(tile->width, side);
    const int last_width = tile->width - (count - 1) * side;
    const float scale = 1 / (float)(side * tile->height);
    float *means = hf_row(grid, tile->y / side) + tile->x / side;
    for (int x = tile->width; x < count * side; x++)
        columns[x] = 0;
    if (side == HF_CELL) {
        tile->kernels->reduce(means, columns, scale, count);
    } else {
        for (int cell = 0; cell < count; cell++, columns += side)
            means[cell] = tile->kernels->sum(columns, side) * scale;
    }
    if (last_width < side)
        means[count - 1] *= (float)side / (float)last_width;
}

void hf_store_channel(const hf_tile *tile, const float *channel, hf_grid grid) {
    _Alignas(64) float columns[HF_COLUMNS_ROOM];
    tile->kernels->sum_columns(columns, channel, HF_TILE_STRIDE, tile->height, tile->width);
    hf_store_means(tile, columns, grid);
}

typedef struct scanning {
    const hf_bracket *bracket;
    const hf_members *members;
    const hf_cells *cells;
    const hf_visitor *visitor;
    hf_grid *means;
    bool known; /* the bracket has the means already */
    hf_scratch rows;
    atomic_bool not_finite[HDRFUSE_MAX_FRAMES];
} scanning;

static bool is_finite(const hf_tile *tile, hf_channels channels) {
    float sum = 0;
    for (const hf_span *row = tile->rows; row < tile->rows + tile->height; row++) {
        sum += tile->kernels->sum(row->y, tile->width);
        if (channels == HF_COLOUR)
            sum +=
                tile->kernels->sum(row->cb, tile->width) + tile->kernels->sum(row->cr, tile->width);
    }
    return !isnan(sum);
}

static void scan_tile(scanning *s, const hf_tile *tile) {
    const int frame = s->members->frames[tile->member];
    const hf_source *source = &s->bracket->frames[frame];
    const bool visited = s->visitor && s->visitor->member == tile->member;
    /* A NaN in R, G or B shows in the luminance, but one in a chroma plane does not. */
    const bool floats = source->format.image.sample == HDRFUSE_F32;
    const hf_channels channels =
        floats && source->format.image.model >= HDRFUSE_MODEL_YUV444 ? HF_COLOUR : HF_LUMA_ONLY;
    for (int row = 0; row < tile->height; row++) {
        hf_prefetch_span(source, tile->x, tile->y + tile->height + row, tile->width, channels);
        hf_bracket_read(s->bracket, frame, tile->x, tile->y + row, tile->width, channels,
                        &tile->rows[row]);
    }
    if (floats && !is_finite(tile, channels))
        s->not_finite[tile->member] = true;
    if (!s->known)
        hf_store_channel(tile, tile->rows->y, s->means[tile->member]);
    if (visited)
        s->visitor->visit(s->visitor->context, tile);
}

/* Fills what it can of a row of means without making spans, and returns the pixels that it did. */
static int take_shortcut(const scanning *s, int member, int row) {
    const hf_cells *cells = s->cells;
    const int frame = s->members->frames[member];
    const hf_source *source = &s->bracket->frames[frame];
    const bool visited = s->visitor && s->visitor->member == member;
    float *means = hf_row(s->means[member], row);
    if (s->known) {
        memcpy(means, hf_row(s->bracket->means[frame], row), cells->columns * sizeof *means);
        return visited ? 0 : cells->width;
    }
    if (visited || cells->side != HF_CELL || (row + 1) * HF_CELL > cells->height ||
        !hf_is_plain(s->bracket) || !hf_has_byte_means(source))
        return 0;
    /* A tile's means are stored in whole vectors, so it cannot start just anywhere. */
    const int count =
        cells->width % HF_CELL ? (cells->columns - 1) / HF_WIDEST * HF_WIDEST : cells->columns;
    hf_read_byte_means(source, 0, row * HF_CELL, count, means);
    return count * HF_CELL;
}

static void scan_band(void *context, int worker, int index) {
    scanning *s = context;
    const hf_cells *cells = s->cells;
    const int step = HF_SPAN / cells->side * cells->side;
    const int first = index / s->members->count * CELL_ROWS_PER_TASK;
    hf_tile tile = {cells, s->bracket->frames->rows, index % s->members->count,
                    .rows = hf_scratch_of(s->rows, worker)};
    for (int row = first; row < hf_min(first + CELL_ROWS_PER_TASK, cells->rows); row++) {
        tile.y = row * cells->side;
        tile.height = hf_min(cells->side, cells->height - tile.y);
        for (tile.x = take_shortcut(s, tile.member, row); tile.x < cells->width; tile.x += step) {
            tile.width = hf_min(step, cells->width - tile.x);
            scan_tile(s, &tile);
        }
    }
}

hf_grid *hf_scan(hf_run *run, const hf_bracket *bracket, const hf_members *members,
                 const hf_cells *cells, const hf_visitor *visitor) {
    scanning s = {bracket,
                  members,
                  cells,
                  visitor,
                  .means = hf_cell_grids(run, cells, members->count),
                  .known = bracket->means && cells->side == HF_CELL};
    const hf_block *mark = hf_mark(run);
    s.rows = hf_scratch_new(run, cells->side, sizeof(hf_span));
    hf_next_loop_does(run, 0.3);
    hf_parallel(run, hf_div_up(cells->rows, CELL_ROWS_PER_TASK) * members->count, scan_band, &s);
    hf_release(run, mark);
    for (int member = 0; member < members->count; member++)
        if (s.not_finite[member])
            hf_fail_not_finite(run, bracket->order.index[members->frames[member]]);
    return s.means;
}
