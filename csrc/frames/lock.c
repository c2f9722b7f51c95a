/* The system's own lock may let a stream of readers starve a writer. So a writer closes a gate
 * while it waits, and new readers queue there. */
#if defined(__STRICT_ANSI__) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L
#endif

#include "lock.h"

#include <stdlib.h>

#ifdef _WIN32
#include <windows.h>

struct ht_lock {
    SRWLOCK shared, gate;
    volatile LONG closed;
};

static int initialize(ht_lock *lock)
{
    InitializeSRWLock(&lock->shared);
    InitializeSRWLock(&lock->gate);
    return 1;
}

static void destroy(ht_lock *lock) { (void)lock; }
static void enter_gate(ht_lock *lock) { AcquireSRWLockExclusive(&lock->gate); }
static void leave_gate(ht_lock *lock) { ReleaseSRWLockExclusive(&lock->gate); }
static int is_closed(ht_lock *lock) { return lock->closed != 0; }
static void set_closed(ht_lock *lock, int closed) { lock->closed = closed; }
static void take_shared(ht_lock *lock) { AcquireSRWLockShared(&lock->shared); }
static void take_alone(ht_lock *lock) { AcquireSRWLockExclusive(&lock->shared); }
static int try_alone(ht_lock *lock) { return TryAcquireSRWLockExclusive(&lock->shared); }
void ht_end_reading(ht_lock *lock) { ReleaseSRWLockShared(&lock->shared); }
void ht_end_writing(ht_lock *lock) { ReleaseSRWLockExclusive(&lock->shared); }
#else
#include <pthread.h>

struct ht_lock {
    pthread_rwlock_t shared;
    pthread_mutex_t gate;
    int closed;
};

static int initialize(ht_lock *lock)
{
    if (pthread_rwlock_init(&lock->shared, NULL) != 0)
        return 0;
    if (pthread_mutex_init(&lock->gate, NULL) == 0)
        return 1;
    pthread_rwlock_destroy(&lock->shared);
    return 0;
}

static void destroy(ht_lock *lock)
{
    pthread_mutex_destroy(&lock->gate);
    pthread_rwlock_destroy(&lock->shared);
}

static void enter_gate(ht_lock *lock) { pthread_mutex_lock(&lock->gate); }
static void leave_gate(ht_lock *lock) { pthread_mutex_unlock(&lock->gate); }
static int is_closed(ht_lock *lock) { return __atomic_load_n(&lock->closed, __ATOMIC_RELAXED); }
static void set_closed(ht_lock *lock, int closed)
{
    __atomic_store_n(&lock->closed, closed, __ATOMIC_RELAXED);
}
static void take_shared(ht_lock *lock) { pthread_rwlock_rdlock(&lock->shared); }
static void take_alone(ht_lock *lock) { pthread_rwlock_wrlock(&lock->shared); }
static int try_alone(ht_lock *lock) { return pthread_rwlock_trywrlock(&lock->shared) == 0; }
void ht_end_reading(ht_lock *lock) { pthread_rwlock_unlock(&lock->shared); }
void ht_end_writing(ht_lock *lock) { pthread_rwlock_unlock(&lock->shared); }
#endif

ht_lock *ht_new_lock(void)
{
    ht_lock *lock = calloc(1, sizeof *lock);
    if (lock && initialize(lock))
        return lock;
    free(lock);
    return NULL;
}

void ht_free_lock(ht_lock *lock)
{
    destroy(lock);
    free(lock);
}

/* The flag only spares readers the gate. One who sees it late is still kept apart by `shared`. */
void ht_begin_reading(ht_lock *lock)
{
    if (is_closed(lock)) {
        enter_gate(lock);
        leave_gate(lock);
    }
    take_shared(lock);
}

void ht_begin_writing(ht_lock *lock)
{
    if (try_alone(lock))
        return;
    enter_gate(lock);
    set_closed(lock, 1);
    take_alone(lock);
    set_closed(lock, 0);
    leave_gate(lock);
}
