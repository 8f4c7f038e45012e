#include "runtime/arena.h"

#include <stdlib.h>

#include "runtime/platform.h"

/* A sanitizer sees the bounds of a block only if it is an allocation of its own. */
#ifdef HF_ADDRESS_SANITIZER
enum { SHARED = false, LEAST_ROOM = 0 };
#else
enum { SHARED = true, LEAST_ROOM = 32 * 1024 };
#endif

enum { ALIGNMENT = HF_CACHE_LINE };

/* One allocation, which is a stack of blocks. */
struct hf_chunk {
    hf_chunk *next;
    char *start;
    size_t room, used;
};

/* It lies ALIGNMENT bytes before what was handed out. */
struct hf_block {
    hf_block *earlier;
    hf_chunk *chunk;
};

static bool has_room(const hf_chunk *chunk, size_t size) {
    return SHARED ? chunk->room - chunk->used >= size : !chunk->used && chunk->room == size;
}

static hf_chunk *new_chunk(hf_arena *arena, size_t size) {
    const size_t room = size > LEAST_ROOM ? size : LEAST_ROOM;
    hf_chunk *chunk = calloc(1, sizeof *chunk + ALIGNMENT + room);
    if (chunk) {
        char *after = (char *)(chunk + 1);
        *chunk = (hf_chunk){NULL, after + (ALIGNMENT - (uintptr_t)after % ALIGNMENT), room};
        arena->size += sizeof *chunk + ALIGNMENT + room;
        hf_advise_large(chunk, room);
    }
    return chunk;
}

/* Taking the oldest chunk that has room puts each block of a repeated call where it was before. */
void *hf_arena_take(hf_arena *arena, size_t count, size_t size) {
    if (size && count > (size_t)PTRDIFF_MAX / size)
        return NULL;
    const size_t taken = ALIGNMENT + (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    hf_chunk **link = &arena->chunks;
    while (*link && !has_room(*link, taken))
        link = &(*link)->next;
    if (!*link)
        *link = new_chunk(arena, taken);
    hf_chunk *chunk = *link;
    if (!chunk)
        return NULL;
    hf_block *block = (hf_block *)(chunk->start + chunk->used);
    *block = (hf_block){arena->used, chunk};
    chunk->used += taken;
    arena->used = block;
    return (char *)block + ALIGNMENT;
}

void hf_arena_rewind(hf_arena *arena, const hf_block *mark) {
    for (; arena->used != mark; arena->used = arena->used->earlier)
        arena->used->chunk->used = (size_t)((char *)arena->used - arena->used->chunk->start);
}

void hf_arena_free(hf_arena *arena) {
    while (arena->chunks) {
        hf_chunk *chunk = arena->chunks;
        arena->chunks = chunk->next;
        free(chunk);
    }
    *arena = (hf_arena){0};
}
