/* What the user has chosen for failed grids, and what is then decided about them. */
#ifndef FTCT_DECISION_H
#define FTCT_DECISION_H

#include <stdbool.h>

typedef enum { RECOVERY_RECOMBINE, RECOVERY_RESUBMIT, RECOVERY_RESTART } Recovery;

typedef enum {
    COEFFICIENTS_EXACT,
    COEFFICIENTS_LEAST_ABSOLUTE,
    COEFFICIENTS_LEAST_SQUARES
} CoefficientMethod;

typedef struct {
    Recovery recovery;
    CoefficientMethod method;
    double max_bound_factor; /* 0 for none */
    double effort;           /* the work that each search may do; 0 for the default */
} Policy;

typedef struct {
    bool *resubmit;       /* one a grid; under RECOVERY_RESTART, all or none */
    double *coefficients; /* one a grid, for when the resubmitted ones have finished */
    double bound_factor;
    bool optimal;
    double work; /* that deciding took, in about nanoseconds, but counted */
} Decision;

#endif
