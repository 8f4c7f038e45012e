/* Copies between blocks of pixels that lie differently in memory. */
#ifndef HF_KERNELS_REORDER_H
#define HF_KERNELS_REORDER_H

#include "runtime/common.h"
#include "runtime/cpu.h"

static inline hdrfuse_plane hf_transposed(hdrfuse_plane plane) {
    return (hdrfuse_plane){plane.data, plane.pixel_stride, plane.row_stride};
}

static inline hdrfuse_plane hf_mirrored(hdrfuse_plane plane, int width) {
    return (hdrfuse_plane){(char *)plane.data + (width - 1) * plane.pixel_stride, plane.row_stride,
                           -plane.pixel_stride};
}

static inline hdrfuse_plane hf_flipped(hdrfuse_plane plane, int height) {
    return hf_transposed(hf_mirrored(hf_transposed(plane), height));
}

/* Each plane starts at the block's first pixel, and may have any strides. */
typedef struct hf_reorder_kernels {
    /* Pixels of the same size in bytes, or of three on one side and four on the other. A fourth
     * byte that is written is spoiled. */
    void (*copy)(hdrfuse_plane to, int to_size, hdrfuse_plane from, int from_size, int width,
                 int height);

    /* Three planes of bytes, with the same strides, to pixels of four whose last is spoiled. */
    void (*weave)(hdrfuse_plane to, const hdrfuse_plane from[3], int width, int height);
} hf_reorder_kernels;

HF_DECLARE_KERNELS(reorder)

#endif
