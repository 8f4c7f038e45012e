/* Means over squares of 1, 2, 4 or 8 pixels a side. */
#ifndef HF_KERNELS_SHRINK_H
#define HF_KERNELS_SHRINK_H

#include "kernels/span.h"
#include "runtime/cpu.h"

typedef struct hf_shrink_kernels {
    /* Of `height` rows of `width` pixels, to `means` from pixel `start` on. Pixels count by their
     * cover, and the last square may be cut short. */
    void (*average)(hf_span *means, int start, const hf_span *rows, int height, int side,
                    int width);

    /* Down each of n columns of bytes. */
    void (*add_bytes)(uint16_t *sums, const uint8_t *from, ptrdiff_t row_stride, int height, int n);

    /* Adds up neighbours in place, until each of n sums is of `side` columns. */
    void (*add_across)(float *columns, int side, int n);

    /* To the nearest multiple of 1 / steps, for values from -1 up. */
    void (*round_to)(float *row, float steps, int n);
} hf_shrink_kernels;

HF_DECLARE_KERNELS(shrink)

#endif
