/* The libFuzzer target. docs/contributing.md says how to run it. */
#include "exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (size)
        exercise(bytes, size);
    return 0;
}
