#include "src/grid/domain.h"

#include <math.h>
#include <string.h>

double domain_spacing(const Domain *domain, int axis, int level)
{
    return ldexp(domain->upper[axis] - domain->lower[axis], -level);
}

double domain_points(const Domain *domain, Level level)
{
    double points = 1;
    for (int axis = 0; axis < domain->dim; axis++)
        points *= axis_points(level.at[axis], domain->periodic[axis]);
    return points;
}

SlabShape domain_whole_grid(const Domain *domain, Level level, Level coarsest)
{
    SlabShape shape = {.dim = domain->dim,
                       .fields = domain->fields,
                       .level = level,
                       .coarsest = coarsest,
                       .split_axis = NOT_SPLIT};
    memcpy(shape.periodic, domain->periodic, sizeof shape.periodic);
    return shape;
}
