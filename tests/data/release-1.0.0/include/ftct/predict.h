/* What random faults would cost, found without running. Nothing here needs StarPU or MPI. */
#ifndef FTCT_PREDICT_H
#define FTCT_PREDICT_H

#include "scheme.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_prediction ftct_prediction;

/* Predicts one round under the recovery policy and the fault model of the options. A grid of the
 * top layer takes `grid_seconds`, and each layer below half as long as the one above. */
FTCT_API ftct_status ftct_prediction_create(const ftct_scheme *scheme, const ftct_options *options,
                                            double grid_seconds, ftct_prediction **prediction);
FTCT_API void ftct_prediction_free(ftct_prediction *prediction);

/* Figure number `index`, from 0, with its key in `ftct scheme --json` and a few words on it; false
 * past the last. A value is infinite where faults would never let a round end. Later releases may
 * add figures. Any result may be NULL. */
FTCT_API bool ftct_prediction_figure(const ftct_prediction *prediction, size_t index,
                                     const char **key, const char **meaning, double *value);

FTCT_END_DECLARATIONS

#endif
