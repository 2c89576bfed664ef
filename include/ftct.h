/* ftct: time-dependent PDEs on sparse grids, by the fault-tolerant combination technique. */
#ifndef FTCT_H
#define FTCT_H

#include "ftct/launch.h"
#include "ftct/options.h"
#include "ftct/plan.h"
#include "ftct/predict.h"
#include "ftct/run.h"
#include "ftct/scheduler.h"
#include "ftct/scheme.h"
#include "ftct/solution.h"
#include "ftct/solver.h"
#include "ftct/status.h"

#endif
