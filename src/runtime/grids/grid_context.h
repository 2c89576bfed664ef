/* What the tasks of all this rank's grids share. The calling thread changes it only while none of
 * them is pending. */
#ifndef FTCT_GRID_CONTEXT_H
#define FTCT_GRID_CONTEXT_H

#include "codelets/gather.h"
#include "src/plan/distribution.h"
#include "src/plan/round_steps.h"
#include "src/runtime/grids/slow_calls.h"
#include "src/runtime/grids/work_counts.h"
#include "src/runtime/platform/platform.h"

typedef struct Slab Slab;

/* The slab's view has its values, and a worker's workspace. */
typedef ftct_status SlabVisit(void *context, Slab *slab);

typedef enum {
    VISIT_VALUES,      /* of the combined solution */
    VISIT_WITH_SOLVER, /* the same, but it calls the solver, so empty slabs must take part */
    VISIT_OWN_RESULTS  /* likewise, before a combination, on a copy of each good grid's result */
} VisitKind;

typedef struct {
    VisitKind kind;
    SlabVisit *see; /* NULL only gives the slabs their values */
    void *context;
} Visit;

/* Gives a slab, whose view has room for them, the values that it owns. */
typedef struct {
    ftct_status (*fill)(const void *context, const ftct_grid *slab);
    const void *context;
} SlabSource;

/* A slab has just been sampled from a full combination, or has reached the end of its round. */
typedef enum { MOMENT_START, MOMENT_END, MOMENT_COUNT } Moment;

/* Sees the values of each slab at such a moment, on its owner, and again in any further attempt. */
typedef struct {
    ftct_status (*see)(void *context, const Slab *slab, Moment moment, const double *values);
    void *context;
} SlabWatch;

typedef struct {
    Platform *platform;
    Distribution distribution;
    RoundSteps round;
    CallTimes *call_times;

    /* Where each slab of the layout finds its pieces in the latest full and partial combination.
     * Until there is a full one, `start` fills the slabs, or else the solver. */
    const Gather *combined, *partial;
    SlabSource start;

    Latch alone, linked;         /* tasks of grids that need no other rank, and of those that do */
    bool may_retry;              /* a failed grid may start again without asking the other ranks */
    atomic_bool halted;          /* chains skip their remaining work; any thread may set it */
    _Atomic double longest_call; /* of a parallel solver, in seconds */

    SlabWatch watches[MOMENT_COUNT];

    Visit visit; /* see visit.h */

    atomic_int claims; /* of other ranks, for grids that are not yet chosen; see loan.h */
    int64_t grids_borrowed;

    FaultProcess faults;
    WorkCounts counts;
    double work; /* of this round */
} GridContext;

#endif
