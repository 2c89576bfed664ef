/* A picture of a slice of a solution, beside its error. */
#ifndef FTCT_SLICE_PLOT_H
#define FTCT_SLICE_PLOT_H

#include "ftct.h"
#include "src/cli/plot/slice.h"

#define PLOT_HELP "draw a slice of the solution and of its error; .png works too"

/* Collective: every rank evaluates, and the one that `draws` writes the chart. `slice` is the text
 * of --slice, or NULL. */
ftct_status plot_run(ftct_run *run, const ftct_solver *solver, const char *slice, const char *path,
                     bool draws);

/* Before the run: FTCT_BAD_INPUT if plot_run would refuse `slice`. */
ftct_status plot_check_slice(const ftct_run *run, const char *slice);

/* `solver` gives the exact solution, and `operations` name the quantity. Either may be NULL. */
ftct_status plot_solution(ftct_solution *solution, const ftct_solver *solver, const int *operations,
                          const Slice *slice, const char *path);

#endif
