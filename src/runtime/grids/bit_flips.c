#include "src/runtime/grids/bit_flips.h"

#include <string.h>

static const Problem *problem_of(const LocalGrid *grid)
{
    return grid->context->distribution.problem;
}

static bool is_due(const PlannedFlip *flip, const LocalGrid *grid)
{
    return flip->round == grid->context->round.number &&
           level_equal(flip->level, problem_of(grid)->scheme->grids[grid->index]);
}

/* The grid's levels choose it, and not its index, which depends on the spare grids. */
static uint64_t stream_of(const LocalGrid *grid)
{
    const Problem *problem = problem_of(grid);
    uint64_t stream = random_stream(problem->settings.seed, (uint64_t)grid->context->round.number);
    for (int axis = 0; axis < problem->scheme->dim; axis++)
        stream = random_stream(stream, problem->scheme->grids[grid->index].at[axis]);
    return stream;
}

static int64_t draw_below(uint64_t *stream, int64_t bound)
{
    return (int64_t)(random_uniform(stream) * (double)bound);
}

int64_t bit_flips_step(const LocalGrid *grid)
{
    const Settings *settings = &problem_of(grid)->settings;
    const RoundSteps *round = &grid->context->round;
    for (size_t i = 0; i < settings->flip_count; i++) {
        if (is_due(&settings->flips[i], grid)) {
            uint64_t stream = stream_of(grid);
            return round->last_step - draw_below(&stream, round->last_step - round->first_step);
        }
    }
    return NEVER;
}

static void flip_one(const ftct_grid *view, double *values, int bit, uint64_t stream)
{
    const Box grid = slab_grid_box(&view->shape);
    int64_t index = draw_below(&stream, grid.fields);
    for (int axis = grid.dim - 1; axis >= 0; axis--) {
        const int64_t plane = draw_below(&stream, grid.size[axis]);
        if (!range_has((Range){0, view->owned.size[axis]}, plane - view->owned.start[axis]))
            return;
        index = index * view->stored.size[axis] + plane - view->stored.start[axis];
    }
    uint64_t bits = 0;
    memcpy(&bits, &values[index], sizeof bits);
    bits ^= UINT64_C(1) << bit;
    memcpy(&values[index], &bits, sizeof bits);
}

void bit_flips_strike(const Slab *slab, double *values)
{
    const Settings *settings = &problem_of(slab->grid)->settings;
    uint64_t stream = stream_of(slab->grid);
    for (size_t i = 0; i < settings->flip_count; i++) {
        if (is_due(&settings->flips[i], slab->grid)) {
            stream = random_stream(stream, 0);
            flip_one(&slab->view, values, settings->flips[i].bit, stream);
        }
    }
}
