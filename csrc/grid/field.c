#include "grid/field.h"

#include "grid/cells.h"
#include "kernels/fields.h"

enum { MOST_CELLS = HF_SPAN_ROOM / 2 + 3 };

/* As hf_locate, without its divisions. */
static int cell_before(int at, int side) { return ((at + side / 2) >> __builtin_ctz(side)) - 1; }

/* The cells that a run of pixels lies between. */
typedef struct around {
    const float *above, *below;
    int row, first, last; /* any of which may be off the grid by one or more */
} around;

static inline around cells_around(const hf_field *field, int x, int y, int n) {
    const hf_grid grid = field->grid;
    const int row = cell_before(y, field->side);
    return (around){hf_row(grid, hf_inside(row, grid.height, hf_wraps_y(field->wrap))),
                    hf_row(grid, hf_inside(row + 1, grid.height, hf_wraps_y(field->wrap))), row,
                    cell_before(x, field->side), cell_before(x + n - 1, field->side) + 1};
}

static inline void interpolate(const hf_field *field, around a, int y, float *restrict cells) {
    const float part = ((float)y + 0.5f) / (float)field->side - 0.5f - (float)a.row;
    const int width = hf_max(field->grid.width, 1), end = hf_min(a.last + 1, width);
    for (int i = hf_max(a.first, 0); i < end; i++)
        cells[i - a.first] = a.above[i] + part * (a.below[i] - a.above[i]);
    for (int i = a.first < 0 ? a.first : end; i <= a.last; i = hf_max(i + 1, end)) {
        const int column = hf_inside(i, width, hf_wraps_x(field->wrap));
        cells[i - a.first] = a.above[column] + part * (a.below[column] - a.above[column]);
    }
}

const float *hf_enlarge_field(hf_level level, const hf_field *field, int x, int y, int n,
                              hf_field_row *row) {
    float cells[MOST_CELLS];
    const around a = cells_around(field, x, y, hf_padded(n));
    interpolate(field, a, y, cells);
    hf_fields(level)->enlarge(row->room, cells, field->side, a.last - a.first + 1);
    return row->room + (x - a.first * field->side - field->side / 2);
}

hf_extent hf_field_below_one(hf_level level, const hf_field *field, int x, int y, int n) {
    const around a = cells_around(field, x, y, n);
    int start = 0, end = a.last - a.first + 1;
    if (a.first >= 0 && a.last < field->grid.width &&
        hf_fields(level)->are_ones(a.above + a.first, a.below + a.first, end))
        return (hf_extent){0, 0};
    float cells[MOST_CELLS] = {0};
    interpolate(field, a, y, cells);
    while (start < end && cells[start] == 1)
        start++;
    while (start < end && cells[end - 1] == 1)
        end--;
    const int origin = a.first * field->side + field->side / 2 - x;
    return start < end ? (hf_extent){hf_max(origin + (start - 1) * field->side, 0),
                                     hf_min(origin + end * field->side, n)}
                       : (hf_extent){0, 0};
}
