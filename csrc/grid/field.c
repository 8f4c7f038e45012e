#include "grid/field.h"

#include "grid/cells.h"
#include "kernels/fields.h"

enum { MOST_CELLS = HF_SPAN_ROOM / 2 + 3 };

/* As hf_locate, without its divisions. */
static int cell_before(int at, int side) { return ((at + side / 2) >> __builtin_ctz(side)) - 1; }

int hf_field_cells(const hf_field *field, int x, int y, int n, float *cells, int *count) {
    const hf_grid grid = field->grid;
    const int row = cell_before(y, field->side);
    const hf_between down = {row, ((float)y + 0.5f) / (float)field->side - 0.5f - (float)row};
    const float *above = hf_row(grid, hf_inside(down.before, grid.height, hf_wraps_y(field->wrap)));
    const float *below =
        hf_row(grid, hf_inside(down.before + 1, grid.height, hf_wraps_y(field->wrap)));
    const int first = cell_before(x, field->side);
    const int last = cell_before(x + n - 1, field->side) + 1;
    const int start = hf_max(first, 0), end = hf_min(last + 1, grid.width);
    for (int i = start; i < end; i++)
        cells[i - first] = above[i] + down.part * (below[i] - above[i]);
    for (int i = first < 0 ? first : end; i <= last; i = hf_max(i + 1, end)) {
        const int column = hf_inside(i, grid.width, hf_wraps_x(field->wrap));
        cells[i - first] = above[column] + down.part * (below[column] - above[column]);
    }
    *count = last - first + 1;
    return first;
}

const float *hf_enlarge_field(hf_level level, const hf_field *field, int x, int y, int n,
                              hf_field_row *row) {
    float cells[MOST_CELLS];
    int count = 0;
    const int first = hf_field_cells(field, x, y, hf_padded(n), cells, &count);
    hf_fields(level)->enlarge(row->room, cells, field->side, count);
    return row->room + (x - first * field->side - field->side / 2);
}

hf_extent hf_field_below_one(const hf_field *field, int x, int y, int n) {
    float cells[MOST_CELLS];
    int start = 0, end = 0, others = 0;
    const int first = hf_field_cells(field, x, y, n, cells, &end);
    for (int i = 0; i < end; i++)
        others |= cells[i] != 1;
    if (!others)
        return (hf_extent){0, 0};
    while (cells[start] == 1)
        start++;
    while (cells[end - 1] == 1)
        end--;
    const int origin = first * field->side + field->side / 2 - x;
    return (hf_extent){hf_max(origin + (start - 1) * field->side, 0),
                       hf_min(origin + end * field->side, n)};
}
