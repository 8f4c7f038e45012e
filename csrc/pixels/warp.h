/* Reads a frame through its transform, and through a flow on top of that. */
#ifndef HF_PIXELS_WARP_H
#define HF_PIXELS_WARP_H

#include "grid/grid.h"
#include "pixels/source.h"

enum { HF_FLOW_X, HF_FLOW_Y, HF_FLOW_CHORDS, HF_FLOW_GRIDS };

/* Pixel p is read from where the transform takes p + flow(p). The flow is bilinear between the
 * centres of square tiles. */
typedef struct hf_flow {
    const hf_grid *grids; /* HF_FLOW_GRIDS of them, or NULL for no flow */
    int side;             /* of a tile: a power of two, at least 8 */
    float unit;           /* the pixels that a value of 1 stands for */
} hf_flow;

/* Rows are read as straight chords of the flow. Given X and Y, this works out how long those may
 * be. */
void hf_plan_chords(hf_flow flow);

/* As hf_read_unmoved. The source's transform may be any nine numbers, or NULL. What falls outside
 * the frame is black, with a cover of 0. */
void hf_read_warped(const hf_source *source, hf_flow flow, int x, int y, int n,
                    hf_channels channels, hf_span *span);

/* For a 4:2:0 frame without alpha, and even x and y: Y of that row, and in `half` the Cb and Cr
 * that it shares with the next. */
void hf_read_warped_420(const hf_source *source, hf_flow flow, int x, int y, int n, hf_span *span,
                        hf_span *half);

#endif
