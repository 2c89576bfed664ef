#include "src/grid/quantity.h"

#include <float.h>
#include <math.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/base/text.h"

Quantity quantity_of_values(const Domain *domain, int order)
{
    Quantity quantity = {.order = order, .dim = domain->dim};
    for (int axis = 0; axis < domain->dim; axis++)
        quantity.axes[axis] = axis;
    return quantity;
}

ftct_status quantity_make(const Domain *domain, const int *operations, int order,
                          Quantity *quantity)
{
    if (order < 0 || order > HIGHEST_ORDER || order % 2 != 0)
        return ftct_fail(FTCT_BAD_INPUT, "there is no interpolation of order %d; use 2, 4 or 6",
                         order);
    Quantity made = {.order = order ? order : domain->order};
    for (int axis = 0; axis < domain->dim; axis++) {
        const int operation = operations ? operations[axis] : FTCT_VALUE;
        if (operation < FTCT_INTEGRAL || operation > FTCT_SECOND_DERIVATIVE)
            return ftct_fail(FTCT_BAD_INPUT,
                             "%d is no operation along x%d; give FTCT_VALUE, FTCT_INTEGRAL, "
                             "FTCT_FIRST_DERIVATIVE or FTCT_SECOND_DERIVATIVE",
                             operation, axis + 1);
        made.operations[axis] = operation;
        if (operation != FTCT_INTEGRAL)
            made.axes[made.dim++] = axis;
    }
    *quantity = made;
    return FTCT_OK;
}

/* A coordinate that was computed, such as lower + n * spacing, may pass an end by rounding. One
 * that single precision holds was most likely rounded to that. */
static bool rounds_to_an_end(double x, double lower, double upper)
{
    const double size = MAX(fabs(lower), fabs(upper));
    double slack = 4 * DBL_EPSILON * size;
    if (fabs(x) <= FLT_MAX && (double)(float)x == x)
        slack = MAX(slack, MIN((double)FLT_EPSILON * size, 1e-3 * (upper - lower)));
    return x >= lower - slack && x <= upper + slack;
}

ftct_status quantity_check_points(const Domain *domain, const Quantity *quantity, size_t count,
                                  const double *points)
{
    for (size_t point = 0; point < count; point++) {
        for (int i = 0; i < quantity->dim; i++) {
            const int axis = quantity->axes[i];
            const double x = *points++;
            const double lower = domain->lower[axis];
            const double upper = domain->upper[axis];
            if (!is_finite(x))
                return ftct_fail(FTCT_BAD_INPUT, "x%d of point %zu is not finite; give a number",
                                 axis + 1, point + 1);
            if (!axis_periodic(domain->axes[axis]) && (x < lower || x > upper) &&
                !rounds_to_an_end(x, lower, upper))
                return ftct_fail(FTCT_BAD_INPUT,
                                 "point %zu has x%d = %s, outside that closed axis; give a value "
                                 "from %s to %s",
                                 point + 1, axis + 1, number_text(x).text, number_text(lower).text,
                                 number_text(upper).text);
        }
    }
    return FTCT_OK;
}

static double share_of(const Domain *domain, int axis, double x)
{
    const double lower = domain->lower[axis];
    const double length = domain->upper[axis] - lower;
    const double share = (x - lower) / length;
    if (share >= 0 && share <= 1)
        return share;
    if (!axis_periodic(domain->axes[axis]))
        return share < 0 ? 0 : 1;
    const double near = (fmod(x, length) - fmod(lower, length)) / length;
    return near - floor(near);
}

void quantity_shares(const Domain *domain, const Quantity *quantity, size_t count,
                     const double *points, double *shares)
{
    for (size_t point = 0; point < count; point++)
        for (int i = 0; i < quantity->dim; i++)
            *shares++ = share_of(domain, quantity->axes[i], *points++);
}
