/* The differences between a scheme's combination and coarser ones, from which its error is
 * estimated. Each is a sum over the grids, and so is given by a weight for each. Pure.
 *
 * A scheme's rim is the subspaces that are refined along some axis, and that it refines no further
 * there. For a regular scheme, that is the top layer. */
#ifndef FTCT_COMPARISONS_H
#define FTCT_COMPARISONS_H

#include "src/scheme/scheme.h"

typedef enum {
    COMPARE_RIM, /* what the rim adds to the solution */

    /* The same, and what the rim under it adds, along the axes that have three levels or more. */
    COMPARE_OUTER,
    COMPARE_INNER,

    COMPARE_SOLUTION, /* the combination itself */
    COMPARE_AXIS      /* and one more for each further axis: what its finest level adds */
} Comparison;

enum { RIM_COMPARISONS = COMPARE_SOLUTION };

/* Why a run has no estimate. */
typedef enum {
    OBSTACLE_NONE,
    OBSTACLE_FEW_LEVELS,
    OBSTACLE_NO_SPARES,
    OBSTACLE_EXTRAPOLATED,
    OBSTACLE_NO_POINTS
} Obstacle;

static inline size_t comparison_count(const ftct_scheme *scheme)
{
    return COMPARE_AXIS + (size_t)scheme->dim;
}

/* `weights` has room for a row for each comparison, with an entry a grid. The row of an axis is
 * zero if the scheme lacks its grids. */
ftct_status comparisons_find(const ftct_scheme *scheme, double *weights, Obstacle *obstacle);

#endif
