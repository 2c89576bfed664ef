#include "src/runtime/grids/visit.h"

#include "codelets/slab_work.h"
#include "src/base/base.h"
#include "src/runtime/grids/chain.h"
#include "src/runtime/grids/own_result.h"
#include "src/runtime/grids/turn.h"

static ftct_status run_visit(void *context, double *values, Workspace *workspace)
{
    Slab *slab = context;
    const Visit *visit = &slab->grid->context->visit;
    slab_view(slab, values, workspace);
    return visit->see(visit->context, slab);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the type of a SlabWork
static ftct_status run_on_copy(void *context, double *pieces, Workspace *workspace)
{
    const Slab *slab = context;
    const size_t length = (size_t)slab->data.length;
    double *copy = array_allocate(length);
    if (!copy)
        return FTCT_NO_MEMORY;
    ftct_status status = own_result_copy(slab, pieces, workspace, copy);
    if (status == FTCT_OK)
        status = run_visit(context, copy, workspace);
    array_free(copy, length);
    return status;
}

/* Between rounds there is no attempt to repeat, so a grid that fails ends the run. */
static void fail_the_run(void *context, ftct_status status, double seconds)
{
    const Slab *slab = context;
    (void)seconds;
    if (status == FTCT_GRID_FAILED)
        graph_fail(slab->grid->context->platform->graph,
                   ftct_fail(FTCT_SOLVER_ERROR,
                             "grid %s failed between rounds, where nothing "
                             "can stand in for it; mend the solver",
                             slab->label));
}

TaskOptions visit_task_options(Slab *slab, int priority)
{
    TaskOptions options = slab_task_options(slab, priority);
    if (!slab->grid->group) /* no halos travel */
        options.latch = &slab->grid->context->alone;
    options.attempt = 1;
    options.done = fail_the_run;
    options.context = slab;
    return options;
}

static void submit_visit(LocalGrid *grid)
{
    const Visit *visit = &grid->context->visit;
    const bool own = visit->kind == VISIT_OWN_RESULTS;
    if (own && atomic_load(&grid->failed))
        return;
    for (Slab *slab = grid->slabs; slab; slab = slab->next) {
        TaskOptions options = visit_task_options(slab, 0);
        if (!own && grid->chain.form != FORM_VALUES)
            chain_restore_slab(slab, &options);
        options.priority = PRIORITY_BLOCK;
        if (visit->see && (!slab->is_empty || visit->kind != VISIT_VALUES))
            submit_slab_work(&options, TASK_MEASURE, &slab->data,
                             (SlabWork){own && !slab->is_empty ? run_on_copy : run_visit, slab,
                                        (double)slab->data.length});
    }
    if (!own)
        grid->chain.form = FORM_VALUES;
}

ftct_status visit_slabs(LocalGrids *grids, Visit visit)
{
    Communicator *comm = &grids->context.platform->comm;
    FTCT_TRY(comm_settle(comm));
    grids->context.visit = visit;
    for (size_t i = 0; i < grids->count; i++) {
        submit_visit(grids->held[i]);
        FTCT_TRY(turn_wait(grids->held[i]));
    }
    /* Also after a death: the tasks use the caller's context, and need no other rank. */
    while (!latch_wait(&grids->context.alone, 1))
        continue;
    return comm_agree(comm, FTCT_OK);
}

ftct_status visit_restore(LocalGrids *grids)
{
    return visit_slabs(grids, (Visit){.kind = VISIT_VALUES});
}
