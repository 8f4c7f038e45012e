/* Memory that is handed out like a stack and kept for reuse, so that a repeated call neither
 * allocates nor faults pages in. What one stage gives back serves the next, whatever its sizes. */
#ifndef HF_RUNTIME_ARENA_H
#define HF_RUNTIME_ARENA_H

#include "runtime/common.h"

typedef struct hf_block hf_block;
typedef struct hf_chunk hf_chunk;

/* Zero it to begin. */
typedef struct hf_arena {
    hf_block *used;   /* the newest */
    hf_chunk *chunks; /* oldest first */
    size_t size;      /* their bytes */
} hf_arena;

/* Aligned to 64 bytes, with stale contents of any type. NULL if the size overflows or cannot be
 * had. */
void *hf_arena_take(hf_arena *arena, size_t count, size_t size);

/* Takes back all that was handed out since `arena->used` was `mark`. */
void hf_arena_rewind(hf_arena *arena, const hf_block *mark);

void hf_arena_free(hf_arena *arena);

#endif
