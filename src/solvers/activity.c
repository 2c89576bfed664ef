/* A signal handler reads what is kept here. So there is no lock, a record is never freed, and a
 * thread finds its own through a key: a library's thread-local storage may allocate when touched.
 */
#include "src/solvers/activity.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "src/base/base.h"

enum { SIGNAL_STACK_BYTES = 64 << 10 };

typedef struct Thread {
    struct Thread *next;
    atomic_bool taken;
    struct Thread *_Atomic leader; /* of the OpenMP team that it last joined */
    void *signal_stack;
    int depth;

    const char *_Atomic callback; /* NULL between calls; written after the fields below */
    const char *solver;
    int64_t round;
    int dim, level[FTCT_MAX_DIM];
} Thread;

static Thread *_Atomic threads;
static pthread_key_t key;
static atomic_bool has_key;

static void retire(void *record)
{
    Thread *thread = record;
    stack_t stack;
    if (sigaltstack(NULL, &stack) == 0 && stack.ss_sp == thread->signal_stack)
        (void)sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
    thread->callback = NULL;
    thread->leader = NULL;
    thread->depth = 0;
    thread->taken = false;
}

static void make_key(void)
{
    has_key = pthread_key_create(&key, retire) == 0;
}

static Thread *take_record(void)
{
    for (Thread *thread = threads; thread; thread = thread->next)
        if (!atomic_exchange(&thread->taken, true))
            return thread;
    Thread *thread = calloc(1, sizeof *thread);
    if (!thread)
        return NULL;
    thread->taken = true;
    thread->signal_stack = malloc(SIGNAL_STACK_BYTES);
    thread->next = threads;
    while (!atomic_compare_exchange_weak(&threads, &thread->next, thread))
        continue;
    return thread;
}

/* Without a second stack, no handler can run once the first has overflowed. */
static void lend_signal_stack(const Thread *thread)
{
    stack_t stack;
    if (thread->signal_stack && sigaltstack(NULL, &stack) == 0 && stack.ss_flags & SS_DISABLE)
        (void)sigaltstack(&(stack_t){.ss_sp = thread->signal_stack, .ss_size = SIGNAL_STACK_BYTES},
                          NULL);
}

static Thread *known_thread(void)
{
    return has_key ? pthread_getspecific(key) : NULL;
}

/* NULL if memory is short; a crash then goes unnamed. */
static Thread *this_thread(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    Thread *thread = known_thread();
    if (thread || pthread_once(&once, make_key) != 0 || !has_key)
        return thread;
    thread = take_record();
    if (!thread || pthread_setspecific(key, thread) != 0)
        return NULL;
    lend_signal_stack(thread);
    return thread;
}

/* At every call, since OpenMP may have replaced its threads. */
static void enrol_team(Thread *leader, int size)
{
#pragma omp parallel num_threads(size)
    {
        Thread *member = this_thread();
        if (member && member != leader)
            member->leader = leader;
    }
}

void activity_begin(const char *solver, const char *callback, const ftct_grid *grid, int64_t round)
{
    Thread *thread = this_thread();
    if (!thread || thread->depth++ > 0)
        return;
    thread->solver = solver;
    thread->round = round;
    thread->dim = grid ? ftct_grid_dim(grid) : 0;
    for (int axis = 0; axis < thread->dim; axis++)
        thread->level[axis] = ftct_grid_level(grid, axis);
    if (grid && ftct_grid_threads(grid) > 1)
        enrol_team(thread, ftct_grid_threads(grid));
    atomic_store_explicit(&thread->callback, callback, memory_order_release);
}

void activity_end(void)
{
    Thread *thread = known_thread();
    if (thread && thread->depth > 0 && --thread->depth == 0)
        atomic_store_explicit(&thread->callback, NULL, memory_order_release);
}

/* Text that is built without stdio, which a signal handler must not use. */
typedef struct {
    char *end;
    size_t room;
} Phrase;

static void put_text(Phrase *phrase, const char *text)
{
    for (; *text && phrase->room > 1; phrase->room--)
        *phrase->end++ = *text++;
    if (phrase->room > 0)
        *phrase->end = '\0';
}

static void put_number(Phrase *phrase, int64_t number)
{
    if (number >= 10)
        put_number(phrase, number / 10);
    put_text(phrase, (const char[]){(char)('0' + number % 10), '\0'});
}

static bool put_call(Phrase *phrase, const char *lead, const Thread *thread)
{
    const char *callback = thread ? thread->callback : NULL;
    if (!callback)
        return false;
    put_text(phrase, lead);
    put_text(phrase, "the callback ");
    put_text(phrase, callback);
    put_text(phrase, " of the solver ");
    put_text(phrase, thread->solver);
    for (int axis = 0; axis < thread->dim; axis++) {
        put_text(phrase, axis == 0 ? ", on grid " : ",");
        put_number(phrase, thread->level[axis]);
    }
    if (thread->round > 0) {
        put_text(phrase, " in round ");
        put_number(phrase, thread->round);
    }
    return true;
}

// NOLINTNEXTLINE(readability-non-const-parameter): it is written through the phrase
bool ftct_solver_activity(char *text, size_t size)
{
    Phrase phrase = {text, size};
    put_text(&phrase, "");
    const Thread *own = known_thread();
    if (own)
        return put_call(&phrase, "in ", own) ||
               put_call(&phrase, "in the OpenMP team of ", own->leader);

    /* This may be a thread that the solver has started, or one of MPI's. */
    bool found = false;
    for (const Thread *thread = threads; thread; thread = thread->next)
        found |= put_call(&phrase, found ? ", and " : "on another thread, during ", thread);
    return found;
}
