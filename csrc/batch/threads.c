/* Runs a whole job. Its threads live only for the call, so that fork() is always safe. */
#if !defined(_WIN32) && !defined(__APPLE__) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200112L /* for clock_gettime */
#endif
#include "batch.h"

#define MAX_THREADS 64
/* How long the caller waits for a thread before it asks again whether to stop. */
#define WAIT_MILLISECONDS 20

typedef struct share share;
static void run_share(share *s);

#ifdef _WIN32
#include <process.h>
#include <windows.h>

typedef HANDLE thread;

static unsigned __stdcall thread_main(void *s)
{
    run_share(s);
    return 0;
}

static int start(thread *t, share *s)
{
    *t = (HANDLE)_beginthreadex(NULL, 0, thread_main, s, 0, NULL);
    return *t != NULL;
}

/* Returns 0 if the thread is still at work after a while. */
static int join(thread *t)
{
    if (WaitForSingleObject(*t, WAIT_MILLISECONDS) == WAIT_TIMEOUT)
        return 0;
    CloseHandle(*t);
    return 1;
}

static long add_bits(long *flag, long bits) { return InterlockedOr(flag, bits); }
#else
#include <pthread.h>
#include <time.h>

typedef struct {
    pthread_t handle;
    pthread_mutex_t mutex;
    pthread_cond_t ended;
    share *work; /* null once it is done */
} thread;

static void *thread_main(void *argument)
{
    thread *const t = argument;
    run_share(t->work);
    pthread_mutex_lock(&t->mutex);
    t->work = NULL;
    pthread_cond_signal(&t->ended);
    pthread_mutex_unlock(&t->mutex);
    return NULL;
}

static int start(thread *t, share *s)
{
    *t = (thread){.mutex = PTHREAD_MUTEX_INITIALIZER, .ended = PTHREAD_COND_INITIALIZER, .work = s};
    return pthread_create(&t->handle, NULL, thread_main, t) == 0;
}

static int join(thread *t)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += WAIT_MILLISECONDS * 1000000L;
    until.tv_sec += until.tv_nsec / 1000000000L;
    until.tv_nsec %= 1000000000L;
    pthread_mutex_lock(&t->mutex);
    if (t->work != NULL)
        pthread_cond_timedwait(&t->ended, &t->mutex, &until);
    const int has_ended = t->work == NULL;
    pthread_mutex_unlock(&t->mutex);
    if (has_ended) {
        pthread_join(t->handle, NULL);
        pthread_cond_destroy(&t->ended);
        pthread_mutex_destroy(&t->mutex);
    }
    return has_ended;
}

static long add_bits(long *flag, long bits)
{
    return __atomic_fetch_or(flag, bits, __ATOMIC_RELAXED);
}
#endif

struct share {
    const ht_job *job;
    ptrdiff_t begin, end;
    int is_started; /* whether it has a thread of its own */
    long must_stop;
    share *first, *last; /* of all the job's shares */
    ht_outcome outcome;
};

static void stop(share *first, const share *last)
{
    for (share *s = first; s <= last; s++)
        add_bits(&s->must_stop, 1);
}

/* Only the caller's thread may ask the caller, and it tells the others. Nothing else stops the
 * first share, so the caller is not asked again once it has said yes. */
static int was_interrupted(share *first)
{
    const ht_job *const job = first->job;
    if (!add_bits(&first->must_stop, 0) && job->interrupted != NULL &&
        job->interrupted(job->caller))
        stop(first, first->last);
    return add_bits(&first->must_stop, 0) != 0;
}

static int must_stop(void *argument)
{
    share *const s = argument;
    return (!s->is_started && was_interrupted(s->first)) || add_bits(&s->must_stop, 0);
}

static void run_share(share *s)
{
    ht_job job = *s->job;
    job.interrupted = must_stop;
    job.caller = s;
    const ptrdiff_t slice = job.operation->search
                                ? s->end - s->begin
                                : (HT_WORK_BETWEEN_QUESTIONS / job.operation->cost / 64 + 1) * 64;
    s->outcome = (ht_outcome){HT_OK, 0, -1};
    for (ptrdiff_t begin = s->begin; begin < s->end && s->outcome.status == HT_OK; begin += slice) {
        const int locked = s->outcome.gimbal_lock;
        if (begin > s->begin && must_stop(s))
            s->outcome = (ht_outcome){HT_INTERRUPTED, 0, begin};
        else
            s->outcome = ht_run_range(&job, begin, s->end - begin < slice ? s->end : begin + slice);
        s->outcome.gimbal_lock |= locked;
    }
    /* An earlier share may still find an earlier bad row. */
    if (s->outcome.status != HT_OK)
        stop(s + 1, s->last);
}

ht_outcome ht_run(const ht_job *job, int threads)
{
    const ht_operation *operation = job->operation;
    const ht_batch_kernel whole = operation->reduction ? operation->reduction : operation->scan;
    if (whole != NULL)
        return (ht_outcome){whole(job), 0, 0};

    threads = threads < 1 ? 1 : threads > MAX_THREADS ? MAX_THREADS : threads;
    const ptrdiff_t count = ht_count_paths(job);
    if (threads == 1 && job->interrupted == NULL)
        return ht_run_range(job, 0, count);

    share shares[MAX_THREADS], *const last = shares + threads - 1;
    thread handles[MAX_THREADS];
    /* Multiples of 64 rows keep whole vectors, and whole cache lines, in one share. */
    const ptrdiff_t each = operation->search ? count / threads : count / threads / 64 * 64;
    for (int i = 0; i < threads; i++)
        shares[i] = (share){.job = job,
                            .begin = i * each,
                            .end = i == threads - 1 ? count : (i + 1) * each,
                            .is_started = i > 0,
                            .first = shares,
                            .last = last};
    for (int i = 1; i < threads; i++)
        if (!start(&handles[i], &shares[i]))
            shares[i].is_started = 0;
    /* The caller takes the first share, and any whose thread could not be started. */
    for (int i = 0; i < threads; i++)
        if (!shares[i].is_started)
            run_share(&shares[i]);

    ht_outcome outcome = {HT_OK, 0, -1};
    for (int i = 0; i < threads; i++) {
        while (shares[i].is_started && !join(&handles[i]))
            was_interrupted(shares);
        outcome.gimbal_lock |= shares[i].outcome.gimbal_lock;
        if (outcome.status == HT_OK) {
            outcome.status = shares[i].outcome.status;
            outcome.bad_row = shares[i].outcome.bad_row;
        }
    }
    if (add_bits(&shares->must_stop, 0))
        outcome.status = HT_INTERRUPTED;
    return outcome;
}
