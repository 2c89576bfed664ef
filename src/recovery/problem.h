/* The general coefficient problem, and the methods that solve it. They work on the subspaces'
 * shares (see downset_shares), and return the same answer for the same arguments: their effort is
 * bounded by counted work, never by the clock, so that all ranks agree and runs replay. */
#ifndef FTCT_PROBLEM_H
#define FTCT_PROBLEM_H

#include "src/scheme/bound.h"

/* Work is counted in units of about a nanosecond. */
static const double FULL_EFFORT = 4e8;

/* Arrays have one entry a subspace. */
typedef struct {
    const ftct_scheme *scheme;
    Weight *weights;
    double *complete; /* the coefficients that give every subspace a share of 1 */
    bool *missing;    /* it has no grid, or a lost one: its coefficient must be 0 */
    double effort;    /* the work that each method may do */
    double work;      /* done so far, by all methods */
} Problem;

/* Nothing is lost at first. Free the problem whatever the outcome. */
ftct_status problem_create(const ftct_scheme *scheme, Problem *problem);
void problem_free(Problem *problem);

/* The weight of the subspaces whose share is 0. */
Weight problem_loss(const Problem *problem, const double *shares);

/* The weighted distance of the shares from 1, to the power of 1 or 2. */
double problem_distance(const Problem *problem, const double *shares, int power);

/* Writes the coefficients of `shares`. True if they sum to 1 and use no missing grid. */
bool problem_admits(Problem *problem, const double *shares, double *coefficients);

/* The best shares of 0 or 1 that avoid the missing grids of the top two layers. */
ftct_status top_layers_solve(Problem *problem, double *shares, bool *optimal);

#endif
