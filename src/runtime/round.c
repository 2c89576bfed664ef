#include "src/runtime/round.h"

#include <inttypes.h>

#include "src/runtime/combination.h"
#include "src/runtime/grids/chain.h"
#include "src/runtime/grids/next_step.h"
#include "src/runtime/recording.h"
#include "src/runtime/run.h"
#include "src/runtime/safekeeping.h"
#include "src/runtime/tolerance_review.h"

static ftct_status begin(ftct_run *run)
{
    RoundSteps steps = round_steps_plan(&run->plan.problem, run->state.round);
    FTCT_TRY(next_step_agree(&run->grids, &steps));
    round_state_begin(&run->round);
    local_grids_begin_round(&run->grids, steps);
    run->statistics.steps_taken += steps.last_step - steps.first_step;
    return FTCT_OK;
}

/* Advances the grids that are due, and lets every rank hear how they fared. The last combination's
 * checkpoint is written meanwhile. */
static ftct_status attempt(ftct_run *run)
{
    RoundState *round = &run->round;
    LocalGrids *grids = &run->grids;
    for (size_t i = 0; i < grids->count; i++)
        if (round->rewind[grids->held[i]->index])
            chain_rewind(grids->held[i]);
    const int64_t goal =
        round_steps_before_stage(&grids->context.round, round_state_goal(round) + 1);
    if (run->plan.problem.solver->parallel) /* the caller is then busy with the grids' turns */
        FTCT_TRY(safekeeping_save_pending(run));
    FTCT_TRY(local_grids_start(grids, round->due, goal, round_state_may_retry(round)));

    const ftct_status saved = safekeeping_save_pending(run);
    if (saved != FTCT_OK)
        atomic_store(&grids->context.halted, true);
    else if (balance_allows_loans(&run->balance))
        FTCT_TRY(borrowing_run(&run->borrowing, grids, goal));
    FTCT_TRY(comm_settle(&run->platform.comm));
    FTCT_TRY(saved);

    const Wishes wishes = {
        .stop = atomic_load(&run->stop_asked),
        .checkpoint = checkpoint_is_due(&run->checkpoints, ftct_run_rounds_left(run) == 1)};
    FTCT_TRY(status_vector_reduce(&run->status, grids, wishes));
    if (run->status.wishes.stop)
        return checkpoint_stop(&run->checkpoints, run->combined, &run->state);
    status_vector_spread(&run->status, round, grids);
    return FTCT_OK;
}

/* The ranks on which the grid failed know why, so they speak. */
static ftct_status give_up(ftct_run *run)
{
    const ftct_scheme *scheme = run->plan.problem.scheme;
    const size_t index = run->round.hopeless;
    const LocalGrid *grid = run->grids.by_index[index];
    const bool knows = grid && grid->has_cause;
    const char *reason = knows ? grid->reason : "on another rank";
    if (run->round.suspects.accused[index])
        reason = "it looked corrupted, and differently each time; --check off would accept it";
    const ftct_status status =
        ftct_fail(FTCT_RUNTIME_ERROR,
                  "grid %s failed %d times in round %" PRId64 " (last: %s); mend the "
                  "cause, combine more often, or raise --max-tries",
                  level_text(scheme->grids[index], scheme->dim).text,
                  round_state_failures(&run->round, index), run->state.round + 1, reason);
    FTCT_TRY(comm_agree(&run->platform.comm, knows ? status : FTCT_OK));
    return status;
}

static ftct_status decide(ftct_run *run, RoundAction *action)
{
    /* Only the search for coefficients can fail on one rank alone. */
    const bool searches = run->round.newly_lost;
    const ftct_status status = round_state_decide(&run->round, action);
    return searches ? comm_agree(&run->platform.comm, status) : status;
}

ftct_status round_run(ftct_run *run)
{
    FTCT_TRY(begin(run));
    FTCT_TRY(safekeeping_begin_round(run));
    for (RoundAction action = ROUND_ATTEMPT; action != ROUND_COMBINE;) {
        if (action == ROUND_GIVE_UP)
            return give_up(run);
        if (action == ROUND_COMBINE_PARTIALLY)
            FTCT_TRY(combine_partially(run));
        FTCT_TRY(attempt(run));
        FTCT_TRY(decide(run, &action));
        if (action == ROUND_COMBINE)
            FTCT_TRY(tolerance_review_losses(run, &action));
    }
    FTCT_TRY(recording_before_combination(run));
    FTCT_TRY(tolerance_review_scheme(run));
    FTCT_TRY(combine_fully(run));
    return safekeeping_end_round(run, run->status.wishes.checkpoint);
}
