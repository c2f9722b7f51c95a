/* Readers only count themselves in and out. A writer takes the gate, sets a flag in the count, and
 * sleeps until the readers are out. Those who come meanwhile queue at the gate. The systems' own
 * locks are slower for readers, and may let a stream of them starve a writer. */
#include "lock.h"

#include <stdlib.h>

#define WRITER (1L << 30)

#ifdef _WIN32
#include <windows.h>

typedef SRWLOCK mutex;
typedef CONDITION_VARIABLE condition;

#define NEW_MUTEX SRWLOCK_INIT
#define NEW_CONDITION CONDITION_VARIABLE_INIT

static void enter(mutex *m) { AcquireSRWLockExclusive(m); }
static void leave(mutex *m) { ReleaseSRWLockExclusive(m); }
static void sleep_on(condition *c, mutex *m) { SleepConditionVariableSRW(c, m, INFINITE, 0); }
static void wake(condition *c) { WakeConditionVariable(c); }
static long fetch_add(long *count, long n) { return InterlockedExchangeAdd(count, n); }
#else
#include <pthread.h>

typedef pthread_mutex_t mutex;
typedef pthread_cond_t condition;

#define NEW_MUTEX PTHREAD_MUTEX_INITIALIZER
#define NEW_CONDITION PTHREAD_COND_INITIALIZER

static void enter(mutex *m) { pthread_mutex_lock(m); }
static void leave(mutex *m) { pthread_mutex_unlock(m); }
static void sleep_on(condition *c, mutex *m) { pthread_cond_wait(c, m); }
static void wake(condition *c) { pthread_cond_signal(c); }
static long fetch_add(long *count, long n)
{
    return __atomic_fetch_add(count, n, __ATOMIC_ACQ_REL);
}
#endif

struct ht_lock {
    long count; /* the readers, plus WRITER */
    mutex gate, waiting;
    condition readers_out;
};

ht_lock *ht_new_lock(void)
{
    ht_lock *const lock = malloc(sizeof *lock);
    if (lock)
        *lock = (ht_lock){0, NEW_MUTEX, NEW_MUTEX, NEW_CONDITION};
    return lock;
}

void ht_free_lock(ht_lock *lock)
{
#ifndef _WIN32
    pthread_cond_destroy(&lock->readers_out);
    pthread_mutex_destroy(&lock->waiting);
    pthread_mutex_destroy(&lock->gate);
#endif
    free(lock);
}

void ht_begin_reading(ht_lock *lock)
{
    if (fetch_add(&lock->count, 1) < WRITER)
        return;
    ht_end_reading(lock);
    enter(&lock->gate);
    fetch_add(&lock->count, 1);
    leave(&lock->gate);
}

void ht_end_reading(ht_lock *lock)
{
    if (fetch_add(&lock->count, -1) != WRITER + 1)
        return;
    enter(&lock->waiting);
    wake(&lock->readers_out);
    leave(&lock->waiting);
}

void ht_begin_writing(ht_lock *lock)
{
    enter(&lock->gate);
    if (fetch_add(&lock->count, WRITER) == 0)
        return;
    enter(&lock->waiting);
    while (fetch_add(&lock->count, 0) != WRITER)
        sleep_on(&lock->readers_out, &lock->waiting);
    leave(&lock->waiting);
}

void ht_end_writing(ht_lock *lock)
{
    fetch_add(&lock->count, -WRITER);
    leave(&lock->gate);
}

void ht_begin_aside(ht_lock *lock) { enter(&lock->waiting); }
void ht_end_aside(ht_lock *lock) { leave(&lock->waiting); }
