/* The threads of one call. They start with it and end with it, so they inherit the caller's CPU
 * affinity, and none is left over to be lost in a fork. */
#ifndef HF_RUNTIME_WORKERS_H
#define HF_RUNTIME_WORKERS_H

#include "runtime/arena.h"

typedef struct hf_workers hf_workers;

/* Does item `index`. `worker` is below the pool's size, and unique among tasks running at once. */
typedef void hf_task(void *context, int worker, int index);

/* The size counts the caller. Threads that the system refuses are done without. NULL if there is no
 * memory. */
hf_workers *hf_workers_start(hf_arena *arena, int size);

/* Asked on the calling thread after each of its items, unless the function is NULL. */
typedef struct hf_checkpoint {
    bool (*may_go_on)(void *context, double share_done);
    void *context;
} hf_checkpoint;

/* Returns true when items 0..count - 1 are all done. If the checkpoint says no, it waits for those
 * that have begun and returns false. */
bool hf_workers_run(hf_workers *pool, int count, hf_task *task, void *context,
                    hf_checkpoint checkpoint);

void hf_workers_stop(hf_workers *pool);

#endif
