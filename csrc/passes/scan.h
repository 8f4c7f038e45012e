/* The first streaming pass: it reads frames a tile at a time, for a method to take statistics of
 * each cell. */
#ifndef HF_PASSES_SCAN_H
#define HF_PASSES_SCAN_H

#include "bracket/bracket.h"

/* Some whole cells from one row of them. */
typedef struct hf_tile {
    const hf_cells *cells;
    const hf_rows_kernels *kernels;
    int member;              /* whose pixels these are */
    int x, y, width, height; /* in pixels */
    hf_span *rows;           /* `height` of them, which a visitor may spoil */
    hf_turn turn;            /* of `cells`, x and y against the picture */
} hf_tile;

/* Floats from a channel of one of a tile's rows to the same channel of the next. */
enum { HF_TILE_STRIDE = sizeof(hf_span) / sizeof(float) };

/* Floats that an array of one value for each of a tile's columns must have room for. */
enum { HF_COLUMNS_ROOM = HF_SPAN + HF_CELL * HF_WIDEST };

/* What to do with each tile of one member. */
typedef struct hf_visitor {
    int member;
    void (*visit)(const void *context, const hf_tile *tile);
    const void *context;
    bool any_way_up; /* it only stores means, and so takes turned tiles too */
} hf_visitor;

/* Returns each member's mean luminance by cell, and shows its tiles to the visitor, unless that is
 * NULL. A sample that is not finite fails the run. */
hf_grid *hf_scan(hf_run *run, const hf_bracket *bracket, const hf_members *members,
                 const hf_cells *cells, const hf_visitor *visitor);

/* Turns sums down the tile's columns, which it spoils, into means over its cells of the grid. */
void hf_store_means(const hf_tile *tile, float *columns, hf_grid grid);

/* Stores the cell means of one channel, given as that of the tile's first row. */
void hf_store_channel(const hf_tile *tile, const float *channel, hf_grid grid);

#endif
