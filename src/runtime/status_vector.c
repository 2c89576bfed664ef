#include "src/runtime/status_vector.h"

#include <string.h>

#include "src/base/base.h"
#include "src/runtime/grids/chain.h"

/* It holds these flags, then these figures for each grid, each slab's seconds, and the evidence. */
enum { FLAG_STOP, FLAG_CHECKPOINT, FLAG_COUNT };
enum { GRID_FAILED, GRID_FAILURES, GRID_CAUSE, GRID_FIGURE_COUNT };
enum { EVIDENCE_FIGURE_COUNT = sizeof(Evidence) / sizeof(double) };

static double *figures_of(const StatusVector *vector, size_t grid)
{
    return vector->values + FLAG_COUNT + GRID_FIGURE_COUNT * grid;
}

ftct_status status_vector_create(const Layout *layout, const Suspects *suspects,
                                 StatusVector *vector)
{
    const size_t grids = layout->scheme->grid_count;
    vector->length = FLAG_COUNT + GRID_FIGURE_COUNT * grids + layout->slab_count +
                     EVIDENCE_FIGURE_COUNT * (size_t)suspects->groups * grids;
    FTCT_TRY(ALLOCATE(vector->values, vector->length));
    vector->slab_seconds = figures_of(vector, grids);
    vector->evidence = (Evidence *)(vector->slab_seconds + layout->slab_count);
    vector->suspects = suspects;
    return FTCT_OK;
}

void status_vector_clear(StatusVector *vector)
{
    free(vector->values);
}

ftct_status status_vector_reduce(StatusVector *vector, const LocalGrids *grids, Wishes wishes)
{
    Platform *platform = grids->context.platform;
    double *values = vector->values;
    memset(values, 0, vector->length * sizeof *values);
    values[FLAG_STOP] = wishes.stop;
    values[FLAG_CHECKPOINT] = wishes.checkpoint;
    for (size_t i = 0; i < grids->count; i++) {
        const LocalGrid *grid = grids->held[i];
        double *figures = figures_of(vector, grid->index);
        figures[GRID_FAILED] = atomic_load(&grid->failed);
        figures[GRID_FAILURES] = grid->chain.failures;
        figures[GRID_CAUSE] = grid->has_cause ? grid->cause : 0;
    }
    FOR_EACH_SLAB (slab, grids) {
        vector->slab_seconds[slab->number] = slab->seconds / platform->workers.cpu_count;
        if (!atomic_load(&slab->grid->failed))
            suspects_add_slab(vector->suspects, slab->grid->index, &slab->peaks, vector->evidence);
    }

    FTCT_TRY(comm_allreduce(&platform->comm, FTCT_OK, ALLREDUCE_MAX, values, vector->length));
    vector->wishes = (Wishes){values[FLAG_STOP] > 0, values[FLAG_CHECKPOINT] > 0};
    return FTCT_OK;
}

void status_vector_spread(const StatusVector *vector, RoundState *round, const LocalGrids *grids)
{
    for (size_t grid = 0; grid < round->scheme->grid_count; grid++) {
        const double *figures = figures_of(vector, grid);
        const bool failed = figures[GRID_FAILED] > 0;
        const int failures = (int)figures[GRID_FAILURES];
        round_state_hear(round, grid, failed, failures, (FaultCause)figures[GRID_CAUSE]);
        if (failed && grids->by_index[grid])
            chain_hear_failure(grids->by_index[grid], failures);
    }
    round_state_check(round, vector->evidence);
}
