/* Seeded calls of every function with every format, at every CPU level. */
#include <stdlib.h>

#include "exercise.h"
#include "harness.h"

enum { CALLS = 400 / THINNING };

int main(void) {
    for (hf_level level = hf_cpu_level(); level >= 0; level--) {
        CHECK(setenv("HDRFUSE_CPU", hf_level_name(level), 1) == 0);
        int fused = 0;
        for (int call = 0; call < CALLS; call++) {
            uint8_t bytes[600];
            random_bytes(bytes, sizeof bytes);
            fused += exercise(bytes, sizeof bytes);
        }
        CHECK(fused > CALLS / 2);
    }
    return 0;
}
