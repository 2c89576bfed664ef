#include "src/runtime/grids/next_step.h"

#include <inttypes.h>

#include "src/base/base.h"
#include "src/runtime/grids/solver_calls.h"
#include "src/runtime/grids/visit.h"

typedef struct {
    const RoundSteps *round;
    _Atomic int64_t steps; /* the most that any slab needs */
} Demand;

static ftct_status ask_slab(void *context, Slab *slab)
{
    Demand *demand = context;
    const GridContext *shared = slab->grid->context;
    const ftct_solver *solver = shared->distribution.problem->solver;
    double longest = 0;
    FTCT_TRY(solver_call_measure(slab, solver->next_step, solver->user, &longest));
    if (slab->is_empty)
        return FTCT_OK;
    const int64_t steps = round_steps_needed(demand->round, longest);
    if (steps == 0)
        return ftct_fail(FTCT_SOLVER_ERROR,
                         "the solver %s asks for a step of %g on grid %s, which would never end "
                         "round %" PRId64 "; let its next_step return a positive one",
                         solver->name, longest, slab->label, demand->round->number);
    int64_t most = demand->steps;
    while (most < steps && !atomic_compare_exchange_weak(&demand->steps, &most, steps))
        continue;
    return FTCT_OK;
}

ftct_status next_step_agree(LocalGrids *grids, RoundSteps *round)
{
    const GridContext *context = &grids->context;
    if (!context->distribution.problem->solver->next_step || round->last_step == round->first_step)
        return FTCT_OK;
    Demand demand = {.round = round};
    FTCT_TRY(visit_slabs(grids, (Visit){VISIT_WITH_SOLVER, ask_slab, &demand}));
    double steps = (double)demand.steps;
    FTCT_TRY(comm_allreduce(&context->platform->comm, FTCT_OK, ALLREDUCE_MAX, &steps, 1));
    round_steps_take_at_least(round, (int64_t)steps);
    return FTCT_OK;
}
