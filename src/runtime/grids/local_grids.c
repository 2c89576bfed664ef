#include "src/runtime/grids/local_grids.h"

#include "src/base/base.h"
#include "src/runtime/grids/chain.h"
#include "src/runtime/grids/solver_calls.h"
#include "src/runtime/grids/turn.h"

static bool is_owned(const GridContext *context, size_t slab)
{
    return context->distribution.owners[slab] == context->platform->comm.rank;
}

static void drop_slabs(LocalGrid *grid, bool all)
{
    for (Slab **place = &grid->slabs; *place;) {
        Slab *slab = *place;
        if (!all && is_owned(grid->context, slab->number)) {
            place = &slab->next;
            continue;
        }
        *place = slab->next;
        solver_call_release_now(slab);
        slab_free(slab);
    }
}

static ftct_status take_slabs(LocalGrid *grid, size_t first, size_t end)
{
    Slab **place = &grid->slabs;
    for (size_t number = first; number < end; number++) {
        if (!is_owned(grid->context, number))
            continue;
        if (!*place || (*place)->number != number) {
            Slab *slab = NULL;
            const ftct_status status = slab_create(grid, number, &slab);
            if (status != FTCT_OK) {
                slab_free(slab);
                return status;
            }
            slab->next = *place;
            *place = slab;
            atomic_store(&grid->finished, false);
        }
        place = &(*place)->next;
    }
    return FTCT_OK;
}

static GroupComm *group_of(const GridContext *context, size_t index)
{
    const Groups *groups = context->distribution.groups;
    return groups && groups_member(groups, index, context->platform->comm.rank) >= 0
               ? &context->platform->groups[groups->grids[index].doublings]
               : NULL;
}

static ftct_status hold_grid(LocalGrids *grids, size_t index)
{
    const Layout *layout = grids->context.distribution.layout;
    const size_t first = layout->first_slab[index], end = layout->first_slab[index + 1];
    size_t owned = 0;
    for (size_t number = first; number < end; number++)
        owned += is_owned(&grids->context, number);

    LocalGrid **grid = &grids->by_index[index];
    GroupComm *group = group_of(&grids->context, index);
    if (owned == 0 && !group) {
        free(*grid);
        *grid = NULL;
        return FTCT_OK;
    }
    if (!*grid) {
        FTCT_TRY(ALLOCATE(*grid, 1));
        **grid = (LocalGrid){
            .context = &grids->context, .index = index, .group = group, .chain.attempt = 1};
    }
    (*grid)->place = grids->count;
    (*grid)->spans_ranks = group ? group->size > 1 : owned < end - first;
    grids->held[grids->count++] = *grid;
    return owned > 0 ? take_slabs(*grid, first, end) : slab_create_empty(*grid, &(*grid)->slabs);
}

ftct_status local_grids_redistribute(LocalGrids *grids, Distribution distribution)
{
    grids->context.distribution = distribution;
    /* All that leaves goes first, to make room for what comes. */
    for (size_t i = 0; i < grids->count; i++)
        drop_slabs(grids->held[i], false);
    grids->count = 0;
    for (size_t index = 0; index < distribution.problem->scheme->grid_count; index++)
        FTCT_TRY(hold_grid(grids, index));
    return FTCT_OK;
}

ftct_status local_grids_create(Platform *platform, Distribution distribution, LocalGrids *grids)
{
    const Settings *settings = &distribution.problem->settings;
    GridContext *context = &grids->context;
    context->platform = platform;
    context->distribution = distribution;
    context->alone = context->linked = (Latch){.graph = platform->graph};
    context->faults = fault_process_start(settings->faults, settings->seed, platform->comm.rank);
    FTCT_TRY(slow_calls_create(distribution.problem->solver->name, settings->domain.dim,
                               platform->workers.count, &context->call_times));
    FTCT_TRY(ALLOCATE(context->counts.workers, (size_t)platform->workers.count));
    context->counts.worker_count = platform->workers.count;
    FTCT_TRY(ALLOCATE(grids->held, distribution.problem->scheme->grid_count));
    FTCT_TRY(ALLOCATE(grids->by_index, distribution.problem->scheme->grid_count));
    return local_grids_redistribute(grids, distribution);
}

void local_grids_clear(LocalGrids *grids)
{
    const Problem *problem = grids->context.distribution.problem;
    for (size_t index = 0; grids->by_index && index < problem->scheme->grid_count; index++) {
        if (grids->by_index[index])
            drop_slabs(grids->by_index[index], true);
        free(grids->by_index[index]);
    }
    free(grids->by_index);
    free(grids->held);
    free(grids->context.counts.workers);
    slow_calls_free(grids->context.call_times);
}

static Slab *first_slab_from(const LocalGrids *grids, size_t place)
{
    while (place < grids->count && grids->held[place]->slabs->is_empty)
        place++;
    return place < grids->count ? grids->held[place]->slabs : NULL;
}

Slab *local_grids_first_slab(const LocalGrids *grids)
{
    return first_slab_from(grids, 0);
}

Slab *local_grids_next_slab(const LocalGrids *grids, const Slab *slab)
{
    return slab->next ? slab->next : first_slab_from(grids, slab->grid->place + 1);
}

/* A batch is short beside any round in which the balance among workers matters, and long beside
 * the cost of a task. Before anything is measured, each worker is still left many batches. */
static double batch_share(const LocalGrid *grid, double own_cost)
{
    const double batch_seconds = 2e-4, batches_a_worker = 32, most_calls = 64;
    const int64_t most_values = 4096;
    const Slab *slab = grid->slabs;
    const GridContext *context = grid->context;
    if (grid->group || slab_is_cut(&slab->view.shape) || slab->data.length > most_values)
        return 0;
    const double cost = context->distribution.layout->slabs[slab->number].cost;
    const double share = slab->seconds > 0 ? slab->seconds / batch_seconds
                                           : cost / own_cost * batches_a_worker *
                                                 context->platform->workers.cpu_count;
    return share < 0.5 ? MAX(share, 1 / most_calls) : 0;
}

void local_grids_begin_round(LocalGrids *grids, RoundSteps round)
{
    GridContext *context = &grids->context;
    context->round = round;
    work_counts_begin_round(&context->counts);
    double cost = 0;
    FOR_EACH_SLAB (slab, grids)
        cost += context->distribution.layout->slabs[slab->number].cost;
    context->work = cost * (double)(round.last_step - round.first_step);
    for (size_t i = 0; i < grids->count; i++) {
        grids->held[i]->batch_share = batch_share(grids->held[i], cost);
        chain_begin_round(grids->held[i]);
    }
}

ftct_status local_grids_start(LocalGrids *grids, const bool *due, int64_t goal, bool may_retry)
{
    grids->context.may_retry = may_retry;
    FTCT_TRY(turns_begin(&grids->context));
    ftct_status status = FTCT_OK;
    task_batches_begin();
    for (size_t i = 0; i < grids->count && status == FTCT_OK; i++) {
        if (!due[grids->held[i]->index])
            continue;
        chain_start(grids->held[i], goal);
        status = turn_wait(grids->held[i]);
    }
    task_batches_end();
    return status;
}

void local_grids_take_from(LocalGrids *grids, const Gather *pieces, bool partial)
{
    *(partial ? &grids->context.partial : &grids->context.combined) = pieces;
    for (size_t i = 0; i < grids->count; i++)
        grids->held[i]->chain.form = partial ? FORM_PIECES_AND_PARTIAL : FORM_NOTHING;
}

double local_grids_progress(const LocalGrids *grids)
{
    const GridContext *context = &grids->context;
    const double done = work_counts_total(&context->counts, COUNT_ROUND_WORK);
    return context->work > 0 ? MIN(done / context->work, 1) : 0;
}
