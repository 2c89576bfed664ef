/* A model of a solver, for experiments with schedulers and balance. It sleeps for as long as a real
 * one would compute, so that a few cores can stand in for many. */
#ifndef FTCT_SLEEP_H
#define FTCT_SLEEP_H

#include "ftct/solver.h"

ftct_status sleep_define(ftct_options *options, ftct_solver *solver);

#endif
