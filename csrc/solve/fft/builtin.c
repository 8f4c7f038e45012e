/* Single precision, any length: mixed-radix Stockham passes, inside Bluestein's convolution when
 * the length has a large prime factor. */
#include <math.h>
#include <string.h>

#include "kernels/spectra.h"
#include "solve/fft/fft.h"

struct hf_fft {
    int n;
    int length; /* of the Stockham transform: n, or that of the convolution */
    int radices[32];
    hf_complex *roots;
    hf_complex *chirp;  /* exp(-i pi k^2 / n); NULL without Bluestein */
    hf_complex *filter; /* the conjugate of the conjugate chirp's spectrum, over `length` */
};

static hf_complex turn(double part) {
    return (hf_complex){(float)cos(2 * HF_PI * part), (float)-sin(2 * HF_PI * part)};
}

/* Ends the list with 0. False if n has a prime factor above `largest`. */
static bool factorise(int n, int largest, int *radices) {
    for (; n % 4 == 0; n /= 4)
        *radices++ = 4;
    for (int factor = 2; factor <= largest; factor++)
        for (; n % factor == 0; n /= factor)
            *radices++ = factor;
    *radices = 0;
    return n == 1;
}

static void stockham(const hf_fft *fft, const hf_spectra_kernels *kernels, float *strips[2]) {
    int done = 1;
    for (const int *radix = fft->radices; *radix; done *= *radix++) {
        float *result = strips[1];
        kernels->pass(result, strips[0], fft->roots, *radix, done, fft->length);
        strips[1] = strips[0];
        strips[0] = result;
    }
}

static void prepare_bluestein(hf_run *run, hf_fft *fft) {
    const int n = fft->n;
    const int length = fft->length;
    hf_complex *wrapped = hf_alloc(run, length, sizeof *wrapped);
    memset(wrapped, 0, length * sizeof *wrapped);
    fft->chirp = hf_alloc(run, n, sizeof *fft->chirp);
    for (int k = 0; k < n; k++) {
        fft->chirp[k] = turn((double)((int64_t)k * k % (2 * (int64_t)n)) / (2.0 * n));
        wrapped[k] = wrapped[(length - k) % length] =
            (hf_complex){fft->chirp[k].re / (float)length, fft->chirp[k].im / (float)length};
    }
    /* With one lane, a strip is an array of hf_complex. The chirp is even, so conjugating it is the
     * same as conjugating its spectrum. */
    float *strips[2] = {&wrapped->re, hf_alloc(run, length, sizeof *wrapped)};
    stockham(fft, hf_spectra(hf_level_portable), strips);
    fft->filter = (hf_complex *)strips[0];
}

void hf_fft_open(hf_run *run, int n, hf_fft **opened) {
    hf_fft *fft = *opened = hf_alloc(run, 1, sizeof *fft);
    *fft = (hf_fft){.n = n, .length = n};
    if (!factorise(n, HF_LARGEST_RADIX, fft->radices))
        for (fft->length = 2 * n - 1; !factorise(fft->length, 5, fft->radices);)
            fft->length++;
    fft->roots = hf_alloc(run, fft->length, sizeof *fft->roots);
    for (int k = 0; k < fft->length; k++)
        fft->roots[k] = turn((double)k / fft->length);
    if (fft->length != n)
        prepare_bluestein(run, fft);
}

void hf_fft_close(hf_fft *fft) { (void)fft; }

int hf_fft_room(const hf_fft *fft) { return fft->length; }

bool hf_fft_forward(const hf_fft *fft, hf_level level, float *strips[2]) {
    const hf_spectra_kernels *kernels = hf_spectra(level);
    if (!fft->chirp) {
        stockham(fft, kernels, strips);
        return true;
    }
    const size_t element = 2 * (size_t)kernels->lanes;
    kernels->modulate(strips[0], fft->chirp, false, fft->n);
    memset(strips[0] + fft->n * element, 0, (fft->length - fft->n) * element * sizeof(float));
    stockham(fft, kernels, strips);
    kernels->modulate(strips[0], fft->filter, true, fft->length);
    stockham(fft, kernels, strips); /* between two conjugations, this is the inverse */
    kernels->modulate(strips[0], fft->chirp, true, fft->n);
    return true;
}

const char *hf_fft_name(void) { return "builtin"; }
