#include "runtime/workers.h"

#include <stdatomic.h>

#include "runtime/platform.h"

/* Stages follow each other within microseconds, sooner than a sleeping thread can be woken. */
enum { SPINS_BEFORE_SLEEP = 4000 };

typedef struct member {
    hf_thread thread;
    hf_workers *pool;
    int next, end; /* its share of the items that are left */
} member;

struct hf_workers {
    hf_monitor monitor; /* guards every write below */
    hf_task *task;      /* NULL sends the members home */
    void *context;
    int count, taken, done;
    atomic_int rounds_begun, rounds_ended;
    int size;
    member members[]; /* the caller first */
};

/* Enters the monitor once `counter` has passed `seen`. */
static void enter_after(hf_workers *pool, const atomic_int *counter, int seen) {
    for (int spin = 0; spin < SPINS_BEFORE_SLEEP && *counter == seen; spin++)
        hf_relax();
    hf_monitor_enter(&pool->monitor);
    while (*counter == seen)
        hf_monitor_wait(&pool->monitor);
}

/* Each member works through a stretch of its own. It then finds the rows of one stage in its cache
 * at the next, and no two fault in the same page of the output. One that runs out takes the far
 * half of the longest stretch. */
static int take(hf_workers *pool, member *self) {
    if (self->next == self->end) {
        member *busiest = self;
        for (member *other = pool->members; other < pool->members + pool->size; other++)
            if (other->end - other->next > busiest->end - busiest->next)
                busiest = other;
        self->end = busiest->end;
        self->next = busiest->end = (busiest->next + busiest->end) / 2;
    }
    pool->taken++;
    return self->next++;
}

/* Called inside the monitor, and leaves it. False if it called off the rest of the round. */
static bool work(hf_workers *pool, member *self, hf_checkpoint checkpoint) {
    const int worker = (int)(self - pool->members);
    bool go_on = true;
    while (pool->taken < pool->count) {
        const int index = take(pool, self);
        const double share = (double)pool->taken / pool->count;
        hf_monitor_leave(&pool->monitor);
        pool->task(pool->context, worker, index);
        go_on = !checkpoint.may_go_on || checkpoint.may_go_on(checkpoint.context, share);
        hf_monitor_enter(&pool->monitor);
        if (!go_on)
            pool->count = pool->taken;
        if (++pool->done == pool->count) {
            pool->rounds_ended++;
            hf_monitor_wake_all(&pool->monitor);
        }
    }
    hf_monitor_leave(&pool->monitor);
    return go_on;
}

static void serve(hf_thread *thread) {
    member *self = (member *)thread;
    hf_workers *pool = self->pool;
    hf_flush_denormals();
    int seen = 0;
    for (bool needed = true; needed;) {
        enter_after(pool, &pool->rounds_begun, seen);
        seen = pool->rounds_begun;
        needed = pool->task != NULL;
        work(pool, self, (hf_checkpoint){0});
    }
}

/* Enters the monitor. */
static void begin_round(hf_workers *pool, int count, hf_task *task, void *context) {
    hf_monitor_enter(&pool->monitor);
    pool->task = task;
    pool->context = context;
    pool->count = count;
    pool->taken = pool->done = 0;
    for (int i = 0; i < pool->size; i++) {
        pool->members[i].next = (int)((int64_t)count * i / pool->size);
        pool->members[i].end = (int)((int64_t)count * (i + 1) / pool->size);
    }
    pool->rounds_begun++;
    hf_monitor_wake_all(&pool->monitor);
}

hf_workers *hf_workers_start(hf_arena *arena, int size) {
    hf_workers *pool = hf_arena_take(arena, 1, sizeof *pool + (size_t)size * sizeof(member));
    if (!pool || !hf_monitor_init(&pool->monitor))
        return NULL;
    atomic_init(&pool->rounds_begun, 0);
    atomic_init(&pool->rounds_ended, 0);
    for (pool->size = 1; pool->size < size; pool->size++) {
        member *next = &pool->members[pool->size];
        *next = (member){.thread.main = serve, .pool = pool};
        if (!hf_thread_start(&next->thread))
            break;
    }
    return pool;
}

bool hf_workers_run(hf_workers *pool, int count, hf_task *task, void *context,
                    hf_checkpoint checkpoint) {
    const int ended = pool->rounds_ended;
    begin_round(pool, count, task, context);
    const bool finished = work(pool, pool->members, checkpoint);
    enter_after(pool, &pool->rounds_ended, ended);
    hf_monitor_leave(&pool->monitor);
    return finished;
}

void hf_workers_stop(hf_workers *pool) {
    begin_round(pool, 0, NULL, NULL);
    hf_monitor_leave(&pool->monitor);
    for (int i = 1; i < pool->size; i++)
        hf_thread_join(&pool->members[i].thread);
    hf_monitor_destroy(&pool->monitor);
}
