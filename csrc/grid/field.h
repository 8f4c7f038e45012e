/* A smooth quantity that is known on a coarse grid, and is wanted along a row of pixels. */
#ifndef HF_GRID_FIELD_H
#define HF_GRID_FIELD_H

#include "grid/grid.h"
#include "kernels/span.h"

enum { HF_WIDEST_FIELD_CELL = 64 };

/* Bilinear between the centres of its cells. The grid's margin is not used. */
typedef struct hf_field {
    hf_grid grid;
    int side; /* of a cell in pixels: a power of two, from 2 to HF_WIDEST_FIELD_CELL */
    hdrfuse_wrap wrap;
} hf_field;

typedef struct hf_field_row {
    float room[HF_SPAN_ROOM + 4 * HF_WIDEST_FIELD_CELL];
} hf_field_row;

/* Returns pixels x..x + n - 1 of row y, and their padding, somewhere in `row`. */
const float *hf_enlarge_field(hf_level level, const hf_field *field, int x, int y, int n,
                              hf_field_row *row);

typedef struct hf_extent {
    int start, end;
} hf_extent;

/* A part of those pixels, counted from x, outside which the field is exactly 1. */
hf_extent hf_field_below_one(hf_level level, const hf_field *field, int x, int y, int n);

#endif
