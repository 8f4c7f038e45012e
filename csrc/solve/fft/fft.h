/* The transform that the solver calls. The build links one of the back ends in this folder. */
#ifndef HF_SOLVE_FFT_FFT_H
#define HF_SOLVE_FFT_FFT_H

#include "runtime/run.h"

/* Read-only once made, and good for any level of kernels. */
typedef struct hf_fft hf_fft;

/* Makes *fft in the run's arena. If it was set, even by a run that failed, it must be closed before
 * that arena is freed. */
void hf_fft_open(hf_run *run, int n, hf_fft **fft);
void hf_fft_close(hf_fft *fft);

/* How many elements each of the two strips (see kernels/spectra.h) must have room for. */
int hf_fft_room(const hf_fft *fft);

/* Replaces strips[0] by its forward transform, possibly by swapping the two. False if there is no
 * memory. */
bool hf_fft_forward(const hf_fft *fft, hf_level level, float *strips[2]);

const char *hf_fft_name(void);

#endif
