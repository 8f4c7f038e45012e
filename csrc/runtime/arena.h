/* Memory that is handed out like a stack and kept for reuse, so that a repeated call neither
 * allocates nor faults pages in. */
#ifndef HF_RUNTIME_ARENA_H
#define HF_RUNTIME_ARENA_H

#include "runtime/common.h"

typedef struct hf_block hf_block;

/* Zero it to begin. */
typedef struct hf_arena {
    hf_block *used;  /* newest first */
    hf_block *spare; /* in the order in which they were last handed out */
    size_t size;     /* the bytes of both */
} hf_arena;

/* Aligned to 64 bytes, with stale contents. NULL if the size overflows or cannot be had. */
void *hf_arena_take(hf_arena *arena, size_t count, size_t size);

/* Takes back all that was handed out since `arena->used` was `mark`. */
void hf_arena_rewind(hf_arena *arena, const hf_block *mark);

void hf_arena_free(hf_arena *arena);

#endif
