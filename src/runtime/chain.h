/* The grids that this rank has slabs of, and the chain of tasks that takes each through a round:
 *
 *     fill or sample -> [halos ->] block -> ... -> hierarchise
 *
 * Each link is submitted when the one before has ended. So a failed grid's later tasks never enter
 * the graph, and the graph stays small however many steps a round has. */
#ifndef FTCT_CHAIN_H
#define FTCT_CHAIN_H

#include "codelets/halo.h"
#include "ftct/run.h"
#include "src/grid/view.h"
#include "src/io/archive/metadata.h"
#include "src/recovery/faults.h"

typedef struct Chain Chain;

typedef struct {
    Chain *chain;
    size_t number; /* in the layout */
    char label[4 * MAX_DIM + 32];
    ftct_grid view;
    bool is_set_up;
    Data data;
    Mailboxes mail[SIDE_COUNT];
    double initial_mass;
    double seconds;   /* spent on it in this round */
    double unexposed; /* of those, what the fault process has not yet seen */
} Slab;

/* What the slabs of a grid hold. */
typedef enum {
    FORM_NOTHING, /* the initial values or the combined solution must be taken anew */
    FORM_VALUES,
    FORM_PIECES,
    FORM_PIECES_AND_PARTIAL /* some of the pieces have newer values in the partial store */
} Form;

typedef enum { LINK_RESTORE, LINK_BLOCK, LINK_HIERARCHISE, LINK_DISCARD } ChainLink;

struct Chain {
    ftct_run *run;
    size_t grid, first_slab, end_slab;
    bool spans_ranks;
    Form form;

    ChainLink link;
    atomic_size_t unfinished; /* tasks of that link */
    int64_t step, last_step;
    int64_t block_steps, blocks; /* of the current block; how many came before it */
    int64_t doomed_step;         /* where --lose makes it fail, or -1 */
    bool salvaged;               /* its values were loaded after a rank's death */

    atomic_bool failed;   /* in this attempt */
    atomic_bool finished; /* it holds the pieces of the end of the round */
    int attempt, failures;
    bool has_cause;
    FaultCause cause; /* of the first failure that this rank saw arise */
    char reason[160]; /* of the latest */
};

typedef struct {
    Chain **chains; /* one a grid, and */
    Slab **slabs;   /* one a slab of the layout; NULL where this rank has none */
    Latch alone;    /* chains that need no other rank */
    Latch linked;
    bool may_retry;     /* a chain may start again without asking the other ranks */
    atomic_bool halted; /* chains skip their remaining work */
    FaultProcess faults;
    double work, work_done; /* of this round; the graph's lock guards this and `faults` */
} Chains;

/* holdings.c: makes this rank hold just the slabs that the run's owners give it. */
ftct_status chains_hold(ftct_run *run);
void chains_set_form(const ftct_run *run, Form form);
void chains_clear(ftct_run *run);

/* The slabs of a chain that this rank holds; NULL after the last. */
Slab *chain_first_slab(const Chain *chain);
Slab *chain_next_slab(const Slab *slab);

/* Forgets the last round, and looks up what --lose plans for the next. */
void chain_begin_round(Chain *chain);

/* Submits the tasks that advance the grid to `last_step` and hierarchise it. */
void chain_start(Chain *chain, int64_t last_step);

/* Goes back to the last combined solution, for another attempt. */
void chain_rewind(Chain *chain);

void chain_release(Chain *chain);

/* Submits the task that gives a slab values, whatever form its chain is in. */
void slab_restore(Slab *slab, const Order *order);

/* solving.c: what the tasks of a chain ask of the solver. The context is a Slab. */
ftct_status slab_fill(void *context, double *values, Workspace *workspace);
ftct_status slab_advance(void *context, double *values, Workspace *workspace);
ftct_status slab_poison(void *context, double *values, Workspace *workspace);
ftct_status slab_set_up(Slab *slab);
void slab_release(Slab *slab);

/* The slab's view, for the length of a task. */
ftct_grid *slab_view(Slab *slab, double *values, Workspace *workspace);

/* Fails the slab's grid in this attempt, and gives FTCT_GRID_FAILED. */
ftct_status slab_fail(Slab *slab, FaultCause cause, const char *reason);

#endif
