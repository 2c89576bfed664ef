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
    const int groups =
        suspects_are_sought(scheme, settings->check) ? peak_groups(settings->domain.fields) : 0;
    FTCT_TRY(suspects_create(scheme, groups, &round->suspects));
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
    suspects_clear(&round->suspects);
    free(round->decision.resubmit);
    free(round->decision.coefficients);
}

static void make_all_due(RoundState *round, bool rewind)
{
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        round->due[grid] = true;
        round->rewind[grid] = rewind;
    }
}

/* Forgets all decisions about lost grids. */
static void go_to_first_stage(RoundState *round, bool rewind)
{
    round->stage = 0;
    round->recovering = round->newly_lost = false;
    round->decision.bound_factor = 1;
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        round->lost[grid] = round->decision.resubmit[grid] = false;
        round->decision.coefficients[grid] = round->scheme->coefficients[grid];
    }
    make_all_due(round, rewind);
}

void round_state_begin(RoundState *round)
{
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        round->outcomes[grid] = (GridOutcome){0};
        round->repeated[grid] = false;
    }
    suspects_begin_round(&round->suspects);
    go_to_first_stage(round, false);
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
    round->repeated[grid] |= failures > 0;
    round->suspects.failed[grid] = failed;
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

void round_state_check(RoundState *round, const Evidence *evidence)
{
    round->any_accused = suspects_judge(&round->suspects, evidence, round_state_goal(round));
    for (size_t grid = 0; round->any_accused && grid < round->scheme->grid_count; grid++)
        round->repeated[grid] |= round->suspects.accused[grid];
}

int round_state_failures(const RoundState *round, size_t grid)
{
    return round->outcomes[grid].failures + round->suspects.suspicions[grid].corruptions;
}

void round_state_list_failed(const RoundState *round, bool *failed)
{
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++)
        failed[grid] = round->outcomes[grid].failed;
}

/* Once it is known which grids are due. */
static RoundAction attempt_or_end(RoundState *round)
{
    bool any_due = false;
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        const GridOutcome *outcome = &round->outcomes[grid];
        ASSERT(round->due[grid] || !outcome->failed || round->decision.coefficients[grid] == 0);
        const Suspicion *suspicion = &round->suspects.suspicions[grid];
        const bool corrupted_again = round->suspects.accused[grid] && suspicion->corruptions > 0;
        if (round->due[grid] && (outcome->failed || corrupted_again) &&
            round_state_failures(round, grid) >= round->settings->max_tries) {
            round->hopeless = grid;
            return ROUND_GIVE_UP;
        }
        any_due |= round->due[grid];
    }
    return any_due ? ROUND_ATTEMPT : ROUND_COMBINE;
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
        /* A suspect is never dropped, so that a false alarm cannot change the answer. */
        round->rewind[grid] =
            failed ? round->decision.resubmit[grid] : round->suspects.accused[grid];
        round->due[grid] = round->rewind[grid] || (!failed && !survivors_have_finished);
    }
    return FTCT_OK;
}

ftct_status round_state_decide(RoundState *round, RoundAction *action)
{
    const bool any_failed = round_state_any_failed(round);
    if (!any_failed && !round->any_accused) {
        *action = reaches_the_end(round) ? ROUND_COMBINE : ROUND_COMBINE_PARTIALLY;
        round->stage += *action == ROUND_COMBINE_PARTIALLY;
        make_all_due(round, false);
        return FTCT_OK;
    }
    /* Partial combinations tie the grids together, so a suspect cannot repeat its steps alone. */
    if ((any_failed && round->settings->policy.recovery == RECOVERY_RESTART) ||
        (round->any_accused && round->settings->partial_combinations > 0))
        go_to_first_stage(round, true);
    else
        FTCT_TRY(resubmit_or_drop(round));
    *action = attempt_or_end(round);
    return FTCT_OK;
}

ftct_status round_state_reclaim(RoundState *round, size_t reclaimed, RoundAction *action)
{
    round->lost[reclaimed] = false;
    FTCT_TRY(policy_decide(&round->settings->policy, round->scheme, round->lost, &round->decision));
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++)
        round->due[grid] = round->rewind[grid] =
            round->outcomes[grid].failed && (!round->lost[grid] || round->decision.resubmit[grid]);
    *action = attempt_or_end(round);
    return FTCT_OK;
}
