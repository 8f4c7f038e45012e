/* The path that a run of pixels takes through a frame, as short straight pieces. */
#ifndef HF_KERNELS_PATH_H
#define HF_KERNELS_PATH_H

#include "kernels/span.h"
#include "runtime/cpu.h"

enum {
    HF_TAPS = 4,
    HF_MOST_PIECES = HF_SPAN / 8,
    HF_MOST_RISE = 2 /* the rows that a piece may climb over its own length */
};

/* A flow along one row of pixels, which lies `part` of the way between two rows of its tiles. */
typedef struct hf_flow_row {
    const float *above[2], *below[2]; /* X and Y; NULL for no flow */
    float part, unit;
    float start, stride; /* in tiles: where the first piece starts, and a piece's length, up to 1 */
    int tiles;
} hf_flow_row;

/* Before the flow, piece k starts at (k * spacing, 0). It may hold any numbers in `homography`. */
typedef struct hf_route {
    float spacing;
    hf_flow_row flow;
    float homography[8]; /* then takes that to the frame's samples, from the path's origin */
    int width, height;   /* of the frame */
} hf_route;

enum {
    HF_INSIDE,    /* a vector's taps can be read from any of the piece's columns */
    HF_ON_BORDER, /* or near it */
    HF_OUTSIDE,
    HF_WILD /* too steep, bent or stretched for two passes; the rest of it is meaningless */
};

/* The taps of each piece on one axis. Its sample i lies phase + i * step past the second tap, which
 * is at `first`, or up to `crossings` further on where that comes to 1 or more. */
typedef struct hf_phases {
    int32_t first[HF_MOST_PIECES], crossings[HF_MOST_PIECES];
    float phase[HF_MOST_PIECES], step[HF_MOST_PIECES];
} hf_phases;

typedef struct hf_path {
    int left, top;     /* the origin, in the frame's samples */
    int count, length; /* of pieces, and of each in pixels */
    _Alignas(64) int32_t kinds[HF_MOST_PIECES];
    float x[HF_MOST_PIECES], y[HF_MOST_PIECES]; /* of each one's first pixel, from the origin */

    /* The frame's columns from each one's first tap to the next one's. */
    int32_t column[HF_MOST_PIECES], columns[HF_MOST_PIECES];
    hf_phases down;  /* for those columns, and HF_TAPS more */
    hf_phases along; /* for its pixels, whose taps also move on by one each */
} hf_path;

/* Pieces first..end - 1 of a path. */
typedef struct hf_pieces {
    const hf_path *path;
    int first, end;
} hf_pieces;

typedef struct hf_tracing_kernels {
    /* Fills in a path that has its origin, count and length. A piece of one pixel is level. */
    void (*trace)(hf_path *path, const hf_route *route);
} hf_tracing_kernels;

HF_DECLARE_KERNELS(tracing)

#endif
