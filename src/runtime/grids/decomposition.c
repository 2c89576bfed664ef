#include "src/runtime/grids/decomposition.h"

#include "ftct_mpi.h"
#include "src/base/base.h"
#include "src/grid/view.h"
#include "src/solvers/activity.h"

MPI_Fint ftct_grid_fortran_communicator(const ftct_grid *grid)
{
    return grid->ranks > 0 ? (MPI_Fint)grid->communicator : -1;
}

MPI_Comm ftct_grid_communicator(const ftct_grid *grid)
{
    return grid->ranks > 0 ? MPI_Comm_f2c((MPI_Fint)grid->communicator) : MPI_COMM_NULL;
}

static ftct_status check_thread_level(const Platform *platform, const Problem *problem)
{
    /* On one rank there is no StarPU-MPI, and the caller waits while the solver works. */
    const int needed = platform->comm.size > 1 ? MPI_THREAD_MULTIPLE : MPI_THREAD_SERIALIZED;
    int level = MPI_THREAD_SINGLE;
    FTCT_TRY(mpi_check(MPI_Query_thread(&level)));
    if (level >= needed)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "the solver %s calls MPI beside StarPU, which takes MPI_THREAD_MULTIPLE; ask "
                     "MPI_Init_thread for that, unset FTCT_MPI_THREADS, or use an MPI that has it",
                     problem->solver->name);
}

static ftct_status open_groups(MPI_Comm ranks, Platform *platform, const Groups *groups)
{
    const int own = platform->comm.rank / groups->size;
    for (int doublings = 0; doublings <= groups->most_doublings; doublings++) {
        const int colour = own >> doublings;
        const bool whole = colour < groups->count >> doublings;
        FTCT_TRY(mpi_agree(ranks, group_comm_open(ranks, whole ? colour : MPI_UNDEFINED,
                                                  &platform->groups[doublings])));
    }
    return FTCT_OK;
}

static ftct_status ask_for_box(const Problem *problem, size_t grid, const GroupComm *group,
                               Box *box)
{
    const ftct_solver *solver = problem->solver;
    const SlabShape shape = problem_grid_shape(problem, grid);
    BoxChoice choice = {.box = *box};
    ftct_grid view = view_of(&problem->settings.domain, &shape);
    view.choice = &choice;
    view_join_group(&view, group->member, group->size, MPI_Comm_c2f(group->solver));

    ftct_fail(FTCT_OK, "it gave no reason");
    activity_begin(solver->name, "decompose", &view, 0);
    const ftct_status status = solver->decompose(solver->user, &view);
    activity_end();
    *box = choice.box;
    if (status == FTCT_OK && !choice.refused)
        return FTCT_OK;
    const bool telling = status == FTCT_BAD_INPUT || choice.refused;
    return ftct_fail(telling ? FTCT_BAD_INPUT : FTCT_SOLVER_ERROR,
                     "the solver %s could not share out grid %s: %s", solver->name,
                     level_text(shape.level, shape.dim).text, ftct_message());
}

/* After a failure it goes on, since the other ranks may wait for it in the later calls. */
static ftct_status ask_for_boxes(const Platform *platform, const Problem *problem,
                                 const Groups *groups)
{
    Failure first = {FTCT_OK, ""};
    for (size_t grid = 0; grid < groups->grid_count; grid++) {
        const GridGroup *group = &groups->grids[grid];
        const int member = groups_member(groups, grid, platform->comm.rank);
        if (member < 0)
            continue;
        const ftct_status status =
            ask_for_box(problem, grid, &platform->groups[group->doublings], &group->boxes[member]);
        if (first.status == FTCT_OK && status != FTCT_OK)
            first = failure_keep(status);
    }
    return failure_raise(&first);
}

/* Each rank's own boxes, and zeros in place of the others', add up to them all. */
static ftct_status share_boxes(MPI_Comm ranks, int rank, const Groups *groups)
{
    _Static_assert(sizeof(Box) % sizeof(int32_t) == 0, "a box is made of 32-bit integers");
    for (size_t grid = 0; grid < groups->grid_count; grid++)
        for (int member = 0; member < groups->grids[grid].ranks; member++)
            if (member != groups_member(groups, grid, rank))
                groups->grids[grid].boxes[member] = (Box){0};

    const size_t most = 1 << 20;
    for (size_t done = 0; done < groups->box_count; done += most) {
        const size_t integers = MIN(groups->box_count - done, most) * sizeof(Box) / sizeof(int32_t);
        FTCT_TRY(mpi_check(MPI_Allreduce(MPI_IN_PLACE, groups->boxes + done, (int)integers,
                                         MPI_INT32_T, MPI_SUM, ranks)));
    }
    return FTCT_OK;
}

static ftct_status check_own_grids(int rank, const Problem *problem, const Groups *groups)
{
    for (size_t grid = 0; grid < groups->grid_count; grid++)
        if (groups->grids[grid].first_rank == rank)
            FTCT_TRY(groups_check_boxes(problem, groups, grid));
    return FTCT_OK;
}

static void note_what_deaths_left(Platform *platform, const Problem *problem, const Groups *groups)
{
    const int idle = platform->comm.size - groups->count * groups->size;
    if (groups->size < problem->settings.ranks_per_grid)
        run_notes_add(&platform->notes,
                      "too few ranks are left for --ranks-per-grid %d, so each grid has %d; give "
                      "ftct launch --replace to keep their number",
                      problem->settings.ranks_per_grid, groups->size);
    if (idle > 0)
        run_notes_add(
            &platform->notes,
            "%d of the %d ranks that are left make up no group of %d, and stay idle; give "
            "ftct launch --replace to keep their number",
            idle, platform->comm.size, groups->size);
}

ftct_status decomposition_agree(MPI_Comm ranks, Platform *platform, const Problem *problem,
                                Groups *groups)
{
    const int rank = platform->comm.rank;
    note_what_deaths_left(platform, problem, groups);
    FTCT_TRY(mpi_agree(ranks, check_thread_level(platform, problem)));
    FTCT_TRY(open_groups(ranks, platform, groups));
    if (!problem->solver->decompose)
        return FTCT_OK;
    FTCT_TRY(mpi_agree(ranks, ask_for_boxes(platform, problem, groups)));
    FTCT_TRY(share_boxes(ranks, rank, groups));
    return mpi_agree(ranks, check_own_grids(rank, problem, groups));
}
