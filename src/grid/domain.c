#include "src/grid/domain.h"

#include <math.h>

double domain_spacing(const Domain *domain, int axis, int level)
{
    return ldexp(domain->upper[axis] - domain->lower[axis], -level);
}

static Axis axis_of(const Domain *domain, int axis)
{
    return (Axis){.boundary = domain->periodic[axis] ? BOUNDARY_PERIODIC : BOUNDARY_CLOSED};
}

double domain_points(const Domain *domain, Level level)
{
    double points = 1;
    for (int axis = 0; axis < domain->dim; axis++)
        points *= axis_points(axis_of(domain, axis), level.at[axis]);
    return points;
}

SlabShape domain_whole_grid(const Domain *domain, Level level, Level coarsest)
{
    SlabShape shape = {.dim = domain->dim,
                       .fields = domain->fields,
                       .level = level,
                       .coarsest = coarsest,
                       .order = LINEAR_ORDER};
    for (int axis = 0; axis < domain->dim; axis++)
        shape.axes[axis] = axis_of(domain, axis);
    return shape;
}
