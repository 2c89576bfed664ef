/* A run's estimate of its own error, from the grids that it has anyway. */
#ifndef FTCT_ESTIMATE_H
#define FTCT_ESTIMATE_H

#include "src/runtime/diagnose/error_tally.h"
#include "src/runtime/diagnose/passing_probes.h"
#include "src/runtime/diagnose/probe_plan.h"

typedef enum { DOUBT_NONE, DOUBT_NO_CONVERGENCE, DOUBT_LARGE_ERROR } Doubt;

/* What the estimate carries from round to round. It lies in the run's metadata, so that checkpoints
 * keep it, and holds only doubles. */
typedef struct {
    double version, points;
    double inherited; /* the estimate of the file that the run started from */
    ErrorTally tally;
    double is_current; /* 1 unless the latest probes failed for lost grids */
    double doubt, doubted_from;
    double doubted_axes[MAX_DIM]; /* the tally's, when the doubt arose */
    double awaited_round;         /* whose jump the next round measures, or 0 */
    double stand_in_ratio;        /* that its lost grids were given */

    /* Its rims at the probes; then, for each grid, how the coefficients of the rounds since have
     * differed from the fault-free ones, summed. */
    double values[];
} EstimateMemory;

typedef struct {
    Metadata *state;
    Obstacle obstacle;
    EstimateMemory *memory; /* NULL where there is an obstacle */
    ErrorFigures figures;   /* of the latest combination, if the state has an estimate */

    ProbePlan plan;
    PassingProbes probes;
    double *comparisons;
    double *weights, *sums;   /* of one exchange */
    bool *lost, *lost_before; /* in this round, which the caller flags; and in the last */
} Estimate;

/* Goes on from `state`, which it keeps up to date. `estimate` starts zeroed, and must not move.
 * Call estimate_clear afterwards, even if this fails. */
ftct_status estimate_open(LocalGrids *grids, Metadata *state, double inherited, Estimate *estimate);
void estimate_clear(Estimate *estimate);

/* Collective, between the last attempt of a round and its combination with these coefficients. Most
 * rounds exchange nothing. */
ftct_status estimate_measure(Estimate *estimate, const double *coefficients);

/* The last part of the memory's values: losses that no probe has weighed yet. */
double *estimate_pending_losses(const Estimate *estimate);

/* The ratio from one level to the next that stand-ins for lost grids now assume. */
double estimate_stand_in_ratio(const Estimate *estimate);

/* What the latest figures would come to at the end of the run. */
ErrorFigures estimate_projection(const Estimate *estimate);

#endif
