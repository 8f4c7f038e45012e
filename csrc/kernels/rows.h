/* Arithmetic on rows of floats. `to` may be one of the inputs. */
#ifndef HF_KERNELS_ROWS_H
#define HF_KERNELS_ROWS_H

#include "kernels/grid_type.h"
#include "runtime/cpu.h"

typedef struct hf_rows_kernels {
    /* For short rows, on which the memcpy that compilers put in line is slow. */
    void (*copy)(float *to, const float *from, int n);

    /* to = ka * a + kb * b */
    void (*mix)(float *to, const float *a, float ka, const float *b, float kb, int n);

    /* to = scale * (the sum of `count` grids) + offset, in rows top..bottom - 1 */
    void (*sum_grids)(hf_grid to, const hf_grid *grids, int count, float scale, float offset,
                      int top, int bottom);

    void (*clip)(float *row, float low, float high, int n);

    /* These two ignore the padding. */
    float (*sum)(const float *row, int n);
    bool (*all_ones)(const float *row, int n);

    /* Down each column of `height` rows: the sum, and the count of values >= edge. */
    void (*sum_columns)(float *to, const float *rows, ptrdiff_t stride, int height, int n);
    void (*count_columns)(float *to, const float *rows, ptrdiff_t stride, int height, float edge,
                          int n);

    /* to[i] = scale * (from[8i] + ... + from[8i + 7]), for n cells */
    void (*reduce)(float *to, const float *from, float scale, int n);

    /* to[i] = the mean of values 2i and 2i + 1 of both rows */
    void (*halve)(float *to, const float *upper, const float *lower, int n);

    /* The first n pixels of the bilinear 8x enlargement of cells[-1..]. */
    void (*enlarge)(float *to, const float *cells, int n);
} hf_rows_kernels;

HF_DECLARE_KERNELS(rows)

#endif
