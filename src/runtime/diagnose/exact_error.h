/* The error of the combined solution at the points of the sparse grid, for a solver that knows the
 * exact solution. */
#ifndef FTCT_EXACT_ERROR_H
#define FTCT_EXACT_ERROR_H

#include "src/runtime/diagnose/observe.h"

typedef struct {
    double mean, greatest;
} ExactError;

/* Collective. */
ftct_status exact_error_measure(Reading reading, ExactError *error);

#endif
