/* Probes that cost no pass over the grids and no task: the values at fixed random points, which a
 * slab's own tasks take as a round starts and ends. */
#ifndef FTCT_PASSING_PROBES_H
#define FTCT_PASSING_PROBES_H

#include "src/runtime/diagnose/stand_ins.h"
#include "src/runtime/grids/local_grids.h"

typedef struct {
    LocalGrids *grids;
    size_t count, width; /* of the points; and of a row, which has all their fields */
    double *points;
    double *shares; /* where they lie along each axis, from 0 to 1 */
    size_t slab_count;
    double **rows[MOMENT_COUNT]; /* for each slab of the layout; NULL until this rank probes it */
} PassingProbes;

/* `probes` starts zeroed, and must not move. Call
 * passing_probes_clear afterwards, even if this fails. */
ftct_status passing_probes_create(LocalGrids *grids, size_t count, PassingProbes *probes);
void passing_probes_clear(PassingProbes *probes);

/* Says whether the next such moment is probed. No task of the grids may be pending. */
void passing_probes_arm(PassingProbes *probes, Moment moment, bool armed);

/* Adds this rank's part of each sum to a row of `results`. A failed grid that has a weight makes a
 * sum at the end NaN. */
void passing_probes_sum(const PassingProbes *probes, Moment moment, WeightedSums sums,
                        double *results);

/* The same with a row for each grid of the scheme. */
void passing_probes_list(const PassingProbes *probes, Moment moment, double *results);

#endif
