/* What to do about failed grids, as pure decisions. */
#ifndef FTCT_POLICY_H
#define FTCT_POLICY_H

#include "src/scheme/scheme.h"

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

/* True if this grid is computed again whatever else fails, so that its owner need ask nobody. */
bool policy_resubmits_at_once(const Policy *policy, const ftct_scheme *scheme, size_t grid);

typedef struct {
    bool *resubmit;       /* one a grid; under RECOVERY_RESTART, all or none */
    double *coefficients; /* one a grid, for when the resubmitted ones have finished */
    double bound_factor;
    bool optimal;
    double work; /* that deciding took, in about nanoseconds, but counted */
} Decision;

/* Fills in `decision`, whose arrays are the caller's. The same arguments give the same decision. */
ftct_status policy_decide(const Policy *policy, const ftct_scheme *scheme, const bool *lost,
                          Decision *decision);

#endif
