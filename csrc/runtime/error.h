/* Error messages. */
#ifndef HF_RUNTIME_ERROR_H
#define HF_RUNTIME_ERROR_H

#include "runtime/common.h"

#ifdef __GNUC__
#define HF_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#else
#define HF_PRINTF(format_at)
#endif

/* Writes the message to `error` unless that is NULL. */
HF_PRINTF(2) void hf_explain(hdrfuse_error *error, const char *format, ...);

/* hf_explain as an expression whose value is the status for a wrong argument. */
#define HF_REFUSE(...) (hf_explain(__VA_ARGS__), HDRFUSE_ERROR_ARGUMENT)

static inline hdrfuse_status hf_no_memory(hdrfuse_error *error) {
    hf_explain(error, "out of memory");
    return HDRFUSE_ERROR_MEMORY;
}

/* Returns from the calling function if `call` fails. */
#define HF_TRY(call)                                                                               \
    do {                                                                                           \
        const hdrfuse_status tried = (call);                                                       \
        if (tried != HDRFUSE_OK)                                                                   \
            return tried;                                                                          \
    } while (0)

#endif
