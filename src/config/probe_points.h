/* The points of --probe. */
#ifndef FTCT_PROBE_POINTS_H
#define FTCT_PROBE_POINTS_H

#include "ftct/options.h"
#include "src/grid/domain.h"

/* Checks them against the domain. The caller frees `points`, even after a failure. */
ftct_status options_probe_points(const ftct_options *options, const Domain *domain, size_t *count,
                                 double **points);

#endif
