/* A look at a slab's values from inside a task that has them in the cache anyway. */
#ifndef FTCT_GLANCE_H
#define FTCT_GLANCE_H

#include "ftct/status.h"

/* All zero for none. */
typedef struct {
    ftct_status (*look)(void *context, const double *values);
    void *context;
} Glance;

static inline ftct_status glance_at(Glance glance, const double *values)
{
    return glance.look ? glance.look(glance.context, values) : FTCT_OK;
}

#endif
