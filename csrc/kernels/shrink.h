/* Means over squares of 1, 2, 4 or 8 pixels a side. */
#ifndef HF_KERNELS_SHRINK_H
#define HF_KERNELS_SHRINK_H

#include "kernels/span.h"
#include "runtime/cpu.h"

/* A row of squares. A pixel has up to four bytes, of which only the `used` first are read from the
 * last. */
typedef struct hf_byte_squares {
    const uint8_t *from;
    ptrdiff_t row_stride;
    int slots, used;
    int count, side, height; /* `height` is more than `side` for 4:2:2 chroma */
} hf_byte_squares;

typedef struct hf_shrink_kernels {
    /* Of `height` rows of `width` pixels, to `means` from pixel `start` on. Pixels count by their
     * cover, and the last square may be cut short. */
    void (*average)(hf_span *means, int start, const hf_span *rows, int height, int side,
                    int width);

    /* Each square's sum in each slot, one square after another, and up to three sums more. */
    void (*add_squares)(uint16_t *sums, const hf_byte_squares *squares);

    /* To the nearest multiple of 1 / steps, for values from -1 up. */
    void (*round_to)(float *row, float steps, int n);
} hf_shrink_kernels;

HF_DECLARE_KERNELS(shrink)

#endif
