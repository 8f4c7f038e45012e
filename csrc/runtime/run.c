#include "runtime/run.h"

#include "runtime/platform.h"

/* Less work than this takes about as long as starting a thread for it. */
enum { PIXELS_PER_WORKER = 64 * 1024 };

int hf_workers_for(int threads, int64_t pixels) {
    const int64_t useful = pixels / PIXELS_PER_WORKER;
    if (useful < 2)
        return 1;
    const int allowed = hf_min(threads ? threads : hf_usable_cpus(), HDRFUSE_MAX_THREADS);
    return useful < allowed ? (int)useful : allowed;
}

void hf_fail_for_memory(hf_run *run) { hf_fail(run, hf_no_memory(run->error)); }

static void attempt(hf_run *run, hf_job *job, void *arguments) {
    if (setjmp(run->escape))
        return;
    if (run->workers > 1) {
        run->pool = hf_workers_start(run->arena, run->workers);
        if (!run->pool)
            hf_fail_for_memory(run);
    }
    job(run, arguments);
}

hdrfuse_status hf_execute(hf_job *job, void *arguments, hf_arena *arena, int workers,
                          hdrfuse_error *error) {
    hf_arena temporary = {0};
    hf_run run = {.level = hf_cpu_level(),
                  .workers = workers,
                  .arena = arena ? arena : &temporary,
                  .error = error};
    const unsigned mode = hf_flush_denormals();
    attempt(&run, job, arguments);
    hf_restore_denormals(mode);
    if (run.pool)
        hf_workers_stop(run.pool);
    hf_arena_free(&temporary);
    return run.status;
}

void hf_fail(hf_run *run, hdrfuse_status status) {
    run->status = status;
    longjmp(run->escape, 1);
}

void *hf_alloc(hf_run *run, size_t count, size_t size) {
    void *memory = hf_arena_take(run->arena, count, size);
    if (!memory)
        hf_fail_for_memory(run);
    return memory;
}

void hf_parallel(hf_run *run, int count, hf_task *task, void *context) {
    if (run->pool && count > 1) {
        hf_workers_run(run->pool, count, task, context);
        return;
    }
    for (int index = 0; index < count; index++)
        task(context, 0, index);
}

hf_scratch hf_scratch_new(hf_run *run, size_t count, size_t size) {
    enum { CACHE_LINE_PAIR = 128 };
    if (size && count > (size_t)PTRDIFF_MAX / size)
        hf_fail_for_memory(run);
    const size_t each = (count * size + CACHE_LINE_PAIR - 1) / CACHE_LINE_PAIR * CACHE_LINE_PAIR;
    return (hf_scratch){hf_alloc(run, (size_t)run->workers, each), each};
}
