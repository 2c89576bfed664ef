/* The built-in solvers: constant advection on a box. Each is defined as a plugin is. */
#ifndef FTCT_ADVECTION_H
#define FTCT_ADVECTION_H

#include "ftct/solver.h"

ftct_status lax_wendroff_define(ftct_options *options, ftct_solver *solver);
ftct_status upwind_define(ftct_options *options, ftct_solver *solver);

#endif
