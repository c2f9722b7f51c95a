/* Runs a whole job. Its threads live only for the call, so that fork() is always safe. */
#include "batch.h"

#define MAX_THREADS 64

typedef struct {
    const ht_job *job;
    ptrdiff_t begin, end;
    ht_outcome outcome;
} share;

static void run_share(share *s) { s->outcome = ht_run_range(s->job, s->begin, s->end); }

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

static void join(thread t)
{
    WaitForSingleObject(t, INFINITE);
    CloseHandle(t);
}
#else
#include <pthread.h>

typedef pthread_t thread;

static void *thread_main(void *s)
{
    run_share(s);
    return NULL;
}

static int start(thread *t, share *s) { return pthread_create(t, NULL, thread_main, s) == 0; }
static void join(thread t) { pthread_join(t, NULL); }
#endif

static ht_outcome run_shares(const ht_job *job, ptrdiff_t begin, ptrdiff_t end, int threads)
{
    share shares[MAX_THREADS];
    thread handles[MAX_THREADS];
    int started[MAX_THREADS];
    if (threads == 1)
        return ht_run_range(job, begin, end);

    /* Multiples of 64 rows keep whole vectors, and whole cache lines, in one share. */
    const ptrdiff_t rows_each = (end - begin) / threads / 64 * 64;
    for (int i = 0; i < threads; i++) {
        shares[i].job = job;
        shares[i].begin = begin + i * rows_each;
        shares[i].end = i == threads - 1 ? end : shares[i].begin + rows_each;
        started[i] = i > 0 && start(&handles[i], &shares[i]);
    }
    /* The caller takes the first share, and any whose thread could not be started. */
    for (int i = 0; i < threads; i++)
        if (!started[i])
            run_share(&shares[i]);

    ht_outcome outcome = {HT_OK, 0, -1};
    for (int i = 0; i < threads; i++) {
        if (started[i])
            join(handles[i]);
        outcome.gimbal_lock |= shares[i].outcome.gimbal_lock;
        if (outcome.status == HT_OK) {
            outcome.status = shares[i].outcome.status;
            outcome.bad_row = shares[i].outcome.bad_row;
        }
    }
    return outcome;
}

ht_outcome ht_run(const ht_job *job, int threads)
{
    const ht_operation *operation = job->operation;
    const ht_batch_kernel whole = operation->reduction ? operation->reduction : operation->scan;
    if (whole != NULL)
        return (ht_outcome){whole(job), 0, 0};

    threads = threads < 1 ? 1 : threads > MAX_THREADS ? MAX_THREADS : threads;
    const ptrdiff_t count = ht_count_rows(job->operands);
    if (threads == 1 && job->interrupted == NULL)
        return ht_run_range(job, 0, count);
    const ptrdiff_t slice = (HT_WORK_BETWEEN_QUESTIONS / operation->cost / 64 + 1) * 64 * threads;
    ht_outcome outcome = {HT_OK, 0, -1};
    for (ptrdiff_t begin = 0, end; begin < count && outcome.status == HT_OK; begin = end) {
        if (begin > 0 && job->interrupted != NULL && job->interrupted(job->caller))
            return (ht_outcome){HT_INTERRUPTED, 0, begin};
        /* The last slice takes in a remainder that is too short for threads of its own. */
        end = count - begin < slice + slice / 2 ? count : begin + slice;
        const int locked = outcome.gimbal_lock;
        outcome = run_shares(job, begin, end, threads);
        outcome.gimbal_lock |= locked;
    }
    return outcome;
}
