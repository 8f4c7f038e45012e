/* One call into the library: its kernels, memory and threads.
 *
 * A run owns all that its stages acquire, so a stage that fails simply abandons it with hf_fail,
 * and no stage checks an allocation. Only the calling thread may allocate or fail: never a task. */
#ifndef HF_RUNTIME_RUN_H
#define HF_RUNTIME_RUN_H

#include <setjmp.h>

#include "runtime/cpu.h"
#include "runtime/error.h"
#include "runtime/workers.h"

/* What the caller has been told. Only the calling thread touches it. */
typedef struct hf_watch {
    const hdrfuse_progress *progress; /* NULL if nobody is watching */
    double done, goal;                /* shares of the call: so far, and after the next loop */
    double next_report;               /* on the clock of hf_seconds */
} hf_watch;

typedef struct hf_run {
    hf_level level;
    int workers;
    hf_arena *arena;
    hf_workers *pool;
    hf_watch watch;
    unsigned callers_mode; /* of the floating-point unit */
    hdrfuse_error *error;
    hdrfuse_status status;
    jmp_buf escape;
} hf_run;

typedef void hf_job(hf_run *run, void *arguments);

/* How many workers are worth having for so many pixels. `threads` is as in hdrfuse_settings. */
int hf_workers_for(int threads, int64_t pixels);

/* Runs a job. Its memory stays taken from `arena` or, if that is NULL, is freed. */
hdrfuse_status hf_execute(hf_job *job, void *arguments, hf_arena *arena, int workers,
                          hdrfuse_error *error);

/* Abandons the job. The message is already in run->error: hf_fail(run, HF_REFUSE(run->error, ...)).
 */
_Noreturn void hf_fail(hf_run *run, hdrfuse_status status);
_Noreturn void hf_fail_for_memory(hf_run *run);

/* As hf_arena_take, but it fails the run in place of returning NULL. */
void *hf_alloc(hf_run *run, size_t count, size_t size);

/* Brackets a stage's temporary memory. */
static inline const hf_block *hf_mark(const hf_run *run) { return run->arena->used; }
static inline void hf_release(hf_run *run, const hf_block *mark) {
    hf_arena_rewind(run->arena, mark);
}

/* Runs task(context, worker, 0..count - 1). The result must not depend on who does which item. If
 * the caller cancels, it abandons the job. */
void hf_parallel(hf_run *run, int count, hf_task *task, void *context);

/* From now on, loops report to `progress`, which may be NULL. */
static inline void hf_watch_progress(hf_run *run, const hdrfuse_progress *progress) {
    run->watch.progress = progress;
}

/* Says that the next loop does about this share of the work that is left. */
static inline void hf_next_loop_does(hf_run *run, double share) {
    run->watch.goal = run->watch.done + share * (1 - run->watch.done);
}

/* A buffer for each worker, on cache lines of its own. */
typedef struct hf_scratch {
    char *start;
    size_t size;
} hf_scratch;

hf_scratch hf_scratch_new(hf_run *run, size_t count, size_t size);

static inline void *hf_scratch_of(hf_scratch scratch, int worker) {
    return scratch.start + (size_t)worker * scratch.size;
}

#endif
