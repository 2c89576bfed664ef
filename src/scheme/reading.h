/* The coefficients with which a combined solution is read back from the grids that sample it. */
#ifndef FTCT_READING_H
#define FTCT_READING_H

#include "src/scheme/scheme.h"

/* A combination stores each subspace already weighted by its share, so reading must not weight it
 * again. Where `applied` counts once all that it stored, `reading` is a copy of it; otherwise it
 * counts each subspace of the scheme once. Both have one value a grid, and may be the same array.
 * FTCT_BAD_INPUT if the scheme lacks a grid that this takes. */
ftct_status scheme_reading_coefficients(const ftct_scheme *scheme, const double *applied,
                                        double *reading);

#endif
