/* What all ranks know of a round, and what they do next. Pure, so that every rank finds the same
 * decision by itself, and so that it is tested alone. */
#ifndef FTCT_ROUND_STATE_H
#define FTCT_ROUND_STATE_H

#include "src/config/settings.h"
#include "src/io/archive/metadata.h"
#include "src/recovery/suspects.h"

typedef struct {
    bool failed; /* in its latest attempt */
    int failures;
    FaultCause cause; /* of the first, */
    int stage;        /* and the partial combinations before that */
} GridOutcome;

/* Its arrays have one entry a grid. */
typedef struct {
    const ftct_scheme *scheme;
    const Settings *settings;
    int stage;       /* the partial combinations so far */
    bool recovering; /* after a failure, the rest of a round goes without them */
    GridOutcome *outcomes;
    bool *repeated; /* was suspected or has failed, if only before a retry that its owner made */
    bool *lost;     /* failed some attempt; it stays so, lest a failed retry change the decision */
    bool *due;      /* takes part in the next attempt, */
    bool *rewind;   /* and must first go back to the start of the round */
    bool newly_lost;
    Suspects suspects;
    bool any_accused;
    Decision decision;
    size_t hopeless; /* under ROUND_GIVE_UP, the grid that has failed too often */
} RoundState;

typedef enum { ROUND_ATTEMPT, ROUND_COMBINE_PARTIALLY, ROUND_COMBINE, ROUND_GIVE_UP } RoundAction;

/* Call round_state_clear afterwards, even if this fails. */
ftct_status round_state_create(const ftct_scheme *scheme, const Settings *settings,
                               RoundState *round);
void round_state_clear(RoundState *round);

/* Makes every grid due. */
void round_state_begin(RoundState *round);

/* The next attempt goes on to the end of this stage, from 0. */
int round_state_goal(const RoundState *round);

/* Whether, in the next attempt, a grid may start again without asking the other ranks. */
bool round_state_may_retry(const RoundState *round);

/* After an attempt, for every grid: how it stands on all ranks together. */
void round_state_hear(RoundState *round, size_t grid, bool failed, int failures, FaultCause cause);
bool round_state_any_failed(const RoundState *round);

/* Flags the grids that have no result. */
void round_state_list_failed(const RoundState *round, bool *failed);

/* After that: looks for silent corruption in the grids that have not failed. */
void round_state_check(RoundState *round, const Evidence *evidence);

/* In this round, with the corruptions that have been confirmed. */
int round_state_failures(const RoundState *round, size_t grid);

/* What follows. After a partial combination, the next attempt needs no further decision. */
ftct_status round_state_decide(RoundState *round, RoundAction *action);

/* Once the round would combine: takes back the loss of a grid, and decides anew. */
ftct_status round_state_reclaim(RoundState *round, size_t reclaimed, RoundAction *action);

#endif
