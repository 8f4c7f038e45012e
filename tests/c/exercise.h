/* Drives the whole public interface from a string of bytes, with every buffer against a guard page.
 * The seeded test feeds it random bytes, and the fuzzer feeds it chosen ones. */
#ifndef EXERCISE_H
#define EXERCISE_H

#include "runtime/common.h"

/* True if the bytes described a call to hdrfuse_fuse that succeeded. */
bool exercise(const uint8_t *bytes, size_t size);

#endif
