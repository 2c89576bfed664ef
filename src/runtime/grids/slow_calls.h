/* Noticing a callback that runs far longer than its like. */
#ifndef FTCT_SLOW_CALLS_H
#define FTCT_SLOW_CALLS_H

#include "src/runtime/platform/platform.h"

typedef enum { CALLBACK_SETUP, CALLBACK_FILL, CALLBACK_ADVANCE, CALLBACK_COUNT } Callback;

extern const char *const callback_names[CALLBACK_COUNT];

typedef struct {
    Callback callback;
    Level level;
    int64_t round;
    double work; /* in any unit that all calls of this callback share */
} SolverCall;

typedef struct CallTimes CallTimes;

/* `solver` is its name, and must outlive the times. */
ftct_status slow_calls_create(const char *solver, int dim, int workers, CallTimes **times);
void slow_calls_free(CallTimes *times);

/* On the worker that makes the call. */
void slow_calls_begin(CallTimes *times, int worker, SolverCall call);
void slow_calls_end(CallTimes *times, int worker);

/* A sentence on a slow call that is still running, or NULL. Only a rank's first few get one, and
 * each of them once. It lasts until the next. */
const char *slow_calls_poll(CallTimes *times);

/* Collective: notes the slowest of all ranks' slow calls since the last time, if there was one. */
ftct_status slow_calls_note(CallTimes *times, Platform *platform);

#endif
