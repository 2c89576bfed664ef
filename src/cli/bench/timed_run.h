/* A run of a built-in solver, and how long its parts take. */
#ifndef FTCT_TIMED_RUN_H
#define FTCT_TIMED_RUN_H

#include "ftct.h"

typedef struct {
    int dim, lmin, lmax; /* the same along all axes */
    int steps, combinations;
} RunSize;

typedef struct {
    ftct_options *options;
    ftct_solver *solver;
    ftct_scheme *scheme;
    bool finishes; /* a run goes on to measure its error and to write its files */
} Problem;

/* `problem` starts zeroed. Clear it even after a failure. */
ftct_status problem_create(RunSize size, const char *solver, Problem *problem);
void problem_clear(Problem *problem);

typedef struct {
    double cores, points, updates, wall, solve, combine; /* from the run's report */
    double round;                                        /* the seconds of the median round */
    double whole;                                        /* from creating the run to freeing it */
} Figures;

/* With `cores` on each rank of the job, or on this rank alone. */
ftct_status time_run(const Problem *problem, int cores, bool alone, Figures *figures);

#endif
