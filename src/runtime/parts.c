#include "src/runtime/parts.h"

#include <string.h>

#include "src/base/base.h"

static ftct_status describe_problem(const Problem *problem, Metadata *state)
{
    const Settings *settings = &problem->settings;
    const ftct_scheme *scheme = problem->scheme;
    *state = (Metadata){.domain = settings->domain,
                        .basis = settings->basis,
                        .lmin = scheme->lmin,
                        .grid_count = scheme->grid_count,
                        .extrapolation = scheme->extrapolation,
                        .start_time = settings->start_time,
                        .end_time = problem->steps > 0 ? settings->end_time : settings->start_time,
                        .steps = problem->steps,
                        .combinations = settings->combinations,
                        .partial_combinations = settings->partial_combinations,
                        .compression = settings->compression,
                        .time = settings->start_time,
                        .bound_factor = 1};
    FTCT_TRY(ALLOCATE(state->grids, scheme->grid_count));
    FTCT_TRY(ALLOCATE(state->coefficients, scheme->grid_count));
    memcpy(state->grids, scheme->grids, scheme->grid_count * sizeof *state->grids);
    memcpy(state->coefficients, scheme->coefficients,
           scheme->grid_count * sizeof *state->coefficients);
    FTCT_TRY(format_text(&state->solver, "%s", problem->solver->name));
    if (settings->start)
        FTCT_TRY(format_text(&state->start, "%s", basename(settings->start)));
    return options_solver_parameters(problem->options, &state->parameters);
}

/* After a failure, the run can still be reported on. */
static ftct_status describe_anew(const Problem *problem, Metadata *state)
{
    Metadata fresh = {0};
    const ftct_status status = describe_problem(problem, &fresh);
    fresh.schemes_tried = state->schemes_tried;
    fresh.step_error = state->step_error;
    metadata_clear(status == FTCT_OK ? state : &fresh);
    if (status == FTCT_OK)
        *state = fresh;
    return status;
}

ftct_status parts_create(ftct_run *run, double headroom)
{
    const ftct_plan *plan = &run->plan;
    const Problem *problem = &plan->problem;
    const Distribution distribution = {problem, &plan->layout, plan->ranks, plan->owners,
                                       problem->solver->parallel ? &plan->groups : NULL};
    FTCT_TRY(describe_anew(problem, &run->state));
    FTCT_TRY(ALLOCATE(run->reading_coefficients, problem->scheme->grid_count));
    FTCT_TRY(round_state_create(problem->scheme, &problem->settings, &run->round));
    FTCT_TRY(status_vector_create(&plan->layout, &run->round.suspects, &run->status));
    FTCT_TRY(balance_create(plan, headroom, &run->balance));
    FTCT_TRY(local_grids_create(&run->platform, distribution, &run->grids));
    FTCT_TRY(borrowing_create(&run->platform.comm, &run->borrowing));
    FTCT_TRY(balance_loan_room(&run->balance, run->platform.comm.rank, &run->borrowing.room));
    if (problem->settings.start)
        run->grids.context.start = (SlabSource){start_file_fill, &run->start};
    return combined_create(&run->grids,
                           (CombinedRequest){.compression = problem->settings.compression},
                           &run->combined);
}

void parts_clear(ftct_run *run)
{
    combined_free(run->partial);
    combined_free(run->combined);
    borrowing_clear(&run->borrowing);
    local_grids_clear(&run->grids);
    estimate_clear(&run->estimate);
    series_clear(&run->recording.series);
    balance_clear(&run->balance);
    status_vector_clear(&run->status);
    round_state_clear(&run->round);
    free(run->reading_coefficients);

    run->partial = run->combined = NULL;
    run->borrowing = (Borrowing){0};
    run->grids = (LocalGrids){0};
    run->estimate = (Estimate){.state = &run->state};
    run->recording.series = (Series){0};
    run->recording.round = 0;
    run->balance = (Balance){0};
    run->status = (StatusVector){0};
    run->round = (RoundState){0};
    run->reading_coefficients = NULL;
}

/* Collective. `status` is this rank's so far. */
static ftct_status build_plan(ftct_run *run, ftct_status status, ftct_plan *plan, double *headroom)
{
    Platform *platform = &run->platform;
    RankPlan share = {0};
    if (status == FTCT_OK)
        status = plan_build(plan, platform->comm.size);
    if (status == FTCT_OK)
        status = plan_assess_rank(plan, platform->comm.rank, &share);
    double tightness =
        (share.held_bytes + platform->workers.count * share.scratch_bytes) / run->search.room;
    status = comm_allreduce(&platform->comm, status, ALLREDUCE_MAX, &tightness, 1);
    *headroom = 1 / tightness;
    return status;
}

ftct_status parts_headroom(ftct_run *run, ftct_scheme *scheme, double *headroom)
{
    ftct_plan plan = {.problem = run->plan.problem};
    plan.problem.scheme = scheme;
    const ftct_status status = build_plan(run, FTCT_OK, &plan, headroom);
    plan_unbuild(&plan);
    return status;
}

/* The first round closed the start file. */
static ftct_status create_again(ftct_run *run, double headroom)
{
    const Settings *settings = &run->plan.problem.settings;
    if (headroom < 1 && run->state.schemes_tried == 0 && run->statistics.started == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the checkpoint's scheme does not fit in memory; resume on more hosts");
    start_file_close(&run->start);
    if (settings->start)
        FTCT_TRY(start_file_open(settings->start, &settings->domain, &run->start));
    return parts_create(run, MAX(headroom, 1));
}

ftct_status parts_replace(ftct_run *run, ftct_status status, ftct_scheme *scheme,
                          int64_t least_steps)
{
    Communicator *comm = &run->platform.comm;
    if (status == FTCT_OK)
        status = comm_settle(comm);
    status = comm_agree(comm, status);
    if (status != FTCT_OK) {
        ftct_scheme_free(scheme);
        return status;
    }
    GridContext *context = &run->grids.context;
    const FaultProcess faults = context->faults;
    const int64_t borrowed = context->grids_borrowed;
    double counts[COUNT_KINDS];
    for (WorkCount kind = 0; kind < COUNT_KINDS; kind++)
        counts[kind] = work_counts_total(&context->counts, kind);

    parts_clear(run);
    plan_unbuild(&run->plan);
    double headroom = 0;
    FTCT_TRY(build_plan(run, problem_change_scheme(&run->plan.problem, scheme, least_steps),
                        &run->plan, &headroom));
    FTCT_TRY(comm_agree(comm, create_again(run, headroom)));

    context->faults = faults;
    context->grids_borrowed = borrowed;
    for (WorkCount kind = 0; kind < COUNT_KINDS; kind++)
        work_counts_add(&context->counts, 0, kind, counts[kind]);
    if (atomic_load(&run->stop_asked))
        atomic_store(&context->halted, true);
    run->statistics.steps_taken = 0;
    return FTCT_OK;
}
