#include "src/runtime/grids/local_grid.h"

#include "src/base/base.h"

static ftct_grid view_on(const LocalGrid *grid, const SlabShape *shape)
{
    ftct_grid view = view_of(&grid->context->distribution.problem->settings.domain, shape);
    if (grid->group)
        view_join_group(&view, grid->group->member, grid->group->size,
                        MPI_Comm_c2f(grid->group->solver));
    return view;
}

ftct_status slab_create(LocalGrid *grid, size_t number, Slab **slab)
{
    const Distribution *distribution = &grid->context->distribution;
    const SlabShape *shape = &distribution->layout->slabs[number].shape;
    FTCT_TRY(ALLOCATE(*slab, 1));
    Slab *made = *slab;
    *made = (Slab){.grid = grid, .number = number, .view = view_on(grid, shape)};
    const LevelText level = level_text(shape->level, shape->dim);
    if (slab_is_cut(shape) && !grid->group)
        (void)snprintf(made->label, sizeof made->label, "%s slab %zu", level.text,
                       number - distribution->layout->first_slab[grid->index]);
    else
        (void)snprintf(made->label, sizeof made->label, "%s", level.text);

    FTCT_TRY(data_create(&made->data, slab_capacity(shape)));
    return mailboxes_create(&made->mail, &made->data, shape);
}

ftct_status slab_create_empty(LocalGrid *grid, Slab **slab)
{
    const Distribution *distribution = &grid->context->distribution;
    const SlabShape shape = problem_grid_shape(distribution->problem, grid->index);
    FTCT_TRY(ALLOCATE(*slab, 1));
    Slab *made = *slab;
    *made = (Slab){.grid = grid,
                   .number = distribution->layout->first_slab[grid->index],
                   .view = view_on(grid, &shape),
                   .is_empty = true};
    made->view.stored = made->view.owned =
        distribution->groups->grids[grid->index].boxes[grid->group->member];
    (void)snprintf(made->label, sizeof made->label, "%s", level_text(shape.level, shape.dim).text);
    return data_create(&made->data, 1);
}

void slab_free(Slab *slab)
{
    if (!slab)
        return;
    mailboxes_destroy(&slab->mail);
    data_destroy(&slab->data);
    free(slab);
}

ftct_grid *slab_view(Slab *slab, double *values, Workspace *workspace)
{
    slab->view.values = values;
    slab->view.workspace = workspace;
    return &slab->view;
}

TaskOptions slab_task_options(const Slab *slab, int priority)
{
    const LocalGrid *grid = slab->grid;
    GridContext *context = grid->context;
    return (TaskOptions){.latch = grid->spans_ranks ? &context->linked : &context->alone,
                         .priority = priority,
                         .label = slab->label,
                         .grid = grid->index + 1,
                         .round = context->round.number,
                         .attempt = grid->chain.attempt};
}

Slab *local_grid_slab(const LocalGrid *grid, size_t number)
{
    Slab *slab = grid->slabs;
    while (slab && slab->number != number)
        slab = slab->next;
    return slab;
}

ftct_status local_grid_fail(LocalGrid *grid, FaultCause cause, const char *reason)
{
    Graph *graph = grid->context->platform->graph;
    graph_lock(graph);
    if (!grid->has_cause)
        grid->cause = cause;
    grid->has_cause = true;
    (void)snprintf(grid->reason, sizeof grid->reason, "%s", reason);
    graph_unlock(graph);
    atomic_store(&grid->failed, true);
    return FTCT_GRID_FAILED;
}
