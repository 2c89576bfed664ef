/* The solver of a saved solution, rebuilt for its exact solution. */
#ifndef FTCT_EVAL_SOLVER_H
#define FTCT_EVAL_SOLVER_H

#include "ftct.h"

/* Loads the solver `named` by the user with the file's problem and parameters. Without a name,
 * loads the file's own if that is built in, and else gives NULL: a file never picks code to run.
 * The caller frees the solver and then the options, even after a failure. */
ftct_status eval_rebuild_solver(const ftct_solution *solution, const char *named,
                                ftct_options **options, ftct_solver **solver);

#endif
