#include "src/runtime/grids/chain.h"

#include <string.h>

#include "codelets/assert.h"
#include "codelets/hierarchise.h"
#include "codelets/sample.h"
#include "codelets/slab_work.h"
#include "src/base/base.h"
#include "src/plan/cuts.h"
#include "src/recovery/suspects.h"
#include "src/runtime/grids/bit_flips.h"
#include "src/runtime/grids/halo_exchange.h"
#include "src/runtime/grids/solver_calls.h"
#include "src/solvers/overflow.h"

static void proceed(LocalGrid *grid);

static void count_down(LocalGrid *grid)
{
    if (atomic_fetch_sub(&grid->unfinished, 1) == 1)
        proceed(grid);
}

static bool is_checked(const LocalGrid *grid)
{
    const Problem *problem = grid->context->distribution.problem;
    return suspects_are_sought(problem->scheme, problem->settings.check);
}

/* The worst flips make the solver overflow. Such a grid is a suspect once, and not yet a loss. */
static void found_not_finite(Slab *slab)
{
    LocalGrid *grid = slab->grid;
    if (atomic_load(&grid->overflowed) && grid->chain.attempt == 1)
        slab_peaks_overflow(&slab->peaks);
    else
        local_grid_fail(grid, FAULT_NOT_FINITE, "its values were not finite");
}

static void task_ended(void *context, ftct_status status, double seconds)
{
    Slab *slab = context;
    LocalGrid *grid = slab->grid;
    if (status == TASK_PASSED) { /* chain_resume counts it down */
        atomic_store(&grid->steps_left, 0);
        atomic_store(&grid->standing, STANDING_SET_ASIDE);
        return;
    }
    slab->seconds += seconds;
    if (grid->chain.phase != PHASE_BLOCK)
        slab->unexposed += seconds;
    if (status == FTCT_GRID_FAILED && grid->chain.phase == PHASE_HIERARCHISE)
        found_not_finite(slab);
    else if (status != FTCT_OK && status != FTCT_GRID_FAILED)
        atomic_store(&grid->context->halted, true);
    count_down(grid);
}

/* Nothing relies on these NaNs, but any mistaken use of a failed grid then shows in the result. */
static ftct_status poison(void *context, double *values, Workspace *workspace)
{
    const Slab *slab = context;
    (void)workspace;
    memset(values, 0xff, (size_t)slab->data.length * sizeof *values);
    return FTCT_OK;
}

/* It also stands in for the phases in which an empty slab has nothing to do. */
static void submit_discard(Slab *slab, const TaskOptions *options)
{
    submit_slab_work(options, TASK_DISCARD, &slab->data,
                     (SlabWork){poison, slab, (double)slab->data.length});
}

bool chain_take_claim(GridContext *context)
{
    int claims = atomic_load(&context->claims);
    while (claims > 0 && !atomic_compare_exchange_weak(&context->claims, &claims, claims - 1))
        continue;
    return claims > 0;
}

/* Deciding only now leaves the order of the grids to the scheduler, whichever it is. */
static ftct_status advance_unless_claimed(void *context, double *values, Workspace *workspace)
{
    LocalGrid *grid = ((Slab *)context)->grid;
    if (atomic_exchange(&grid->standing, STANDING_KEPT) == STANDING_FOR_LOAN &&
        chain_take_claim(grid->context))
        return TASK_PASSED;
    const ftct_status status = solver_call_advance(context, values, workspace);
    if (is_checked(grid) && overflow_has_occurred(workspace->threads))
        atomic_store(&grid->overflowed, true);
    return status;
}

static ftct_status show_to_watch(void *context, const double *values)
{
    const Slab *slab = context;
    const Moment moment = slab->grid->chain.phase == PHASE_HIERARCHISE ? MOMENT_END : MOMENT_START;
    const SlabWatch *watch = &slab->grid->context->watches[moment];
    return watch->see ? watch->see(watch->context, slab, moment, values) : FTCT_OK;
}

static Glance glance_if(bool is_watched, Slab *slab)
{
    return (Glance){is_watched && !slab->grid->chain.borrowed ? show_to_watch : NULL, slab};
}

void chain_restore_slab(Slab *slab, const TaskOptions *options)
{
    const GridContext *context = slab->grid->context;
    const Form form = slab->grid->chain.form;
    ASSERT(form != FORM_VALUES && (form != FORM_PIECES_AND_PARTIAL || context->partial));
    if (form == FORM_NOTHING && !context->combined) {
        submit_slab_work(options, TASK_FILL, &slab->data,
                         (SlabWork){solver_call_fill, slab, (double)slab->data.length});
        return;
    }
    if (slab->is_empty) {
        submit_discard(slab, options);
        return;
    }
    const Gather *pieces = form == FORM_NOTHING ? context->combined : context->partial;
    submit_sample(
        options, &slab->data, &slab->view.shape, context->distribution.problem->settings.basis,
        form == FORM_PIECES ? NULL : &pieces[slab->number], glance_if(form == FORM_NOTHING, slab));
}

static void submit_task(Slab *slab)
{
    const ChainState *chain = &slab->grid->chain;
    const Distribution *distribution = &slab->grid->context->distribution;
    const Problem *problem = distribution->problem;
    TaskOptions options = slab_task_options(slab, PRIORITY_HIERARCHISE);
    options.batch_share = slab->grid->batch_share;
    options.done = task_ended;
    options.context = slab;
    if (chain->phase == PHASE_RESTORE) {
        options.priority = chain->borrowed
                               ? PRIORITY_BLOCK
                               : level_sum(slab->view.shape.level) - problem->scheme->top;
        chain_restore_slab(slab, &options);
    } else if (chain->phase == PHASE_BLOCK) {
        const double cost = distribution->layout->slabs[slab->number].cost;
        options.priority = PRIORITY_BLOCK;
        submit_slab_work(
            &options, TASK_BLOCK, &slab->data,
            (SlabWork){advance_unless_claimed, slab, cost * (double)chain->block_steps});
    } else if (chain->phase == PHASE_HIERARCHISE && !slab->is_empty) {
        submit_hierarchise(&options, &slab->data, &slab->view.shape, problem->settings.basis,
                           is_checked(slab->grid) ? &slab->peaks : NULL,
                           glance_if(chain->step == slab->grid->context->round.last_step, slab));
    } else {
        submit_discard(slab, &options);
    }
}

static void submit_phase(LocalGrid *grid)
{
    ASSERT(grid->chain.phase != PHASE_IDLE && atomic_load(&grid->unfinished) == 0);
    atomic_store(&grid->unfinished, 1); /* so that the phase cannot end before all is submitted */
    if (grid->chain.phase == PHASE_BLOCK)
        halo_exchange_submit(grid);
    for (Slab *slab = grid->slabs; slab; slab = slab->next) {
        atomic_fetch_add(&grid->unfinished, 1);
        submit_task(slab);
    }
    count_down(grid);
}

/* The ranks of a parallel solver must all find the same, so they go by its first slab. */
static int64_t longest_block(const LocalGrid *grid)
{
    const Problem *problem = grid->context->distribution.problem;
    if (!grid->group)
        return cuts_block_steps(problem, &grid->slabs->view.shape);
    const Layout *layout = grid->context->distribution.layout;
    return cuts_block_steps(problem, &layout->slabs[layout->first_slab[grid->index]].shape);
}

static ChainConditions conditions_of(const LocalGrid *grid)
{
    return (ChainConditions){.failed = atomic_load(&grid->failed),
                             .halted = atomic_load(&grid->context->halted),
                             .in_lock_step = grid->spans_ranks,
                             .longest_block = longest_block(grid)};
}

static bool retries_at_once(const LocalGrid *grid)
{
    const GridContext *context = grid->context;
    const Problem *problem = context->distribution.problem;
    return context->may_retry && !grid->spans_ranks && !atomic_load(&context->halted) &&
           grid->chain.failures < problem->settings.max_tries &&
           policy_resubmits_at_once(&problem->settings.policy, problem->scheme, grid->index);
}

/* False if there is no phase to submit. */
static bool enter(LocalGrid *grid, Phase phase)
{
    const ChainState *chain = &grid->chain;
    const bool steps_on = phase == PHASE_RESTORE || phase == PHASE_BLOCK;
    atomic_store(&grid->steps_left, steps_on ? chain->goal - chain->step : 0);
    if (!steps_on)
        atomic_store(&grid->standing, chain->borrowed ? STANDING_SET_ASIDE : STANDING_KEPT);
    if (phase != PHASE_IDLE)
        submit_phase(grid);
    return phase != PHASE_IDLE;
}

static void proceed(LocalGrid *grid)
{
    ChainState *chain = &grid->chain;
    const Phase ended = chain->phase;
    if (enter(grid, chain_state_proceed(chain, conditions_of(grid))))
        return;
    if (ended == PHASE_HIERARCHISE) {
        atomic_store(&grid->finished, chain->step == grid->context->round.last_step);
    } else if (ended == PHASE_DISCARD && retries_at_once(grid)) {
        chain_rewind(grid);
        chain_start(grid, chain->goal);
    }
}

void chain_start(LocalGrid *grid, int64_t goal)
{
    atomic_store(&grid->finished, false);
    const Phase first = chain_state_start(&grid->chain, goal, conditions_of(grid));
    const bool whole = !grid->spans_ranks && !grid->slabs->next;
    if (whole && chain_state_may_lend(&grid->chain))
        atomic_store(&grid->standing, STANDING_UNSTARTED);
    (void)enter(grid, first);
}

void chain_resume(LocalGrid *grid, bool advanced)
{
    grid->chain.block_steps = advanced ? grid->chain.goal - grid->chain.step : 0;
    count_down(grid);
}

static void release_slabs(const LocalGrid *grid)
{
    for (Slab *slab = grid->slabs; slab; slab = slab->next)
        solver_call_release(slab);
}

void chain_rewind(LocalGrid *grid)
{
    release_slabs(grid);
    chain_state_rewind(&grid->chain, grid->context->round.first_step);
    atomic_store(&grid->failed, false);
    atomic_store(&grid->finished, false);
}

void chain_hear_failure(LocalGrid *grid, int failures)
{
    ASSERT(grid->chain.phase == PHASE_IDLE && failures >= grid->chain.failures);
    grid->chain.failures = failures;
    grid->chain.doomed_step = NEVER;
    atomic_store(&grid->failed, true);
    release_slabs(grid);
}

static int64_t doomed_step_of(const LocalGrid *grid)
{
    const Problem *problem = grid->context->distribution.problem;
    int64_t step = NEVER;
    for (size_t i = 0; i < problem->settings.loss_count; i++) {
        const PlannedLoss *loss = &problem->settings.losses[i];
        if (loss->round == grid->context->round.number &&
            level_equal(loss->level, problem->scheme->grids[grid->index]))
            step = round_steps_before_stage(&grid->context->round, loss->stage);
    }
    return step;
}

void chain_begin_round(LocalGrid *grid)
{
    chain_state_begin_round(&grid->chain, grid->context->round.first_step, doomed_step_of(grid));
    grid->chain.flip_step = bit_flips_step(grid);
    atomic_store(&grid->failed, false);
    atomic_store(&grid->finished, false);
    atomic_store(&grid->overflowed, false);
    grid->has_cause = false;
    for (Slab *slab = grid->slabs; slab; slab = slab->next)
        slab->seconds = 0;
}
