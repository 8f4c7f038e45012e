/* Fourier transforms of many rows at once, a row to a lane, so that no butterfly needs a shuffle.
 *
 * A "strip" is a sequence of complex numbers, each `lanes` real parts and then `lanes` imaginary
 * ones. It carries 2 * lanes real rows. */
#ifndef HF_KERNELS_SPECTRA_H
#define HF_KERNELS_SPECTRA_H

#include "runtime/common.h"
#include "runtime/cpu.h"

enum { HF_LARGEST_RADIX = 97 };

typedef struct hf_complex {
    float re, im;
} hf_complex;

/* Columns of floats, walked from `first` by `step`: downward or upward. */
typedef struct hf_sweep {
    float *first;
    ptrdiff_t step;
    int height, width;
    const float *rate; /* by column */
} hf_sweep;

typedef struct hf_spectra_kernels {
    int lanes;

    /* Column x of `height` <= 2 * lanes rows is element order[x] of the strip; NULL means x. */
    void (*gather)(float *strip, const float *rows, ptrdiff_t stride, int height, const int *order,
                   int n);
    void (*scatter)(float *rows, ptrdiff_t stride, int height, const float *strip, const int *order,
                    int n);

    /* One Stockham pass of 2, 4 or an odd radix over a transform of length n. `done` is the product
     * of the earlier radices, and roots[k] = exp(-2 pi i k / n). */
    void (*pass)(float *to, const float *from, const hf_complex *roots, int radix, int done, int n);

    /* Multiplies element k, conjugated first if asked, by factors[k]. */
    void (*modulate)(float *strip, const hf_complex *factors, bool conjugate, int n);

    /* From a strip's spectrum, each real row's coefficients 2 (basis.re Re A + basis.im Im A),
     * where A is that row's own spectrum. `join` makes the strip whose spectrum is the transpose of
     * that. */
    void (*split)(float *to, const float *from, const hf_complex *basis, int n);
    void (*join)(float *to, const float *from, const hf_complex *basis, int n);

    /* The recursive filter state += rate * (value - state), which may replace the values. */
    void (*recurse)(float *state, const hf_sweep *columns, bool in_place);
} hf_spectra_kernels;

HF_DECLARE_KERNELS(spectra)

#endif
