#include "src/runtime/round_state.h"

#include "codelets/assert.h"
#include "src/base/base.h"

ftct_status round_state_create(const ftct_scheme *scheme, const Settings *settings,
                               RoundState *round)
{
    *round = (RoundState){.scheme = scheme, .settings = settings};
    FTCT_TRY(ALLOCATE(round->outcomes, scheme->grid_count));
    FTCT_TRY(ALLOCATE(round->repeated, scheme->grid_count));
    FTCT_TRY(ALLOCATE(round->lost, scheme->grid_count));
    FTCT_TRY(ALLOCATE(round->due, scheme->grid_count));
    FTCT_TRY(ALLOCATE(round->rewind, scheme->grid_count));
    FTCT_TRY(ALLOCATE(round->decision.resubmit, scheme->grid_count));
    return ALLOCATE(round->decision.coefficients, scheme->grid_count);
}

void round_state_clear(RoundState *round)
{
    free(round->outcomes);
    free(round->repeated);
    free(round->lost);
    free(round->due);
    free(round->rewind);
    free(round->decision.resubmit);
    free(round->decision.coefficients);
}

void round_state_begin(RoundState *round)
{
    round->stage = 0;
    round->recovering = round->newly_lost = false;
    round->decision.bound_factor = 1;
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        round->outcomes[grid] = (GridOutcome){0};
        round->due[grid] = true;
        round->repeated[grid] = round->lost[grid] = round->rewind[grid] = false;
        round->decision.resubmit[grid] = false;
        round->decision.coefficients[grid] = round->scheme->coefficients[grid];
    }
}

int round_state_goal(const RoundState *round)
{
    return round->recovering ? round->settings->partial_combinations : round->stage;
}

static bool reaches_the_end(const RoundState *round)
{
    return round_state_goal(round) == round->settings->partial_combinations;
}

bool round_state_may_retry(const RoundState *round)
{
    return reaches_the_end(round) && round->settings->policy.recovery != RECOVERY_RESTART;
}

void round_state_hear(RoundState *round, size_t grid, bool failed, int failures, FaultCause cause)
{
    GridOutcome *outcome = &round->outcomes[grid];
    ASSERT(failures >= outcome->failures && (!failed || failures > 0));
    ASSERT(round->due[grid] || (failed == outcome->failed && failures == outcome->failures));
    if (outcome->failures == 0) {
        outcome->cause = cause;
        outcome->stage = round->stage;
    }
    outcome->failed = failed;
    outcome->failures = failures;
    round->repeated[grid] = failures > 0;
    round->newly_lost |= failed && !round->lost[grid];
    round->lost[grid] |= failed;
}

bool round_state_any_failed(const RoundState *round)
{
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++)
        if (round->outcomes[grid].failed)
            return true;
    return false;
}

/* Once it is known which grids are due. */
static RoundAction attempt_or_end(RoundState *round)
{
    bool any_due = false;
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        const GridOutcome *outcome = &round->outcomes[grid];
        ASSERT(round->due[grid] || !outcome->failed || round->decision.coefficients[grid] == 0);
        if (round->due[grid] && outcome->failed &&
            outcome->failures >= round->settings->max_tries) {
            round->hopeless = grid;
            return ROUND_GIVE_UP;
        }
        any_due |= round->due[grid];
    }
    return any_due ? ROUND_ATTEMPT : ROUND_COMBINE;
}

static void make_all_due(RoundState *round, bool rewind)
{
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        round->due[grid] = true;
        round->rewind[grid] = rewind;
    }
}

static ftct_status resubmit_or_drop(RoundState *round)
{
    const bool survivors_have_finished = reaches_the_end(round);
    if (round->newly_lost)
        FTCT_TRY(
            policy_decide(&round->settings->policy, round->scheme, round->lost, &round->decision));
    round->newly_lost = false;
    round->recovering = true;
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        const bool failed = round->outcomes[grid].failed;
        round->rewind[grid] = failed && round->decision.resubmit[grid];
        round->due[grid] = failed ? round->rewind[grid] : !survivors_have_finished;
    }
    return FTCT_OK;
}

ftct_status round_state_decide(RoundState *round, RoundAction *action)
{
    if (!round_state_any_failed(round)) {
        *action = reaches_the_end(round) ? ROUND_COMBINE : ROUND_COMBINE_PARTIALLY;
        round->stage += *action == ROUND_COMBINE_PARTIALLY;
        make_all_due(round, false);
        return FTCT_OK;
    }
    if (round->settings->policy.recovery == RECOVERY_RESTART) {
        round->stage = 0;
        make_all_due(round, true);
    } else {
        FTCT_TRY(resubmit_or_drop(round));
    }
    *action = attempt_or_end(round);
    return FTCT_OK;
}
