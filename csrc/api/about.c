/* What the library says about itself. */
#include "runtime/cpu.h"
#include "solve/fft/fft.h"

int hdrfuse_version(void) {
    return 10000 * HDRFUSE_VERSION_MAJOR + 100 * HDRFUSE_VERSION_MINOR + HDRFUSE_VERSION_PATCH;
}

const char *hdrfuse_cpu_level(void) { return hf_level_name(hf_cpu_level()); }

const char *hdrfuse_fft_backend(void) { return hf_fft_name(); }
