/* The general coefficient problem. The methods that solve it work on the subspaces'
 * shares (see downset_shares), and return the same answer for the same arguments: their effort is
 * bounded by counted work, never by the clock, so that all ranks agree and runs replay. */
#ifndef FTCT_COEFFICIENT_PROBLEM_H
#define FTCT_COEFFICIENT_PROBLEM_H

#include "src/scheme/bound.h"

/* Arrays have one entry a subspace. */
typedef struct {
    const ftct_scheme *scheme;
    Weight *weights;
    double beyond;        /* see bound_beyond */
    double fault_free;    /* the error bound, in the unit of the weights */
    double *complete;     /* the coefficients that give every subspace a share of 1 */
    bool *missing;        /* it has no grid, or a dropped one: its coefficient must be 0 */
    double *coefficients; /* of the shares that problem_admits last saw */
    double effort;        /* the work that each method may do */
    double work;          /* done so far, by all methods */
} CoefficientProblem;

/* Free the problem whatever the outcome. */
ftct_status problem_create(const ftct_scheme *scheme, double effort, CoefficientProblem *problem);
void problem_free(CoefficientProblem *problem);

/* The weight of the subspaces whose share is 0. */
Weight problem_loss(const CoefficientProblem *problem, const double *shares);

/* The weighted distance of the shares from 1, to the power of 1 or 2. */
double problem_distance(const CoefficientProblem *problem, const double *shares, int power);

/* True if the coefficients of `shares` sum to 1 and use no missing grid. Those within rounding of
 * an integer become it, so that the check of integer shares is exact. */
bool problem_admits(CoefficientProblem *problem, const double *shares);

#endif
