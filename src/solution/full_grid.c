#include "src/solution/full_grid.h"

#include <string.h>

#include "src/base/base.h"
#include "src/solution/terms.h"

enum { MOST_LEVEL = 24 };

ftct_status ftct_solution_grid_axis(const ftct_solution *solution, int axis, int level,
                                    size_t *count, double *coordinates)
{
    const Domain *domain = solution->domain;
    if (axis < 0 || axis >= domain->dim)
        return ftct_fail(FTCT_BAD_INPUT, "the solution has no axis %d; count them from 0 to %d",
                         axis, domain->dim - 1);
    if (level < 0)
        return ftct_fail(FTCT_BAD_INPUT, "a full grid has no level %d; use 0 or more", level);
    if (level > MOST_LEVEL && level != FTCT_FINEST_LEVEL)
        return ftct_fail(FTCT_BAD_INPUT, "a full grid of level %d is too fine; use at most %d",
                         level, MOST_LEVEL);
    const SlabShape finest =
        domain_whole_grid(domain, solution->scheme->lmax, solution->scheme->lmin);
    const size_t cells = level == FTCT_FINEST_LEVEL
                             ? (size_t)axis_cells(finest.axes[axis], finest.level.at[axis])
                             : (size_t)1 << level;
    *count = cells + 1;
    for (size_t i = 0; coordinates && i <= cells; i++) {
        const double share = (double)i / (double)cells;
        coordinates[i] = (1 - share) * domain->lower[axis] + share * domain->upper[axis];
    }
    return FTCT_OK;
}

ftct_status full_grid_lay_out(const ftct_solution *solution, const int *level,
                              const double *position, FullGrid *grid)
{
    const Quantity *quantity = &solution->quantity;
    double corner[MAX_DIM], shares[MAX_DIM];
    for (int i = 0; i < quantity->dim; i++) {
        const int axis = quantity->axes[i];
        if (level[axis] < 0 && !position)
            return ftct_fail(FTCT_BAD_INPUT, "x%d is held, but nowhere; give its position",
                             axis + 1);
        corner[i] = level[axis] < 0 ? position[axis] : solution->domain->lower[axis];
    }
    FTCT_TRY(quantity_check_points(solution->domain, quantity, 1, corner));
    quantity_shares(solution->domain, quantity, 1, corner, shares);

    *grid = (FullGrid){.points = 1};
    for (int i = 0; i < quantity->dim; i++) {
        const int axis = quantity->axes[i];
        size_t count = 1;
        if (level[axis] >= 0)
            FTCT_TRY(ftct_solution_grid_axis(solution, axis, level[axis], &count, NULL));
        grid->ticks[i] = (Ticks){shares[i], (double)MAX(count - 1, 1), (int64_t)count};
        grid->points *= (double)count;
    }
    return FTCT_OK;
}

typedef struct {
    const FullGrid *grid;
    ResampleRoom room;
    double *values;
} Sum;

static ftct_status add_term(void *context, const Interpolant *interpolant, double coefficient)
{
    Sum *sum = context;
    return resample_add(interpolant, coefficient, sum->grid->ticks, &sum->room, sum->values);
}

ftct_status full_grid_evaluate(ftct_solution *solution, const FullGrid *grid, double *values)
{
    const size_t count = (size_t)grid->points * (size_t)solution->domain->fields;
    Sum sum = {.grid = grid, .values = memset(values, 0, count * sizeof *values)};
    const ftct_status status = terms_visit(solution, add_term, &sum);
    resample_room_clear(&sum.room);
    return status;
}

ftct_status ftct_solution_evaluate_grid(ftct_solution *solution, const int *level,
                                        const double *position, double *values)
{
    FullGrid grid = {0};
    FTCT_TRY(full_grid_lay_out(solution, level, position, &grid));
    FTCT_TRY(solution_check_fits("the full grid", grid.points * solution->domain->fields,
                                 "use a lower level or a slice, or write it to a file"));
    return full_grid_evaluate(solution, &grid, values);
}
