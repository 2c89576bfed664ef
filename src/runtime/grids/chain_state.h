/* Where a grid stands in its chain of tasks, and what comes next. Pure, so it is tested alone.
 *
 *     restore -> block -> ... -> block -> hierarchise
 *        |         |               |          |
 *        +---------+---------------+----------+-> discard, once the grid has failed
 */
#ifndef FTCT_CHAIN_STATE_H
#define FTCT_CHAIN_STATE_H

#include <stdbool.h>
#include <stdint.h>

/* What the slabs of a grid hold. */
typedef enum {
    FORM_NOTHING, /* the initial values or the combined solution must be taken anew */
    FORM_VALUES,
    FORM_PIECES,
    FORM_PIECES_AND_PARTIAL /* a partial combination has newer values for some of the pieces */
} Form;

/* The tasks that are under way, one on each slab. */
typedef enum { PHASE_IDLE, PHASE_RESTORE, PHASE_BLOCK, PHASE_HIERARCHISE, PHASE_DISCARD } Phase;

enum { NEVER = -1 };

typedef struct {
    Form form;
    Phase phase;
    int64_t step, goal;
    int64_t block_steps, blocks; /* of the current block; how many came before it */
    int64_t doomed_step;         /* where --lose makes the grid fail, or NEVER */
    int64_t flip_step;     /* after which --corrupt strikes, and so a block must end; or NEVER */
    int attempt, failures; /* in this round */
    bool inherited;        /* an earlier job took it through this round */
    bool borrowed;         /* it is another rank's, which will hierarchise or discard it */
} ChainState;

/* What the chain cannot know by itself. */
typedef struct {
    bool failed, halted;
    bool in_lock_step; /* other ranks wait for each of its blocks */
    int64_t longest_block;
} ChainConditions;

/* `doomed_step` may be NEVER. The slabs keep their form. */
void chain_state_begin_round(ChainState *state, int64_t first_step, int64_t doomed_step);

/* Goes back to the start of the round, for another attempt. */
void chain_state_rewind(ChainState *state, int64_t first_step);

/* The slabs have been given the values of the end of the round. */
void chain_state_inherit(ChainState *state, int64_t last_step);

/* Begins a copy of another rank's grid, whose own chain stands at `step`. */
void chain_state_borrow(ChainState *state, Form form, int64_t step, int attempt);

/* Whether another rank could take the whole way to the goal, before the chain has started on it. */
bool chain_state_may_lend(const ChainState *state);

/* These give the phase to submit now: the first on the way to `goal`, or the one after the phase
 * that has just ended. PHASE_IDLE means that there is none. */
Phase chain_state_start(ChainState *state, int64_t goal, ChainConditions conditions);
Phase chain_state_proceed(ChainState *state, ChainConditions conditions);

/* Whether a planned loss strikes the current block. */
bool chain_state_is_doomed(const ChainState *state, int64_t last_step);

/* Whether planned bit flips follow it. */
bool chain_state_is_flipped(const ChainState *state);

#endif
