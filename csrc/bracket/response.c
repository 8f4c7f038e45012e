#include "bracket/response.h"

#include <math.h>

void hf_srgb_response(hdrfuse_response *response) {
    for (int level = 0; level < HF_LEVELS; level++) {
        const double encoded = fmax(level, 0.25) / 255;
        response->log_exposure[level] =
            encoded <= 0.04045 ? log(encoded / 12.92) : 2.4 * log((encoded + 0.055) / 1.055);
    }
}
