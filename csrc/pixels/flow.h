/* A smooth field of shifts, by which a frame is read on top of its transform. */
#ifndef HF_PIXELS_FLOW_H
#define HF_PIXELS_FLOW_H

#include "grid/grid.h"
#include "kernels/path.h"
#include "pixels/format.h"

enum { HF_FLOW_X, HF_FLOW_Y, HF_FLOW_GRIDS };

/* Pixel p is read from where the transform takes p + flow(p). The flow is bilinear between the
 * centres of square tiles. */
typedef struct hf_flow {
    const hf_grid *grids; /* HF_FLOW_GRIDS of them, or NULL for no flow */
    int side;             /* of a tile: a power of two, at least 8 */
    float unit;           /* the pixels that a value of 1 stands for */
} hf_flow;

/* Along row y, for pieces that start at pixel x and are `spacing` pixels apart. */
hf_flow_row hf_flow_along(hf_flow flow, float x, float y, float spacing);

/* Over n pixels from (x, y): whether there is any flow, and whether it changes by more than `limit`
 * from one row to the next. */
bool hf_flow_moves(hf_flow flow, float x, float y, int n);
bool hf_flow_parts_rows(hf_flow flow, float x, float y, int n, float limit);

/* In pixels along either axis, of the tiles that the area touches. */
float hf_most_flow(hf_flow flow, hf_area area);

#endif
