/* Reads a caller's list of options. */
#ifndef HF_API_OPTIONS_H
#define HF_API_OPTIONS_H

#include "runtime/error.h"

typedef struct hf_options {
    const hdrfuse_progress *progress; /* or NULL */
    float balance, headroom;
    const hdrfuse_image *gain_map;    /* or NULL; the caller checks it */
    const double *times;              /* or NULL */
    const hdrfuse_response *response; /* or NULL */
} hf_options;

#define HF_TAKES(name) (1U << HDRFUSE_OPTION_##name)

/* `taken` has HF_TAKES of each key that the function takes, and `count` is that of its frames. What
 * the list lacks gets its default.
 */
hdrfuse_status hf_read_options(const hdrfuse_option *list, unsigned taken, int count,
                               hf_options *options, hdrfuse_error *error);

#endif
