/* The expected error and time of a round under random faults: sections 3.4 and 3.5 of the paper. */
#ifndef FTCT_PREDICT_INTERNAL_H
#define FTCT_PREDICT_INTERNAL_H

#include "src/recovery/faults.h"
#include "src/recovery/policy.h"

typedef struct {
    double failed_grids; /* at their first try */

    /* The expected error bound over the fault-free one: the paper's two propositions, and the mean
     * of the policy's bound factor over all outcomes, or over a sample. */
    double one_layer_factor, two_layer_factor;
    double mean_factor, standard_error;
    size_t outcomes;

    /* Time spent recomputing, over that of computing every grid once: the paper's estimates for
     * the policy's layers and for all layers, and the sum over the scheme's grids. */
    double recomputation, recomputation_all, recomputation_summed;
} Prediction;

ftct_status predict(const Policy *policy, const ftct_scheme *scheme, FaultModel faults,
                    double grid_seconds, uint64_t seed, Prediction *prediction);

#endif
