#include "src/runtime/combination.h"

#include <string.h>

#include "src/base/base.h"
#include "src/runtime/combine/reduction.h"
#include "src/runtime/run.h"

static ftct_status record_faults(const RoundState *round, Metadata *state)
{
    for (size_t grid = 0; grid < state->grid_count; grid++) {
        const GridOutcome *outcome = &round->outcomes[grid];
        if (outcome->failures > 0)
            FTCT_TRY(metadata_add_fault(state, (Fault){.round = state->round,
                                                       .stage = outcome->stage,
                                                       .level = state->grids[grid],
                                                       .cause = outcome->cause,
                                                       .failures = outcome->failures,
                                                       .dropped = outcome->failed}));
        const Suspicion *suspicion = &round->suspects.suspicions[grid];
        if (suspicion->corruptions > 0)
            FTCT_TRY(metadata_add_fault(state, (Fault){.round = state->round,
                                                       .stage = suspicion->first_stage,
                                                       .level = state->grids[grid],
                                                       .cause = FAULT_CORRUPT,
                                                       .failures = suspicion->corruptions}));
    }
    return FTCT_OK;
}

static void record_suspects(const SuspectCounts *in_round, SuspectCounts *in_run)
{
    if (in_run->repeated == 0)
        in_run->first_repeated = in_round->first_repeated;
    in_run->suspected += in_round->suspected;
    in_run->repeated += in_round->repeated;
}

/* The grids' initial masses differ a little, so it takes the coefficients that were really used. */
static ftct_status record_initial_mass(const LocalGrids *grids, Metadata *state)
{
    state->mass_initial = 0;
    FOR_EACH_SLAB (slab, grids)
        if (state->coefficients[slab->grid->index] != 0)
            state->mass_initial += state->coefficients[slab->grid->index] * slab->initial_mass;
    return comm_allreduce(&grids->context.platform->comm, FTCT_OK, ALLREDUCE_SUM,
                          &state->mass_initial, 1);
}

static ftct_status record_round(ftct_run *run)
{
    Metadata *state = &run->state;
    const Decision *decision = &run->round.decision;
    memcpy(state->coefficients, decision->coefficients,
           state->grid_count * sizeof *state->coefficients);
    state->bound_factor = MAX(state->bound_factor, decision->bound_factor);
    state->round++;
    state->time = run->grids.context.round.end_time;
    record_suspects(&run->round.suspects.in_round, &state->suspects);

    /* A failure here is heard at the next agreement. */
    const ftct_status status = record_faults(&run->round, state);
    if (status != FTCT_OK)
        graph_fail(run->platform.graph, status);
    return state->round == 1 ? record_initial_mass(&run->grids, state) : FTCT_OK;
}

static ftct_status review_balance(ftct_run *run, const int **new_owners)
{
    const int64_t rounds_left = ftct_run_rounds_left(run);
    run->statistics.imbalance =
        balance_record(&run->balance, run->status.slab_seconds, run->round.repeated);
    if (!balance_is_due(&run->balance, rounds_left))
        return FTCT_OK;
    return comm_agree(&run->platform.comm, balance_review(&run->balance, rounds_left, new_owners));
}

/* The old solution is no longer needed, so it makes room for the new. */
static ftct_status renew(ftct_run *run, CombinedRequest request, Combined **combined)
{
    combined_free(*combined);
    request.compression = run->state.compression;
    return comm_agree(&run->platform.comm, combined_create(&run->grids, request, combined));
}

/* A slab moves by being summed on its old rank and sampled on its new one. */
static ftct_status move_slabs(ftct_run *run, const int *new_owners)
{
    Communicator *comm = &run->platform.comm;
    FTCT_TRY(comm_settle(comm));
    combined_free(run->partial);
    run->partial = NULL;
    for (size_t slab = 0; slab < run->plan.layout.slab_count; slab++) {
        run->statistics.slabs_moved += new_owners[slab] != run->plan.owners[slab];
        run->plan.owners[slab] = new_owners[slab];
    }
    ftct_status status = balance_loan_room(&run->balance, comm->rank, &run->borrowing.room);
    if (status == FTCT_OK)
        status = local_grids_redistribute(&run->grids, run->grids.context.distribution);
    return comm_agree(comm, status);
}

ftct_status combine_fully(ftct_run *run)
{
    const int *new_owners = NULL;
    FTCT_TRY(record_round(run));
    FTCT_TRY(review_balance(run, &new_owners));
    if (new_owners || run->combined->transitional)
        FTCT_TRY(renew(run, (CombinedRequest){.new_owners = new_owners}, &run->combined));
    reduction_submit(run->combined, run->state.coefficients, run->state.round);
    local_grids_take_from(&run->grids, run->combined->pieces, false);
    return new_owners ? move_slabs(run, new_owners) : FTCT_OK;
}

ftct_status combine_partially(ftct_run *run)
{
    if (!run->partial)
        FTCT_TRY(renew(run, (CombinedRequest){.partial = true}, &run->partial));
    reduction_submit(run->partial, run->plan.problem.scheme->coefficients, run->state.round + 1);
    local_grids_take_from(&run->grids, run->partial->pieces, true);
    return FTCT_OK;
}
