/* A component grid, as far as this rank holds it: all its slabs, or some. */
#ifndef FTCT_LOCAL_GRID_H
#define FTCT_LOCAL_GRID_H

#include "codelets/halo.h"
#include "codelets/kernels/slab_peaks.h"
#include "src/grid/view.h"
#include "src/io/archive/metadata.h"
#include "src/runtime/grids/chain_state.h"
#include "src/runtime/grids/grid_context.h"

/* Urgent work is what other ranks wait for; then a grid that is in cache is finished first. A grid
 * that has not started comes last, by its layer: those that may be dropped run before the rest. */
enum { PRIORITY_BLOCK = 1, PRIORITY_HIERARCHISE, PRIORITY_OWN_SUM, PRIORITY_SHARED };

typedef struct LocalGrid LocalGrid;

struct Slab {
    LocalGrid *grid;
    Slab *next;    /* of the same grid on this rank, in the layout's order */
    size_t number; /* in the layout */
    char label[4 * MAX_DIM + 32];
    ftct_grid view;
    bool is_empty; /* a parallel solver has no point of the grid here, but must make its calls */
    bool is_set_up;
    bool is_stale; /* a parallel solver's state, to be released in the grid's next turn */
    Data data;
    Mailboxes mail;
    SlabPeaks peaks; /* of its latest hierarchisation in a chain, if the run checks them */
    double initial_mass;
    double call_start; /* of the solver's latest callback */
    double seconds;    /* spent on it in this round */
    double unexposed;  /* of those, what the fault process has not yet seen */
};

/* Whether another rank could still take a grid through this attempt. See loan.h. */
typedef enum {
    STANDING_KEPT,
    STANDING_UNSTARTED,
    STANDING_FOR_LOAN, /* its first block goes to a rank with a claim, if there is one by then */
    STANDING_SET_ASIDE /* its chain has paused, and the calling thread may have it */
} Standing;

struct LocalGrid {
    GridContext *context;
    size_t index, place; /* in the scheme, and among the grids that this rank holds */
    Slab *slabs;
    GroupComm *group; /* NULL unless the solver is itself parallel */
    bool spans_ranks;

    ChainState chain;
    double batch_share;       /* of its tasks in this round; see TaskOptions */
    atomic_size_t unfinished; /* tasks of the chain's phase */
    atomic_bool failed;       /* in this attempt */
    atomic_bool overflowed;   /* in its solver, during this round; only a checked run looks */
    atomic_bool finished;     /* it holds the pieces of the end of the round */

    _Atomic Standing standing;
    _Atomic int64_t steps_left; /* for this rank to take in this attempt */

    /* Under the graph's lock. */
    bool has_cause;
    FaultCause cause; /* of the round's first failure that arose on this rank */
    char reason[160]; /* of the latest */
};

/* Slab `number` of the layout, with its arrays. Call slab_free afterwards, even if this fails. */
ftct_status slab_create(LocalGrid *grid, size_t number, Slab **slab);

/* The same for this rank's empty box. Its number is that of the grid's first slab. */
ftct_status slab_create_empty(LocalGrid *grid, Slab **slab);
void slab_free(Slab *slab);

/* The slab as its solver sees it, for the length of a task. */
ftct_grid *slab_view(Slab *slab, double *values, Workspace *workspace);

/* For a task on this slab in the current round and attempt. */
TaskOptions slab_task_options(const Slab *slab, int priority);

/* NULL where this rank does not hold that slab of the grid. */
Slab *local_grid_slab(const LocalGrid *grid, size_t number);

/* Every kind of failure ends here. It marks this attempt, and gives FTCT_GRID_FAILED. */
ftct_status local_grid_fail(LocalGrid *grid, FaultCause cause, const char *reason);

#endif
