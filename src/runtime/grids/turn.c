#include "src/runtime/grids/turn.h"

#include "src/base/base.h"

/* How long the ranks of a grid may take to meet: a few seconds, and some of the longest calls. */
static double patience(const GridContext *context)
{
    return 5 + 3 * atomic_load(&context->longest_call);
}

ftct_status turns_begin(const GridContext *context)
{
    return context->distribution.problem->solver->parallel ? comm_settle(&context->platform->comm)
                                                           : FTCT_OK;
}

/* Its ranks may all be alive, and yet one of them be stuck with a dead one on a larger grid. */
static bool is_stuck(const LocalGrid *grid)
{
    return group_comm_has_dead_member(grid->group) ||
           (atomic_load(&grid->group->voting) && graph_quiet_seconds() > patience(grid->context));
}

ftct_status turn_wait(const LocalGrid *grid)
{
    Platform *platform = grid->context->platform;
    for (bool ended = !grid->group; !ended;) {
        ended = comm_wait_a_moment(&platform->comm, &platform->graph->everything);
        if (atomic_load(&platform->comm.abandoned))
            return comm_check(&platform->comm);
        const ftct_status alive = comm_check(&platform->comm);
        if (alive != FTCT_OK && !ended && is_stuck(grid))
            return alive;
    }
    return FTCT_OK;
}

ftct_status turn_vote(LocalGrid *grid, bool *calls)
{
    enum { FAILED = 1, HALTED = 2 };
    GridContext *context = grid->context;
    int bits = FAILED * atomic_load(&grid->failed) | HALTED * atomic_load(&context->halted);
    if (grid->group && !atomic_load(&context->platform->comm.abandoned))
        FTCT_TRY(group_comm_vote(grid->group, &bits));
    *calls = bits == 0;
    if (bits & FAILED)
        atomic_store(&grid->failed, true);
    if (bits & HALTED)
        atomic_store(&context->halted, true);
    return FTCT_OK;
}

ftct_status turn_agree(LocalGrid *grid, ftct_status status, double seconds)
{
    GridContext *context = grid->context;
    if (!grid->group)
        return status;
    if (seconds > atomic_load(&context->longest_call))
        atomic_store(&context->longest_call, seconds);
    if (group_comm_agree(grid->group, &status, patience(context)))
        return status;

    const Problem *problem = context->distribution.problem;
    status = ftct_fail(
        FTCT_SOLVER_ERROR,
        "the solver %s failed on rank %d of grid %s (%s), and the grid's other ranks "
        "did not come out of that call; mend the cause, and let a callback make all "
        "its collective calls before it returns a failure",
        problem->solver->name, grid->group->member,
        level_text(problem->scheme->grids[grid->index], problem->scheme->dim).text, ftct_message());
    graph_fail(context->platform->graph, status);
    atomic_store(&context->halted, true);
    atomic_store(&context->platform->comm.abandoned, true);
    return status;
}
