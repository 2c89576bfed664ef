/* Component grids and their coefficients. Nothing here needs StarPU or MPI to be running. */
#ifndef FTCT_SCHEME_H
#define FTCT_SCHEME_H

#include "options.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_scheme ftct_scheme;

/* The scheme that the options define, with the spare grids that their recovery policy needs. */
FTCT_API ftct_status ftct_scheme_create(const ftct_options *options, ftct_scheme **scheme);
FTCT_API void ftct_scheme_free(ftct_scheme *scheme);

/* The number of axes. */
FTCT_API int ftct_scheme_dim(const ftct_scheme *scheme);

/* Grids are numbered from 0, finest layer first, spare ones included. */
FTCT_API size_t ftct_scheme_grid_count(const ftct_scheme *scheme);
FTCT_API int ftct_scheme_level(const ftct_scheme *scheme, size_t grid, int axis);

/* The coefficient of a grid while nothing fails. */
FTCT_API double ftct_scheme_coefficient(const ftct_scheme *scheme, size_t grid);

/* False if the scheme has no grid of these levels. */
FTCT_API bool ftct_scheme_find(const ftct_scheme *scheme, const int *level, size_t *grid);

/* Writes the grids and coefficients as JSON that DisCoTec reads too. */
FTCT_API ftct_status ftct_scheme_write(const ftct_scheme *scheme, const char *path);

/* Flags the grids that the option "lose" names, in an array with one entry a grid. */
FTCT_API ftct_status ftct_scheme_losses(const ftct_scheme *scheme, const ftct_options *options,
                                        bool *lost);

/* What a run with these options does about the grids flagged in `lost`: which it computes again,
 * and the coefficients that it then uses. The arrays have one entry a grid. `bound_factor` is the
 * error bound over the fault-free one. `resubmit`, `bound_factor` and `optimal` may be NULL. */
FTCT_API ftct_status ftct_scheme_recover(const ftct_scheme *scheme, const ftct_options *options,
                                         const bool *lost, bool *resubmit, double *coefficients,
                                         double *bound_factor, bool *optimal);

FTCT_END_DECLARATIONS

#endif
