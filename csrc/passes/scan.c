#include "passes/scan.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "bracket/gaps.h"

/* Each row of cells fetches the next, which pays only if the same worker reads it. */
enum { CELL_ROWS_PER_TASK = 12 };

/* Puts the means of `count` cells, from the tile's first on, where the picture has them. */
static void place_means(const hf_tile *tile, const float *means, int count, hf_grid grid) {
    const hf_cells *cells = tile->cells;
    const ptrdiff_t along = tile->turn.transposed ? grid.stride : 1;
    const ptrdiff_t between = tile->turn.transposed ? 1 : grid.stride;
    const int column = tile->x / cells->side;
    float *first = grid.data + tile->y / cells->side * between +
                   (tile->turn.mirrored ? cells->columns - 1 - column : column) * along;
    hf_copy_samples(first, (tile->turn.mirrored ? -along : along) * (ptrdiff_t)sizeof *means, means,
                    sizeof *means, sizeof *means, count);
}

void hf_store_means(const hf_tile *tile, float *columns, hf_grid grid) {
    const int side = tile->cells->side;
    const int count = hf_div_up(tile->width, side);
    const int last_width = tile->width - (count - 1) * side;
    const float scale = 1 / (float)(side * tile->height);
    _Alignas(64) float means[HF_SPAN];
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
    place_means(tile, means, count, grid);
}

void hf_store_channel(const hf_tile *tile, const float *channel, hf_grid grid) {
    _Alignas(64) float columns[HF_COLUMNS_ROOM];
    tile->kernels->sum_columns(columns, channel, HF_TILE_STRIDE, tile->height, tile->width);
    hf_store_means(tile, columns, grid);
}

/* The scan of one member. */
typedef struct scanning {
    const hf_bracket *bracket;
    int member, frame;
    hf_source source; /* the frame, or its whole cells in the order of its memory */
    hf_cells cells;   /* of `source` */
    hf_turn turn;
    const hf_visitor *visitor; /* NULL unless it is this member's */
    hf_grid means;             /* with no data if they are known already */
    hf_scratch rows;
    atomic_bool not_finite;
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

static void scan_tile(scanning *s, const hf_tile *tile, bool summed) {
    const hdrfuse_image *image = &s->source.format.image;
    /* A NaN in R, G or B shows in the luminance, but one in a chroma plane does not. */
    const bool floats = image->sample == HDRFUSE_F32;
    const hf_channels channels =
        floats && image->model >= HDRFUSE_MODEL_YUV444 ? HF_COLOUR : HF_LUMA_ONLY;
    for (int y = tile->y; y < tile->y + tile->height; y++) {
        hf_span *span = &tile->rows[y - tile->y];
        hf_prefetch_span(&s->source, tile->x, y + tile->height, tile->width, channels);
        if (hf_is_plain(s->bracket))
            hf_read_unmoved(&s->source, tile->x, y, tile->width, channels, span);
        else
            hf_bracket_read(s->bracket, s->frame, tile->x, y, tile->width, channels, span);
    }
    if (floats && !is_finite(tile, channels))
        s->not_finite = true;
    if (s->means.data && !summed)
        hf_store_channel(tile, tile->rows->y, s->means);
    if (s->visitor)
        s->visitor->visit(s->visitor->context, tile);
}

/* Stores the means of the whole cells from the tile's corner on, if they can be had without spans,
 * and returns the pixel that it came to. */
static int add_up_bytes(const scanning *s, hf_tile tile) {
    if (s->source.format.image.sample != HDRFUSE_U8 || s->cells.side != HF_CELL ||
        tile.height < HF_CELL || !hf_is_plain(s->bracket) || !s->means.data)
        return tile.x;
    while (tile.x + HF_CELL <= s->cells.width) {
        const int count = hf_min((s->cells.width - tile.x) / HF_CELL, HF_SPAN);
        float means[HF_SPAN];
        hf_read_byte_means(&s->source, tile.x, tile.y, count, means);
        place_means(&tile, means, count, s->means);
        tile.x += count * HF_CELL;
    }
    return tile.x;
}

static void scan_row(scanning *s, int worker, int first_column, int row) {
    const hf_cells *cells = &s->cells;
    const int step = HF_SPAN / cells->side * cells->side;
    hf_tile tile = {cells,
                    s->source.rows,
                    s->member,
                    first_column * cells->side,
                    row * cells->side,
                    .height = hf_min(cells->side, cells->height - row * cells->side),
                    .rows = hf_scratch_of(s->rows, worker),
                    .turn = s->turn};
    const int summed = add_up_bytes(s, tile);
    for (tile.x = s->visitor ? tile.x : summed; tile.x < cells->width; tile.x += tile.width) {
        tile.width = hf_min(step, (tile.x < summed ? summed : cells->width) - tile.x);
        scan_tile(s, &tile, tile.x < summed);
    }
}

typedef struct scan {
    scanning *members;
    int count;
} scan;

/* The members take turns, so that one that keeps a worker busy overlaps those that wait on memory.
 */
static void scan_band(void *context, int worker, int index) {
    const scan *all = context;
    scanning *s = &all->members[index % all->count];
    const int first = index / all->count * CELL_ROWS_PER_TASK;
    for (int row = first; row < hf_min(first + CELL_ROWS_PER_TASK, s->cells.rows); row++)
        scan_row(s, worker, 0, row);
}

/* A cell's mean does not depend on which way up it is, so a turned frame is read as it lies. The
 * cells that are cut short would not be last then, and are done first. */
static void follow_memory(scanning *s) {
    const hf_cells cells = s->cells;
    const int columns = cells.width / cells.side;
    const int rows = cells.height / cells.side;
    hdrfuse_image whole = s->source.format.image;
    whole.width = columns * cells.side;
    whole.height = rows * cells.side;
    const hf_turn turn = hf_turn_of(&whole);
    if (!(turn.transposed || turn.mirrored) || !columns || !rows)
        return;
    for (int row = 0; row < cells.rows; row++)
        scan_row(s, 0, row < rows ? columns : 0, row);
    whole = hf_as_it_lies(whole, turn);
    s->source = hf_source_of(&whole, s->bracket->level);
    s->cells = hf_cells_of(whole.width, whole.height, cells.side, cells.wrap);
    s->turn = turn;
}

hf_grid *hf_scan(hf_run *run, const hf_bracket *bracket, const hf_members *members,
                 const hf_cells *cells, const hf_visitor *visitor) {
    hf_grid *means = hf_cell_grids(run, cells, members->count);
    const bool known = bracket->means && cells->side == HF_CELL;
    const hf_block *mark = hf_mark(run);
    const hf_scratch rows = hf_scratch_new(run, cells->side, sizeof(hf_span));
    scan all = {hf_alloc(run, members->count, sizeof(scanning))};
    int bands = 0;
    for (int member = 0; member < members->count; member++) {
        const int frame = members->frames[member];
        const bool visited = visitor && visitor->member == member;
        if (known)
            hf_sum_grids(run, means[member], &bracket->means[frame], 1, 1, 0);
        if (known && !visited)
            continue;
        scanning *s = &all.members[all.count++];
        *s = (scanning){bracket,
                        member,
                        frame,
                        bracket->frames[frame],
                        *cells,
                        .visitor = visited ? visitor : NULL,
                        .means = known ? (hf_grid){0} : means[member],
                        .rows = rows};
        if (hf_is_plain(bracket) && (!visited || visitor->any_way_up))
            follow_memory(s);
        bands = hf_max(bands, hf_div_up(s->cells.rows, CELL_ROWS_PER_TASK));
    }
    hf_next_loop_does(run, 0.3);
    hf_parallel(run, bands * all.count, scan_band, &all);
    for (const scanning *s = all.members; s < all.members + all.count; s++)
        if (s->not_finite)
            hf_fail_not_finite(run, bracket->order.index[s->frame]);
    hf_release(run, mark);
    return means;
}
