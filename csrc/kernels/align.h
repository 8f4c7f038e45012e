/* Arithmetic on the small patches that alignment compares. A NaN spoils whatever it is part of. */
#ifndef HF_KERNELS_ALIGN_H
#define HF_KERNELS_ALIGN_H

#include "kernels/curve.h"
#include "kernels/span.h"
#include "runtime/cpu.h"

enum {
    HF_WINDOW_SIDE = 48,
    HF_SEARCH_SIDE = 12, /* of a patch that is searched for */
    HF_SHIFTS = 32,      /* tried along each axis */
    HF_MOST_ROWS = 4,    /* that are averaged into one */
    HF_MOMENTS = 6
};

/* A rectangle of a picture, at most HF_WINDOW_SIDE each way. Its rows are set to their full length.
 */
typedef struct hf_window {
    _Alignas(64) float rows[HF_WINDOW_SIDE][HF_WINDOW_SIDE];
    int left, top, width, height;
} hf_window;

/* Pixel (x, y) goes to origin + x * right + y * down. */
typedef struct hf_placement {
    float origin[2], right[2], down[2];
} hf_placement;

typedef struct hf_align_kernels {
    /* Leaves in the first row n means of luminance, each over `side` columns of all the rows. A
     * side of 1 must have one row. */
    void (*average)(hf_span *rows, int height, int side, int n);

    void (*follow_curve)(hf_window *window, const hf_curve *curve);

    /* The correlation coefficient of a patch, of mean 0 and length 1, with the area at each shift.
     */
    void (*correlate)(float scores[HF_SHIFTS][HF_SHIFTS], const hf_window *patch,
                      const hf_window *area);

    /* Fills the patch's width and height from the area, bilinearly. */
    void (*resample)(hf_window *patch, const hf_window *area, const hf_placement *at);

    /* The sums of products about the mean of six features: a's smoothed value, its slopes in x and
     * y, and the same of b. They leave out a border of one pixel, inside which the width must be a
     * multiple of HF_WIDEST. */
    void (*moments)(double sums[HF_MOMENTS][HF_MOMENTS], const hf_window *a, const hf_window *b);
} hf_align_kernels;

HF_DECLARE_KERNELS(align)

#endif
