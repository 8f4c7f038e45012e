#include "runtime/arena.h"

#include <stdlib.h>

#include "runtime/platform.h"

enum { ALIGNMENT = 64 };

/* Each request is an allocation of its own, so that sanitizers see its bounds. */
struct hf_block {
    hf_block *next;
    size_t size;
};

static void push(hf_block **list, hf_block *block) {
    block->next = *list;
    *list = block;
}

static hf_block *pop(hf_block **list) {
    hf_block *block = *list;
    *list = block->next;
    return block;
}

/* Sizes recur exactly, since a plan serves one size of picture. */
static hf_block *reuse(hf_arena *arena, size_t size) {
    for (hf_block **link = &arena->spare; *link; link = &(*link)->next)
        if ((*link)->size == size)
            return pop(link);
    return NULL;
}

static hf_block *new_block(hf_arena *arena, size_t size) {
    hf_block *block = calloc(1, sizeof *block + ALIGNMENT + size);
    if (block) {
        block->size = size;
        arena->size += sizeof *block + ALIGNMENT + size;
        hf_advise_large(block, size);
    }
    return block;
}

void *hf_arena_take(hf_arena *arena, size_t count, size_t size) {
    if (size && count > (size_t)PTRDIFF_MAX / size)
        return NULL;
    hf_block *block = reuse(arena, count * size);
    if (!block)
        block = new_block(arena, count * size);
    if (!block)
        return NULL;
    push(&arena->used, block);
    char *start = (char *)(block + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT);
}

void hf_arena_rewind(hf_arena *arena, const hf_block *mark) {
    while (arena->used != mark)
        push(&arena->spare, pop(&arena->used));
}

void hf_arena_free(hf_arena *arena) {
    hf_arena_rewind(arena, NULL);
    while (arena->spare)
        free(pop(&arena->spare));
    arena->size = 0;
}
