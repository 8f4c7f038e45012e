#include "team.h"

#include <stdatomic.h>

#include "platform.h"

/* Stages follow each other within microseconds, sooner than a sleeping thread can be woken. */
enum { SPINS_BEFORE_SLEEP = 4000 };

typedef struct member {
    hf_thread thread;
    hf_team *team;
    int next, end; /* its share of the items that are left */
} member;

struct hf_team {
    hf_monitor monitor; /* guards every write below */
    hf_task *task;      /* NULL sends the members home */
    void *context;
    int count, taken, done;
    atomic_int rounds_begun, rounds_ended;
    int size;
    member members[]; /* the caller first */
};

/* Enters the monitor once `counter` has passed `seen`. */
static void enter_after(hf_team *team, const atomic_int *counter, int seen) {
    for (int spin = 0; spin < SPINS_BEFORE_SLEEP && *counter == seen; spin++)
        hf_relax();
    hf_monitor_enter(&team->monitor);
    while (*counter == seen)
        hf_monitor_wait(&team->monitor);
}

/* Each member works through a stretch of its own. It then finds the rows of one stage in its cache
 * at the next, and no two fault in the same page of the output. One that runs out takes the far
 * half of the longest stretch. */
static int take(hf_team *team, member *self) {
    if (self->next == self->end) {
        member *busiest = self;
        for (member *other = team->members; other < team->members + team->size; other++)
            if (other->end - other->next > busiest->end - busiest->next)
                busiest = other;
        self->end = busiest->end;
        self->next = busiest->end = (busiest->next + busiest->end) / 2;
    }
    team->taken++;
    return self->next++;
}

/* Called inside the monitor, and leaves it. */
static void work(hf_team *team, member *self) {
    const int worker = (int)(self - team->members);
    while (team->taken < team->count) {
        const int index = take(team, self);
        hf_monitor_leave(&team->monitor);
        team->task(team->context, worker, index);
        hf_monitor_enter(&team->monitor);
        if (++team->done == team->count) {
            team->rounds_ended++;
            hf_monitor_wake_all(&team->monitor);
        }
    }
    hf_monitor_leave(&team->monitor);
}

static void serve(hf_thread *thread) {
    member *self = (member *)thread;
    hf_team *team = self->team;
    hf_flush_denormals();
    int seen = 0;
    for (bool needed = true; needed;) {
        enter_after(team, &team->rounds_begun, seen);
        seen = team->rounds_begun;
        needed = team->task != NULL;
        work(team, self);
    }
}

static void begin_round(hf_team *team, int count, hf_task *task, void *context) {
    hf_monitor_enter(&team->monitor);
    team->task = task;
    team->context = context;
    team->count = count;
    team->taken = team->done = 0;
    for (int i = 0; i < team->size; i++) {
        team->members[i].next = (int)((int64_t)count * i / team->size);
        team->members[i].end = (int)((int64_t)count * (i + 1) / team->size);
    }
    team->rounds_begun++;
    hf_monitor_wake_all(&team->monitor);
    work(team, team->members);
}

hf_team *hf_team_start(hf_arena *arena, int size) {
    hf_team *team = hf_arena_take(arena, 1, sizeof *team + (size_t)size * sizeof(member));
    if (!team || !hf_monitor_init(&team->monitor))
        return NULL;
    atomic_init(&team->rounds_begun, 0);
    atomic_init(&team->rounds_ended, 0);
    for (team->size = 1; team->size < size; team->size++) {
        member *next = &team->members[team->size];
        *next = (member){.thread.main = serve, .team = team};
        if (!hf_thread_start(&next->thread))
            break;
    }
    return team;
}

void hf_team_run(hf_team *team, int count, hf_task *task, void *context) {
    const int ended = team->rounds_ended;
    begin_round(team, count, task, context);
    enter_after(team, &team->rounds_ended, ended);
    hf_monitor_leave(&team->monitor);
}

void hf_team_stop(hf_team *team) {
    begin_round(team, 0, NULL, NULL);
    for (int i = 1; i < team->size; i++)
        hf_thread_join(&team->members[i].thread);
    hf_monitor_destroy(&team->monitor);
}
