#include "passes/scan.h"

#include <math.h>
#include <stdatomic.h>

#include "bracket/gaps.h"
#include "kernels/luma.h"
#include "pixels/byte_means.h"

/* Each row of cells fetches the next, which pays only if the same worker reads it. */
enum { CELL_ROWS_PER_TASK = 12 };

/* The scan of one member. */
typedef struct scanning {
    const hf_bracket *bracket;
    int frame;
    hf_source source;        /* the frame, or its whole cells in the order of its memory */
    hf_cells cells;          /* of `source` */
    hf_turn turn;            /* of those against the picture */
    const hf_shares *shares; /* NULL unless they are this member's */
    hf_grid means;           /* with no data if they are known already */
    hf_scratch rows;
    atomic_bool not_finite;
} scanning;

/* Some cells from one row of them, in pixels. */
typedef struct tile {
    int x, y, width, height;
} tile;

/* Puts values of the tile's cells where the picture has them. */
static void place(const scanning *s, tile t, const float *values, hf_grid grid) {
    const int side = s->cells.side, column = t.x / side;
    const ptrdiff_t along = s->turn.transposed ? grid.stride : 1;
    const ptrdiff_t between = s->turn.transposed ? 1 : grid.stride;
    float *first = grid.data + t.y / side * between +
                   (s->turn.mirrored ? s->cells.columns - 1 - column : column) * along;
    hf_copy_samples(first, (s->turn.mirrored ? -along : along) * (ptrdiff_t)sizeof *values, values,
                    sizeof *values, sizeof *values, hf_div_up(t.width, side));
}

/* Turns sums down the tile's columns, which it spoils, into means over its cells. */
static void store_means(const scanning *s, tile t, float *columns, hf_grid grid) {
    const int side = s->cells.side, count = hf_div_up(t.width, side);
    const int last_width = t.width - (count - 1) * side;
    const float scale = 1 / (float)(side * t.height);
    _Alignas(64) float means[HF_SPAN];
    for (int x = t.width; x < count * side; x++)
        columns[x] = 0;
    if (side == HF_CELL) {
        s->source.rows->reduce(means, columns, scale, count);
    } else {
        for (int cell = 0; cell < count; cell++, columns += side)
            means[cell] = s->source.rows->sum(columns, side) * scale;
    }
    if (last_width < side)
        means[count - 1] *= (float)side / (float)last_width;
    place(s, t, means, grid);
}

static bool is_finite(const scanning *s, tile t, const hf_span *rows, hf_channels channels) {
    float sum = 0;
    for (const hf_span *row = rows; row < rows + t.height; row++) {
        sum += s->source.rows->sum(row->y, t.width);
        if (channels == HF_COLOUR)
            sum += s->source.rows->sum(row->cb, t.width) + s->source.rows->sum(row->cr, t.width);
    }
    return !isnan(sum);
}

static void scan_spans(scanning *s, tile t, bool summed, hf_span *rows) {
    const hdrfuse_image *image = &s->source.format.image;
    /* A NaN in R, G or B shows in the luminance, but one in a chroma plane does not. */
    const bool floats = image->sample == HDRFUSE_F32;
    const hf_channels channels =
        floats && image->model >= HDRFUSE_MODEL_YUV444 ? HF_COLOUR : HF_LUMA_ONLY;
    for (int y = t.y; y < t.y + t.height; y++) {
        hf_prefetch_span(&s->source, t.x, y + t.height, t.width, channels);
        if (hf_is_plain(s->bracket))
            hf_read_unmoved(&s->source, t.x, y, t.width, channels, &rows[y - t.y]);
        else
            hf_bracket_read(s->bracket, s->frame, t.x, y, t.width, channels, &rows[y - t.y]);
    }
    if (floats && !is_finite(s, t, rows, channels))
        s->not_finite = true;
    const ptrdiff_t stride = sizeof *rows / sizeof *rows->y;
    hf_columns columns;
    if (s->means.data && !summed) {
        s->source.rows->sum_columns(columns.of, rows->y, stride, t.height, t.width);
        store_means(s, t, columns.of, s->means);
    }
    for (int i = 0; s->shares && i < 2; i++) {
        s->source.rows->count_columns(columns.of, rows->y, stride, t.height, s->shares->edges[i],
                                      t.width);
        store_means(s, t, columns.of, s->shares->reached[i]);
    }
}

/* These two do as much as they can without spans from the tile's corner on, and return the pixel
 * that they came to. Sums of bytes are exact, and so the same in any layout. */
static int add_up_bytes(const scanning *s, tile t) {
    for (; t.x + HF_CELL <= s->cells.width; t.x += t.width) {
        const int count = hf_min((s->cells.width - t.x) / HF_CELL, HF_SPAN);
        hf_span means;
        hf_read_byte_luma(&s->source, t.x, t.y, HF_CELL, 1, count, &means);
        t.width = count * HF_CELL;
        place(s, t, means.y, s->means);
    }
    return t.x;
}

static int count_bytes(const scanning *s, tile t) {
    const hf_format *format = &s->source.format;
    const hdrfuse_plane *planes = format->image.planes;
    const int plane_count = format->rgb8.size                          ? 0
                            : format->image.model == HDRFUSE_MODEL_RGB ? 3
                                                                       : 1;
    for (int c = 0; c < plane_count; c++)
        if (planes[c].pixel_stride != 1 || planes[c].row_stride != planes->row_stride)
            return t.x;
    float edges[2];
    for (int i = 0; i < 2; i++)
        edges[i] =
            1000 * (s->shares->edges[i] * format->to_sample->gain + format->to_sample->offset);
    for (; t.x + HF_WIDEST <= s->cells.width; t.x += t.width) {
        hf_byte_pixels pixels = {
            {hf_bundle_at(format->bundles, t.x, t.y)}, planes->row_stride, format->rgb8};
        for (int c = 0; c < plane_count; c++)
            pixels.planes[c] = hf_address(&planes[c], t.x, t.y);
        hf_columns reached[2];
        t.width = hf_span_length(t.x, s->cells.width) / HF_WIDEST * HF_WIDEST;
        hf_luma(s->bracket->level)->count_columns(reached, &pixels, edges, t.width);
        for (int i = 0; i < 2; i++)
            store_means(s, t, reached[i].of, s->shares->reached[i]);
    }
    return t.x;
}

static void scan_row(scanning *s, int worker, int first_column, int row) {
    const int side = s->cells.side, width = s->cells.width;
    tile t = {first_column * side, row * side,
              .height = hf_min(side, s->cells.height - row * side)};
    int summed = t.x;
    if (s->source.format.image.sample == HDRFUSE_U8 && side == HF_CELL && t.height == HF_CELL &&
        hf_is_plain(s->bracket)) {
        summed = add_up_bytes(s, t);
        t.x = s->shares ? count_bytes(s, t) : summed;
    }
    for (; t.x < width; t.x += t.width) {
        t.width = hf_min(HF_SPAN / side * side, (t.x < summed ? summed : width) - t.x);
        scan_spans(s, t, t.x < summed, hf_scratch_of(s->rows, worker));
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
 * cells that are cut short are done first. */
static void follow_memory(scanning *s) {
    const hf_cells cells = s->cells;
    const int columns = cells.width / cells.side;
    const int rows = cells.height / cells.side;
    hdrfuse_image whole = hf_whole_cells(s->source.format.image, cells.side);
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
                 const hf_cells *cells, const hf_shares *shares) {
    hf_grid *means = hf_cell_grids(run, cells, members->count);
    const bool known = bracket->means && cells->side == HF_CELL;
    const hf_block *mark = hf_mark(run);
    const hf_scratch rows = hf_scratch_new(run, cells->side, sizeof(hf_span));
    scan all = {hf_alloc(run, members->count, sizeof(scanning))};
    int bands = 0;
    for (int member = 0; member < members->count; member++) {
        const int frame = members->frames[member];
        const bool counted = shares && shares->member == member;
        if (known)
            hf_sum_grids(run, means[member], &bracket->means[frame], 1, 1, 0);
        if (known && !counted)
            continue;
        scanning *s = &all.members[all.count++];
        *s = (scanning){bracket,
                        frame,
                        bracket->frames[frame],
                        *cells,
                        .shares = counted ? shares : NULL,
                        .means = known ? (hf_grid){0} : means[member],
                        .rows = rows};
        if (hf_is_plain(bracket))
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
