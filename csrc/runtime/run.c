#include "runtime/run.h"

#include "runtime/platform.h"

/* Less work than this takes about as long as starting a thread for it. */
enum { PIXELS_PER_WORKER = 128 * 1024 };

static const double SECONDS_BETWEEN_REPORTS = 0.02;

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
    run.callers_mode = hf_flush_denormals();
    attempt(&run, job, arguments);
    hf_restore_denormals(run.callers_mode);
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

/* `part` is how much of the current loop is done. */
static bool may_go_on(void *context, double part) {
    hf_run *run = context;
    hf_watch *watch = &run->watch;
    const double now = hf_seconds();
    if (now < watch->next_report)
        return true;
    watch->next_report = now + SECONDS_BETWEEN_REPORTS;
    hf_restore_denormals(run->callers_mode);
    const int stop = watch->progress->report(watch->progress->context,
                                             watch->done + part * (watch->goal - watch->done));
    hf_flush_denormals();
    return !stop;
}

static bool loop(hf_run *run, int count, hf_task *task, void *context) {
    const hf_checkpoint checkpoint = {run->watch.progress ? may_go_on : NULL, run};
    if (checkpoint.may_go_on && !may_go_on(run, 0))
        return false;
    if (run->pool && count > 1)
        return hf_workers_run(run->pool, count, task, context, checkpoint);
    for (int index = 0; index < count; index++) {
        task(context, 0, index);
        if (checkpoint.may_go_on && !may_go_on(run, (index + 1.0) / count))
            return false;
    }
    return true;
}

void hf_parallel(hf_run *run, int count, hf_task *task, void *context) {
    if (!loop(run, count, task, context)) {
        hf_explain(run->error, "cancelled");
        hf_fail(run, HDRFUSE_CANCELLED);
    }
    run->watch.done = run->watch.goal;
}

hf_scratch hf_scratch_new(hf_run *run, size_t count, size_t size) {
    enum { CACHE_LINE_PAIR = 128 };
    if (size && count > (size_t)PTRDIFF_MAX / size)
        hf_fail_for_memory(run);
    const size_t each = (count * size + CACHE_LINE_PAIR - 1) / CACHE_LINE_PAIR * CACHE_LINE_PAIR;
    return (hf_scratch){hf_alloc(run, (size_t)run->workers, each), each};
}
