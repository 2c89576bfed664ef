#include "src/runtime/grids/slow_calls.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>

#include "src/base/base.h"

/* Wide enough for grids of unequal cost, cold caches and a busy host. */
static const double slow_factor = 20, least_slow_seconds = 2;

enum { MOST_WARNINGS = 3, SENTENCE_SIZE = 512 };

const char *const callback_names[CALLBACK_COUNT] = {"setup", "fill", "advance"};

typedef struct {
    double calls, seconds, work;
} Totals;

typedef struct {
    SolverCall call;
    double seconds;
} TimedCall;

typedef struct {
    pthread_mutex_t lock; /* shared with the calling thread, but with no other worker */
    bool running, warned;
    SolverCall call;
    double started;
    Totals totals[CALLBACK_COUNT];
    TimedCall longest[CALLBACK_COUNT];
} WorkerTimes;

struct CallTimes {
    const char *solver;
    int dim, worker_count, warnings;
    WorkerTimes *workers;
    char sentence[SENTENCE_SIZE];
};

ftct_status slow_calls_create(const char *solver, int dim, int workers, CallTimes **times)
{
    FTCT_TRY(ALLOCATE(*times, 1));
    CallTimes *own = *times;
    *own = (CallTimes){.solver = solver, .dim = dim};
    FTCT_TRY(ALLOCATE(own->workers, (size_t)workers));
    while (own->worker_count < workers)
        own->workers[own->worker_count++] = (WorkerTimes){.lock = PTHREAD_MUTEX_INITIALIZER};
    return FTCT_OK;
}

void slow_calls_free(CallTimes *times)
{
    if (times)
        free(times->workers);
    free(times);
}

/* Locking a default mutex fails only where it is misused. */
static WorkerTimes *lock(CallTimes *times, int worker)
{
    (void)pthread_mutex_lock(&times->workers[worker].lock);
    return &times->workers[worker];
}

static void unlock(WorkerTimes *worker)
{
    (void)pthread_mutex_unlock(&worker->lock);
}

static void add(Totals *totals, Totals more)
{
    totals->calls += more.calls;
    totals->seconds += more.seconds;
    totals->work += more.work;
}

void slow_calls_begin(CallTimes *times, int worker, SolverCall call)
{
    WorkerTimes *own = lock(times, worker);
    own->running = true;
    own->warned = false;
    own->call = call;
    own->started = seconds_now();
    unlock(own);
}

void slow_calls_end(CallTimes *times, int worker)
{
    WorkerTimes *own = lock(times, worker);
    const TimedCall ended = {own->call, seconds_now() - own->started};
    own->running = false;
    add(&own->totals[ended.call.callback], (Totals){1, ended.seconds, ended.call.work});
    if (ended.seconds > own->longest[ended.call.callback].seconds)
        own->longest[ended.call.callback] = ended;
    unlock(own);
}

/* If the call is slow beside the others that have ended, describes it in the sentence. */
static bool judge(CallTimes *times, TimedCall timed, bool has_ended)
{
    if (timed.seconds < least_slow_seconds)
        return false;
    const SolverCall *call = &timed.call;
    Totals like = has_ended ? (Totals){-1, -timed.seconds, -call->work} : (Totals){0};
    for (int worker = 0; worker < times->worker_count; worker++) {
        WorkerTimes *other = lock(times, worker);
        add(&like, other->totals[call->callback]);
        unlock(other);
    }
    if (like.calls < 1 || like.work <= 0)
        return false;
    /* A small grid's call may be all overhead, so it is granted the mean time of a call. */
    const double expected = like.seconds * MAX(call->work / like.work, 1 / like.calls);
    if (timed.seconds < slow_factor * expected)
        return false;
    (void)snprintf(times->sentence, sizeof times->sentence,
                   "the callback %s of the solver %s %s for %.0f s on grid %s in round %" PRId64
                   ", where its like take %.2g s; look in the solver for a loop or a wait that "
                   "%s, unless the job was paused",
                   callback_names[call->callback], times->solver, has_ended ? "ran" : "has run",
                   timed.seconds, level_text(call->level, times->dim).text, call->round, expected,
                   has_ended ? "is slow to end" : "does not end");
    return true;
}

const char *slow_calls_poll(CallTimes *times)
{
    for (int worker = 0; worker < times->worker_count && times->warnings < MOST_WARNINGS;
         worker++) {
        WorkerTimes *own = lock(times, worker);
        const bool unheard = own->running && !own->warned;
        const double started = own->started;
        const SolverCall call = own->call;
        unlock(own);
        if (unheard && judge(times, (TimedCall){call, seconds_now() - started}, false)) {
            own = lock(times, worker);
            own->warned = own->started == started;
            unlock(own);
            times->warnings++;
            return times->sentence;
        }
    }
    return NULL;
}

/* The seconds of this rank's slowest slow call, which the sentence then describes, or 0. */
static double take_slowest(CallTimes *times)
{
    double slowest = 0;
    for (int worker = 0; worker < times->worker_count; worker++) {
        for (Callback callback = 0; callback < CALLBACK_COUNT; callback++) {
            WorkerTimes *own = lock(times, worker);
            const TimedCall longest = own->longest[callback];
            own->longest[callback].seconds = 0;
            unlock(own);
            if (longest.seconds > slowest && judge(times, longest, true))
                slowest = longest.seconds;
        }
    }
    return slowest;
}

ftct_status slow_calls_note(CallTimes *times, Platform *platform)
{
    Communicator *comm = &platform->comm;
    const double own = take_slowest(times);
    double slowest = own;
    FTCT_TRY(comm_allreduce(comm, FTCT_OK, ALLREDUCE_MAX, &slowest, 1));
    if (slowest == 0)
        return FTCT_OK;

    /* One rank's sentence reaches all as the sum of its letters and the others' zeros. */
    double speaker = own == slowest ? comm->rank : 0, letters[SENTENCE_SIZE] = {0};
    FTCT_TRY(comm_allreduce(comm, FTCT_OK, ALLREDUCE_MAX, &speaker, 1));
    for (size_t i = 0; speaker == comm->rank && times->sentence[i]; i++)
        letters[i] = times->sentence[i];
    FTCT_TRY(comm_allreduce(comm, FTCT_OK, ALLREDUCE_SUM, letters, SENTENCE_SIZE));
    for (size_t i = 0; i < SENTENCE_SIZE; i++)
        times->sentence[i] = (char)letters[i];
    run_notes_add(&platform->notes, "%s", times->sentence);
    return FTCT_OK;
}
