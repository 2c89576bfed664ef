/* What is asked of a solution: its values, derivatives or integrals, and the points where. */
#ifndef FTCT_QUANTITY_H
#define FTCT_QUANTITY_H

#include "ftct/solution.h"
#include "src/grid/domain.h"

typedef struct {
    int order;               /* of interpolation */
    int operations[MAX_DIM]; /* FTCT_VALUE and its kin, along each axis of the domain */

    /* A point has a coordinate on each axis that is not integrated. */
    int dim;
    int axes[MAX_DIM];
} Quantity;

Quantity quantity_of_values(const Domain *domain, int order);

/* From the arguments of ftct_solution_set_quantity. A refusal leaves `quantity` as it was. */
ftct_status quantity_make(const Domain *domain, const int *operations, int order,
                          Quantity *quantity);

/* FTCT_BAD_INPUT if a coordinate is not finite, or lies beyond an end that does not wrap. */
ftct_status quantity_check_points(const Domain *domain, const Quantity *quantity, size_t count,
                                  const double *points);

/* Where checked points lie along each axis, from 0 at the lower end to 1 at the upper. */
void quantity_shares(const Domain *domain, const Quantity *quantity, size_t count,
                     const double *points, double *shares);

#endif
