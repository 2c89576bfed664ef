/* A run on one rank. */
#ifndef FTCT_RUN_INTERNAL_H
#define FTCT_RUN_INTERNAL_H

#include "ftct/run.h"
#include "src/plan/plan.h"
#include "src/runtime/balance.h"
#include "src/runtime/chain.h"
#include "src/runtime/checkpoint.h"
#include "src/runtime/engine.h"
#include "src/runtime/group.h"
#include "src/runtime/ledger.h"
#include "src/runtime/report.h"
#include "src/runtime/round.h"
#include "src/runtime/store.h"

/* Urgent work is what other ranks wait for; then a grid that is in cache is finished first. A grid
 * that has not started comes last, by its layer: those that may be dropped run before the rest. */
enum { PRIORITY_BLOCK = 1, PRIORITY_HIERARCHISE, PRIORITY_OWN_SUM, PRIORITY_SHARED };

struct ftct_run {
    ftct_plan plan;
    Group group;
    Crew crew;
    bool has_engine, speaks_for_host, timeline_written;
    Graph *graph;
    ftct_status failure; /* once set, the run can only be freed */

    Metadata state; /* as of the latest combination */
    size_t fault_capacity;
    int *owners; /* of each slab, now */
    Chains chains;
    Store *store;         /* the combined solution */
    Store *partial_store; /* for partial combinations */
    Round round;
    Balance balance;
    Checkpoints checkpoints;
    Ledger ledger;
    Figures figures;

    atomic_bool stop_asked;
    ftct_progress_fn *progress;
    void *progress_user;
};

/* An order for a task of the current round. */
Order run_order(const ftct_run *run, Latch *latch, int priority, const char *label);

/* Waits until nothing is pending on this rank. */
ftct_status run_settle(ftct_run *run);

/* Every collective function of the API begins with run_enter and returns through run_leave. */
ftct_status run_enter(const ftct_run *run);
ftct_status run_leave(ftct_run *run, ftct_status status);

#endif
