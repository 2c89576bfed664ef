/* The end of a round: its record, the combination, and the slabs that move with it. */
#include <string.h>

#include "src/base/base.h"
#include "src/runtime/run.h"

static ftct_status record_faults(ftct_run *run)
{
    Metadata *state = &run->state;
    const Round *round = &run->round;
    for (size_t grid = 0; grid < state->grid_count; grid++) {
        const Outcome *outcome = &round->outcomes[grid];
        if (outcome->failures == 0)
            continue;
        FTCT_TRY(RESERVE(state->faults, run->fault_capacity, state->fault_count + 1));
        state->faults[state->fault_count++] = (Fault){.round = round->number,
                                                      .stage = outcome->stage,
                                                      .level = state->grids[grid],
                                                      .cause = outcome->cause,
                                                      .failures = outcome->failures,
                                                      .dropped = outcome->failed};
    }
    return FTCT_OK;
}

/* The grids' initial masses differ a little, so it takes the coefficients that were really used. */
static ftct_status record_initial_mass(ftct_run *run)
{
    double mass = 0;
    for (size_t number = 0; number < run->plan.layout.slab_count; number++) {
        const Slab *slab = run->chains.slabs[number];
        if (slab && run->state.coefficients[slab->chain->grid] != 0)
            mass += run->state.coefficients[slab->chain->grid] * slab->initial_mass;
    }
    FTCT_TRY(group_merge(&run->group, FTCT_OK, MERGE_SUM, &mass, 1));
    run->state.mass_initial = mass;
    return FTCT_OK;
}

static ftct_status record_round(ftct_run *run)
{
    Metadata *state = &run->state;
    const Round *round = &run->round;
    memcpy(state->coefficients, round->decision.coefficients,
           state->grid_count * sizeof *state->coefficients);
    state->bound_factor = MAX(state->bound_factor, round->decision.bound_factor);
    state->round = round->number;
    state->time = problem_time_at(&run->plan.problem, round->last_step);

    /* A failure here is heard at the next agreement. */
    const ftct_status status = record_faults(run);
    if (status != FTCT_OK)
        graph_fail(run->graph, status);
    return round->number == 1 ? record_initial_mass(run) : FTCT_OK;
}

/* The old solution is no longer needed, so it makes room for the new. */
static ftct_status rebuild_store(ftct_run *run, const int *takers)
{
    store_free(run->store);
    return group_agree(&run->group, store_create(run, takers, false, &run->store));
}

/* A slab moves by being summed on its old rank and sampled on its new one. */
static ftct_status move_slabs(ftct_run *run, const int *takers)
{
    FTCT_TRY(run_settle(run));
    store_free(run->partial_store);
    run->partial_store = NULL;
    memcpy(run->owners, takers, run->plan.layout.slab_count * sizeof *takers);
    return group_agree(&run->group, chains_hold(run));
}

ftct_status combine_fully(ftct_run *run)
{
    FTCT_TRY(record_round(run));
    const int *takers = NULL;
    FTCT_TRY(balance_review(run, &takers));
    if (takers || run->store->transitional)
        FTCT_TRY(rebuild_store(run, takers ? takers : run->owners));
    store_combine(run, run->store, run->state.coefficients, run->state.compression);
    chains_set_form(run, FORM_NOTHING);
    return takers ? move_slabs(run, takers) : FTCT_OK;
}

ftct_status combine_partially(ftct_run *run)
{
    if (!run->partial_store)
        FTCT_TRY(
            group_agree(&run->group, store_create(run, run->owners, true, &run->partial_store)));
    store_combine(run, run->partial_store, run->plan.problem.scheme->coefficients,
                  run->state.compression);
    chains_set_form(run, FORM_PIECES_AND_PARTIAL);
    return FTCT_OK;
}
