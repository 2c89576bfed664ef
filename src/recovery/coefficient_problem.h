/* The general coefficient problem, and the methods that solve it. They work on the subspaces'
 * shares (see downset_shares), and return the same answer for the same arguments: their effort is
 * bounded by counted work, never by the clock, so that all ranks agree and runs replay. */
#ifndef FTCT_COEFFICIENT_PROBLEM_H
#define FTCT_COEFFICIENT_PROBLEM_H

#include "src/recovery/policy.h"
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

/* Fills in the coefficients, the bound factor and `optimal` for the best combination without the
 * `dropped` grids. The factor is infinite if no grid is left. */
ftct_status recombine(CoefficientProblem *problem, CoefficientMethod method, const bool *dropped,
                      Decision *decision);

/* The best shares of 0 or 1 that avoid the missing grids of the top two layers. */
ftct_status top_layers_solve(CoefficientProblem *problem, double *shares, bool *optimal);

/* Turns any shares of 0 or 1 into good admissible ones. */
ftct_status greedy_repair(CoefficientProblem *problem, double *shares);

/* Minimises the distance from 1 with GLPK, over binary shares or over real ones. `known` are
 * admissible binary shares. Unless `shares` are optimal, they may not be admissible. */
ftct_status ilp_solve(CoefficientProblem *problem, bool binary, const double *known, double *shares,
                      bool *optimal);

/* Minimises the squared distance from 1. The shares may be slightly short of admissible.
 * No admissible ones come nearer than `lower_bound`. */
ftct_status least_squares_solve(CoefficientProblem *problem, double *shares, double *lower_bound);

/* Flags for resubmission the cheapest of the `dropped` grids that bring the bound factor within the
 * policy's limit, and updates the rest of `decision`. `dropped` is used up. */
ftct_status limit_bound_factor(CoefficientProblem *problem, const Policy *policy, bool *dropped,
                               Decision *decision);

#endif
