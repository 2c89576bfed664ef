/* One round of a plan as activities, from one agreement of the ranks to the next: the reduction
 * along the plan's routes, and then each slab's chain with its halos. No grid fails. */
#ifndef FTCT_ROUND_MODEL_H
#define FTCT_ROUND_MODEL_H

#include "src/runtime/simulation/activities.h"
#include "src/runtime/simulation/calibration.h"

/* Call activities_clear afterwards, even if this fails. */
ftct_status round_model_create(const ftct_plan *plan, const Calibration *rates, int64_t steps,
                               Activities *graph);

/* The seconds of the same round on one rank, where no grid is cut and nothing is sent. */
double round_model_alone(const ftct_plan *plan, const Calibration *rates, int64_t steps);

#endif
