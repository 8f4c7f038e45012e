/* pocketfft-c: double precision, a lane at a time. tools/vendor_pocketfft.py fetches its source. */
#include <pocketfft.h>

#include "kernels/spectra.h"
#include "solve/fft/fft.h"

struct hf_fft {
    int n;
    cfft_plan plan;
};

void hf_fft_open(hf_run *run, int n, hf_fft **opened) {
    hf_fft *fft = *opened = hf_alloc(run, 1, sizeof *fft);
    *fft = (hf_fft){n, make_cfft_plan(n)};
    if (!fft->plan)
        hf_fail_for_memory(run);
}

void hf_fft_close(hf_fft *fft) {
    if (fft->plan)
        destroy_cfft_plan(fft->plan);
}

/* The spare strip holds a lane in doubles, even where a strip has one lane. */
int hf_fft_room(const hf_fft *fft) { return 2 * fft->n; }

bool hf_fft_forward(const hf_fft *fft, hf_level level, float *strips[2]) {
    const ptrdiff_t lanes = hf_spectra(level)->lanes;
    double *parts = (void *)strips[1];
    for (float *lane = strips[0]; lane < strips[0] + lanes; lane++) {
        for (int i = 0; i < 2 * fft->n; i++)
            parts[i] = lane[i * lanes];
        if (cfft_forward(fft->plan, parts, 1) != 0)
            return false;
        for (int i = 0; i < 2 * fft->n; i++)
            lane[i * lanes] = (float)parts[i];
    }
    return true;
}

const char *hf_fft_name(void) { return "pocketfft"; }
