#define _GNU_SOURCE /* NOLINT: the switch for sched_getaffinity and pthread_tryjoin_np */
#include "runtime/platform.h"

enum { STACK_BYTES = 1 << 20 };

#ifdef _WIN32

static DWORD WINAPI enter_thread(void *thread) {
    ((hf_thread *)thread)->main(thread);
    return 0;
}

bool hf_thread_start(hf_thread *thread) {
    thread->handle = CreateThread(NULL, STACK_BYTES, enter_thread, thread,
                                  STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    return thread->handle != NULL;
}

void hf_thread_join(hf_thread *thread) {
    WaitForSingleObject(thread->handle, INFINITE);
    CloseHandle(thread->handle);
}

bool hf_monitor_init(hf_monitor *monitor) {
    InitializeSRWLock(&monitor->lock);
    InitializeConditionVariable(&monitor->changed);
    return true;
}

void hf_monitor_destroy(hf_monitor *monitor) { (void)monitor; }
void hf_monitor_enter(hf_monitor *monitor) { AcquireSRWLockExclusive(&monitor->lock); }
void hf_monitor_leave(hf_monitor *monitor) { ReleaseSRWLockExclusive(&monitor->lock); }
void hf_monitor_wake_all(hf_monitor *monitor) { WakeAllConditionVariable(&monitor->changed); }

void hf_monitor_wait(hf_monitor *monitor) {
    SleepConditionVariableSRW(&monitor->changed, &monitor->lock, INFINITE, 0);
}

double hf_seconds(void) { return (double)GetTickCount64() / 1e3; }

int hf_usable_cpus(void) {
    DWORD_PTR allowed = 0;
    DWORD_PTR present = 0;
    GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present);
    int count = 0;
    for (; allowed; allowed &= allowed - 1)
        count++;
    return hf_max(count, 1);
}

#else

#include <sched.h>
#include <time.h>
#include <unistd.h>

static void *enter_thread(void *thread) {
    ((hf_thread *)thread)->main(thread);
    return NULL;
}

bool hf_thread_start(hf_thread *thread) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    const bool started = pthread_create(&thread->handle, &attributes, enter_thread, thread) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

/* What these wait for takes a few microseconds at most, and being woken from sleep takes tens. */
enum { TRIES_BEFORE_SLEEP = 1000 };

void hf_thread_join(hf_thread *thread) {
#if defined(__GLIBC__) && !defined(__ANDROID__)
    for (int tries = 0; tries < TRIES_BEFORE_SLEEP; tries++, hf_relax())
        if (pthread_tryjoin_np(thread->handle, NULL) == 0)
            return;
#endif
    pthread_join(thread->handle, NULL);
}

void hf_monitor_enter(hf_monitor *monitor) {
    for (int tries = 0; tries < TRIES_BEFORE_SLEEP; tries++, hf_relax())
        if (pthread_mutex_trylock(&monitor->lock) == 0)
            return;
    pthread_mutex_lock(&monitor->lock);
}

bool hf_monitor_init(hf_monitor *monitor) {
    if (pthread_mutex_init(&monitor->lock, NULL) != 0)
        return false;
    if (pthread_cond_init(&monitor->changed, NULL) == 0)
        return true;
    pthread_mutex_destroy(&monitor->lock);
    return false;
}

void hf_monitor_destroy(hf_monitor *monitor) {
    pthread_cond_destroy(&monitor->changed);
    pthread_mutex_destroy(&monitor->lock);
}

void hf_monitor_leave(hf_monitor *monitor) { pthread_mutex_unlock(&monitor->lock); }
void hf_monitor_wait(hf_monitor *monitor) { pthread_cond_wait(&monitor->changed, &monitor->lock); }
void hf_monitor_wake_all(hf_monitor *monitor) { pthread_cond_broadcast(&monitor->changed); }

double hf_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

int hf_usable_cpus(void) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return hf_max((int)sysconf(_SC_NPROCESSORS_ONLN), 1);
}

#endif

#if defined(__linux__) && !defined(__ANDROID__)

#include <sys/mman.h>

void hf_advise_large(void *memory, size_t size) {
    enum { LARGE_PAGE = 2 << 20 };
    const size_t before = (0 - (uintptr_t)memory) % LARGE_PAGE;
    if (size >= before + LARGE_PAGE)
        madvise((char *)memory + before, (size - before) / LARGE_PAGE * LARGE_PAGE, MADV_HUGEPAGE);
}

#else

void hf_advise_large(void *memory, size_t size) {}

#endif

#if defined(__x86_64__) || defined(_M_X64)

#include <xmmintrin.h>

void hf_relax(void) { _mm_pause(); }

unsigned hf_flush_denormals(void) {
    enum { MASK_EXCEPTIONS = 0x1F80, FLUSH_RESULTS = 0x8000, FLUSH_OPERANDS = 0x40 };
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(MASK_EXCEPTIONS | FLUSH_RESULTS | FLUSH_OPERANDS);
    return mode;
}

void hf_restore_denormals(unsigned mode) { _mm_setcsr(mode); }

#else

void hf_relax(void) {}
unsigned hf_flush_denormals(void) { return 0; }
void hf_restore_denormals(unsigned mode) { (void)mode; }

#endif
