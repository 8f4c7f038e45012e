/* Rows of smooth fields, made larger and smaller. */
#ifndef HF_KERNELS_FIELDS_H
#define HF_KERNELS_FIELDS_H

#include "runtime/common.h"
#include "runtime/cpu.h"

typedef struct hf_fields_kernels {
    /* Writes `side` pixels between each two of `count` cells' centres, and up to a vector more. */
    void (*enlarge)(float *to, const float *cells, int side, int count);

    /* For two rows of n values up to 1. */
    bool (*are_ones)(const float *upper, const float *lower, int n);

    /* Half of `width` values, rounded up, by the taps 1 3 3 1 each way. `sums` is room for a row,
     * with a vector to spare before it and three after. */
    void (*halve)(float *to, const float *const rows[4], float *sums, int width);
} hf_fields_kernels;

HF_DECLARE_KERNELS(fields)

#endif
