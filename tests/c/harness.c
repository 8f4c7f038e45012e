#include "harness.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void check_failed(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)fprintf(stderr, "%s:%d: failed: ", file, line);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    va_end(arguments);
    abort();
}

void check_close(const char *file, int line, const float *a, const float *b, int n,
                 float tolerance) {
    for (int i = 0; i < n; i++)
        if (!(fabsf(a[i] - b[i]) <= tolerance))
            check_failed(file, line, "element %d of %d: %g is not %g", i, n, a[i], b[i]);
}

static uint32_t random_word(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(state >> 32);
}

int random_below(int limit) { return (int)(random_word() % limit); }
float random_unit(void) { return (float)(random_word() >> 8) / (1 << 24); }

void random_bytes(void *to, size_t size) {
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)to)[i] = (uint8_t)random_word();
}

void random_floats(float *to, int n) {
    for (int i = 0; i < n; i++)
        to[i] = random_unit();
}

static size_t page_size(void) { return (size_t)sysconf(_SC_PAGESIZE); }
static size_t whole_pages(size_t size) {
    return (size + page_size() - 1) / page_size() * page_size();
}

void *guarded_alloc(size_t size, bool at_end) {
    char *mapping = mmap(NULL, whole_pages(size) + 2 * page_size(), PROT_NONE,
                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(mapping != MAP_FAILED);
    char *usable = mapping + page_size();
    CHECK(mprotect(usable, whole_pages(size), PROT_READ | PROT_WRITE) == 0);
    char *memory = at_end ? usable + whole_pages(size) - size : usable;
    random_bytes(memory, size);
    return memory;
}

void guarded_free(void *memory, size_t size) {
    char *usable = (char *)memory - (uintptr_t)memory % page_size();
    CHECK(munmap(usable - page_size(), whole_pages(size) + 2 * page_size()) == 0);
}
