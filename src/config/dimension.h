/* Which of the options define the scheme, and so how many axes there are. */
#ifndef FTCT_DIMENSION_H
#define FTCT_DIMENSION_H

#include "src/config/options.h"

/* The entries that define the scheme: a file, or a lower and an upper bound. Any may be NULL. */
typedef struct {
    const Entry *file;
    const Entry *lower; /* truncation or lmin */
    const Entry *upper; /* level or lmax */
    const Entry *axes;  /* the one that gives the dimension */
    int dim;
} Definition;

ftct_status dimension_define(const ftct_options *options, Definition *definition);

/* A list must have a value for each axis. One of equal values follows a dimension that overrides
 * it, so that `--dim 4` works on a file with "lmin = 3 3". */
ftct_status dimension_check_list(const Definition *definition, const Entry *list);

/* Where a checked list holds the value of an axis. */
size_t dimension_place(const Entry *list, int axis);

#endif
