/* The threads of one call. They start with it and end with it, so they inherit the caller's CPU
 * affinity, and none is left over to be lost in a fork. */
#ifndef HF_TEAM_H
#define HF_TEAM_H

#include "arena.h"

typedef struct hf_team hf_team;

/* Does item `index`. `worker` is below the team's size, and unique among tasks running at once. */
typedef void hf_task(void *context, int worker, int index);

/* The size counts the caller. Threads that the system refuses are done without. NULL if there is no
 * memory. */
hf_team *hf_team_start(hf_arena *arena, int size);

/* Returns when items 0..count - 1 are all done. */
void hf_team_run(hf_team *team, int count, hf_task *task, void *context);

void hf_team_stop(hf_team *team);

#endif
