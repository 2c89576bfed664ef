/* What the levels beyond a scheme would contribute to the solution, from what its own do. */
#ifndef FTCT_FORECAST_H
#define FTCT_FORECAST_H

#include "src/config/scheme_options.h"

typedef struct {
    const ftct_scheme *scheme;   /* with a grid for every level */
    const double *contributions; /* their sizes, one a grid */
    LevelLimits limits;
    double ratio;      /* by which the levels converge, on the whole */
    int order;         /* of interpolation: no axis converges faster */
    double negligible; /* for all the levels that are left out, together */
} ForecastRequest;

typedef struct {
    ftct_scheme *levels; /* those of the scheme, and the ones that matter a few layers further */
    double *contributions;
    double beyond; /* what all further levels would contribute */
} Forecast;

/* Call forecast_clear afterwards, even if this fails. */
ftct_status forecast_make(const ForecastRequest *request, Forecast *forecast);
void forecast_clear(Forecast *forecast);

#endif
