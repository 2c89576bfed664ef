#include "src/grid/domain.h"

#include <string.h>

const char *const boundary_names[BOUNDARY_KINDS] = {
    [BOUNDARY_PERIODIC] = "periodic", [BOUNDARY_CLOSED] = "closed", [BOUNDARY_ZERO] = "zero"};

ftct_axis_kind domain_boundary(const Domain *domain, int axis)
{
    static const ftct_axis_kind kinds[BOUNDARY_KINDS] = {[BOUNDARY_PERIODIC] = FTCT_AXIS_PERIODIC,
                                                         [BOUNDARY_CLOSED] = FTCT_AXIS_CLOSED,
                                                         [BOUNDARY_ZERO] = FTCT_AXIS_ZERO};
    return kinds[domain->axes[axis].boundary];
}

double domain_spacing(const Domain *domain, int axis, int level)
{
    return (domain->upper[axis] - domain->lower[axis]) / axis_cells(domain->axes[axis], level);
}

double domain_points(const Domain *domain, Level level)
{
    double points = 1;
    for (int axis = 0; axis < domain->dim; axis++)
        points *= axis_points(domain->axes[axis], level.at[axis]);
    return points;
}

SlabShape domain_whole_grid(const Domain *domain, Level level, Level coarsest)
{
    SlabShape shape = {.dim = domain->dim,
                       .fields = domain->fields,
                       .level = level,
                       .coarsest = coarsest,
                       .order = domain->order};
    memcpy(shape.axes, domain->axes, sizeof shape.axes);
    return shape;
}
