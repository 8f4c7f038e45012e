/* All that the core needs of the operating system's threads and memory, and of the floating-point
 * unit. */
#ifndef HF_RUNTIME_PLATFORM_H
#define HF_RUNTIME_PLATFORM_H

#include "runtime/common.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
typedef HANDLE hf_thread_handle;
typedef struct hf_monitor {
    SRWLOCK lock;
    CONDITION_VARIABLE changed;
} hf_monitor;
#else
#include <pthread.h>
typedef pthread_t hf_thread_handle;
typedef struct hf_monitor {
    pthread_mutex_t lock;
    pthread_cond_t changed;
} hf_monitor;
#endif

typedef struct hf_thread {
    void (*main)(struct hf_thread *self);
    hf_thread_handle handle;
} hf_thread;

bool hf_thread_start(hf_thread *thread);
void hf_thread_join(hf_thread *thread);

bool hf_monitor_init(hf_monitor *monitor);
void hf_monitor_destroy(hf_monitor *monitor);
void hf_monitor_enter(hf_monitor *monitor);
void hf_monitor_leave(hf_monitor *monitor);
void hf_monitor_wait(hf_monitor *monitor);
void hf_monitor_wake_all(hf_monitor *monitor);

/* How many CPUs the calling thread may run on. */
int hf_usable_cpus(void);

/* A clock that never goes back. */
double hf_seconds(void);

/* Asks for large pages where the system has them, which makes touching new memory much cheaper. */
void hf_advise_large(void *memory, size_t size);

/* Tells the CPU that this is a spin loop. */
void hf_relax(void);

/* Decaying filters pass through denormal numbers, on which x86 is a hundred times slower. This
 * makes the calling thread treat them as zero, and returns the mode to restore. */
unsigned hf_flush_denormals(void);
void hf_restore_denormals(unsigned mode);

#endif
