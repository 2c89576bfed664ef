#include "src/runtime/round.h"

#include <inttypes.h>
#include <string.h>

#include "src/base/base.h"
#include "src/runtime/run.h"
#include "src/runtime/salvage.h"

/* The tally holds these flags, then these figures for each grid, then each slab's seconds. */
enum { FLAG_STOP, FLAG_CHECKPOINT, FLAG_COUNT };
enum { GRID_FAILED, GRID_FAILURES, GRID_CAUSE, GRID_FIGURE_COUNT };

static size_t tally_length(const ftct_run *run)
{
    const Layout *layout = &run->plan.layout;
    return FLAG_COUNT + GRID_FIGURE_COUNT * layout->scheme->grid_count + layout->slab_count;
}

ftct_status round_create(const ftct_run *run, Round *round)
{
    const size_t grids = run->state.grid_count;
    FTCT_TRY(ALLOCATE(round->outcomes, grids));
    FTCT_TRY(ALLOCATE(round->lost, grids));
    FTCT_TRY(ALLOCATE(round->decision.resubmit, grids));
    FTCT_TRY(ALLOCATE(round->decision.coefficients, grids));
    FTCT_TRY(ALLOCATE(round->tally, tally_length(run)));
    round->slab_seconds = round->tally + FLAG_COUNT + GRID_FIGURE_COUNT * grids;
    return FTCT_OK;
}

void round_clear(Round *round)
{
    free(round->outcomes);
    free(round->lost);
    free(round->decision.resubmit);
    free(round->decision.coefficients);
    free(round->tally);
}

static void begin(ftct_run *run)
{
    const Problem *problem = &run->plan.problem;
    Round *round = &run->round;
    round->number = run->state.round + 1;
    round->first_step = problem_steps_before(problem, run->state.round, 0);
    round->last_step = problem_steps_before(problem, round->number, 0);
    round->stage = 0;
    round->decision.bound_factor = 1;
    for (size_t grid = 0; grid < run->state.grid_count; grid++) {
        round->outcomes[grid] = (Outcome){.due = true};
        round->lost[grid] = round->decision.resubmit[grid] = false;
        round->decision.coefficients[grid] = problem->scheme->coefficients[grid];
        if (run->chains.chains[grid])
            chain_begin_round(run->chains.chains[grid]);
    }
    run->chains.work = run->chains.work_done = 0;
    for (size_t slab = 0; slab < run->plan.layout.slab_count; slab++)
        if (run->chains.slabs[slab])
            run->chains.work +=
                run->plan.layout.slabs[slab].cost * (double)(round->last_step - round->first_step);
}

static void start_wave(ftct_run *run, int64_t last_step, bool may_retry)
{
    run->chains.may_retry = may_retry;
    for (size_t grid = 0; grid < run->state.grid_count; grid++)
        if (run->round.outcomes[grid].due && run->chains.chains[grid])
            chain_start(run->chains.chains[grid], last_step);
}

static void fill_tally(const ftct_run *run)
{
    const Round *round = &run->round;
    memset(round->tally, 0, tally_length(run) * sizeof *round->tally);
    round->tally[FLAG_STOP] = atomic_load(&run->stop_asked);
    round->tally[FLAG_CHECKPOINT] = checkpoint_is_due(run);
    for (size_t grid = 0; grid < run->state.grid_count; grid++) {
        const Chain *chain = run->chains.chains[grid];
        if (!chain)
            continue;
        double *figures = round->tally + FLAG_COUNT + GRID_FIGURE_COUNT * grid;
        figures[GRID_FAILED] = atomic_load(&chain->failed);
        figures[GRID_FAILURES] = chain->failures;
        figures[GRID_CAUSE] = chain->has_cause ? chain->cause : 0;
        for (const Slab *slab = chain_first_slab(chain); slab; slab = chain_next_slab(slab))
            round->slab_seconds[slab->number] = slab->seconds / run->crew.cpu_workers;
    }
}

typedef struct {
    bool any_failed, newly_lost;
} News;

static News read_tally(ftct_run *run)
{
    Round *round = &run->round;
    News news = {0};
    for (size_t grid = 0; grid < run->state.grid_count; grid++) {
        const double *figures = round->tally + FLAG_COUNT + GRID_FIGURE_COUNT * grid;
        Outcome *outcome = &round->outcomes[grid];
        if (outcome->failures == 0) {
            outcome->cause = (FaultCause)figures[GRID_CAUSE];
            outcome->stage = round->stage;
        }
        outcome->failures = (int)figures[GRID_FAILURES];
        outcome->failed = figures[GRID_FAILED] > 0;
        news.any_failed |= outcome->failed;
        news.newly_lost |= outcome->failed && !round->lost[grid];
        round->lost[grid] |= outcome->failed;

        /* Slabs of a failed grid on other ranks may not have heard of it. */
        Chain *chain = run->chains.chains[grid];
        if (chain && outcome->failed) {
            chain->failures = outcome->failures;
            chain->doomed_step = -1;
            atomic_store(&chain->failed, true);
            chain_release(chain);
        }
    }
    return news;
}

/* The last combination's checkpoint is written while the workers are busy with this wave. */
static ftct_status run_wave(ftct_run *run, int64_t last_step, bool may_retry, News *news)
{
    start_wave(run, last_step, may_retry);
    const ftct_status saved = checkpoint_save_pending(run);
    if (saved != FTCT_OK)
        atomic_store(&run->chains.halted, true);
    FTCT_TRY(run_settle(run));
    FTCT_TRY(saved);

    fill_tally(run);
    FTCT_TRY(group_merge(&run->group, FTCT_OK, MERGE_MAX, run->round.tally, tally_length(run)));
    if (run->round.tally[FLAG_STOP] > 0)
        return checkpoint_stop(run);
    *news = read_tally(run);
    return FTCT_OK;
}

static void make_due(ftct_run *run, size_t grid, bool from_the_start)
{
    run->round.outcomes[grid].due = true;
    if (from_the_start && run->chains.chains[grid])
        chain_rewind(run->chains.chains[grid]);
}

/* The ranks that hold the grid know why it failed, so they speak. */
static ftct_status check_tries(ftct_run *run, size_t grid)
{
    const Problem *problem = &run->plan.problem;
    const Outcome *outcome = &run->round.outcomes[grid];
    if (!outcome->failed || outcome->failures < problem->settings.max_tries)
        return FTCT_OK;
    const Chain *chain = run->chains.chains[grid];
    ftct_status status = FTCT_OK;
    if (chain && chain->has_cause)
        status = ftct_fail(FTCT_RUNTIME_ERROR,
                           "grid %s failed %d times in round %" PRId64 " (last: %s); mend the "
                           "cause, combine more often, or raise --max-tries",
                           level_text(problem->scheme->grids[grid], problem->scheme->dim).text,
                           outcome->failures, run->round.number, chain->reason);
    return group_agree(&run->group, status);
}

static ftct_status restart(ftct_run *run)
{
    for (size_t grid = 0; grid < run->state.grid_count; grid++) {
        FTCT_TRY(check_tries(run, grid));
        make_due(run, grid, true);
    }
    run->round.stage = 0;
    return FTCT_OK;
}

/* Every rank finds the same decision by itself. */
static ftct_status resubmit_or_remove(ftct_run *run, bool newly_lost, bool *any_due)
{
    const Problem *problem = &run->plan.problem;
    Round *round = &run->round;
    if (newly_lost)
        FTCT_TRY(group_agree(&run->group, policy_decide(&problem->settings.policy, problem->scheme,
                                                        round->lost, &round->decision)));
    *any_due = false;
    for (size_t grid = 0; grid < run->state.grid_count; grid++) {
        round->outcomes[grid].due = false;
        if (round->outcomes[grid].failed && round->decision.resubmit[grid]) {
            FTCT_TRY(check_tries(run, grid));
            make_due(run, grid, true);
            *any_due = true;
        }
    }
    return FTCT_OK;
}

/* After a failure, the rest of a round goes without partial combinations. */
static ftct_status recover(ftct_run *run, News news, bool survivors_have_finished)
{
    for (bool any_due = true;; survivors_have_finished = true) {
        FTCT_TRY(resubmit_or_remove(run, news.newly_lost, &any_due));
        if (survivors_have_finished && !any_due)
            return FTCT_OK;
        for (size_t grid = 0; !survivors_have_finished && grid < run->state.grid_count; grid++)
            if (!run->round.outcomes[grid].failed)
                make_due(run, grid, false);
        FTCT_TRY(run_wave(run, run->round.last_step, true, &news));
    }
}

static ftct_status advance_all(ftct_run *run)
{
    const Problem *problem = &run->plan.problem;
    const int partials = problem->settings.partial_combinations;
    const bool restarts = problem->settings.policy.recovery == RECOVERY_RESTART;
    Round *round = &run->round;
    for (;;) {
        const bool last_stage = round->stage == partials;
        News news = {0};
        FTCT_TRY(run_wave(run, problem_steps_before(problem, run->state.round, round->stage + 1),
                          last_stage && !restarts, &news));
        if (news.any_failed && !restarts)
            return recover(run, news, last_stage);
        if (news.any_failed) {
            FTCT_TRY(restart(run));
        } else if (last_stage) {
            return FTCT_OK;
        } else {
            FTCT_TRY(combine_partially(run));
            round->stage++;
        }
    }
}

ftct_status round_run(ftct_run *run)
{
    begin(run);
    FTCT_TRY(salvage_begin_round(run));
    FTCT_TRY(advance_all(run));
    FTCT_TRY(combine_fully(run));
    FTCT_TRY(checkpoint_after_combination(run, run->round.tally[FLAG_CHECKPOINT] > 0));
    salvage_end_round(run);
    return FTCT_OK;
}
