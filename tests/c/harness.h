/* What the C tests share. A failed check ends the program with its place and a message. */
#ifndef HARNESS_H
#define HARNESS_H

#include "runtime/cpu.h"
#include "runtime/error.h"

#define CHECK(condition)                                                                           \
    ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, "%s", #condition))

/* The first n floats of a and b differ by no more than the tolerance. */
#define CHECK_CLOSE(a, b, n, tolerance) check_close(__FILE__, __LINE__, a, b, n, tolerance)

/* Runs the statement that follows for each vector level that this CPU has. */
/* NOLINTBEGIN(bugprone-macro-parentheses): it declares the name */
#define FOR_EACH_VECTOR_LEVEL(level)                                                               \
    for (hf_level level = 1; level < HF_LEVEL_COUNT && level <= hf_cpu_level(); level++)
/* NOLINTEND(bugprone-macro-parentheses) */

HF_PRINTF(3) _Noreturn void check_failed(const char *file, int line, const char *format, ...);
void check_close(const char *file, int line, const float *a, const float *b, int n,
                 float tolerance);

/* From a fixed seed: 0..limit - 1, and 0..1. */
int random_below(int limit);
float random_unit(void);
void random_bytes(void *to, size_t size);
void random_floats(float *to, int n);

/* Random bytes that end right before a page that faults, or else start right after one. */
void *guarded_alloc(size_t size, bool at_end);
void guarded_free(void *memory, size_t size);

#endif
