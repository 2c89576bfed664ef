/* What one process can time beyond the 3D kernel and the plain combination. */
#ifndef FTCT_COSTS_H
#define FTCT_COSTS_H

#include "ftct.h"

typedef struct {
    const char *task, *baseline;
    char scheme[48];
    double seconds, baseline_seconds;
} Cost;

size_t cost_count(void);

/* With `tiny`, on a scheme that only shows that the measurement works. */
ftct_status cost_measure(size_t row, bool tiny, Cost *cost);

#endif
