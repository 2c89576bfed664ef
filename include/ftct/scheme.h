/* Component grids and their coefficients. Nothing here needs StarPU or MPI to be running. */
#ifndef FTCT_SCHEME_H
#define FTCT_SCHEME_H

#include "options.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_scheme ftct_scheme;

/* Makes the `scheme` that `options` define, with the spare grids that their recovery policy needs.
 * Free it with ftct_scheme_free. Fails with FTCT_BAD_INPUT if they contradict each other, or define
 * an empty or invalid scheme. */
FTCT_API ftct_status ftct_scheme_create(const ftct_options *options, ftct_scheme **scheme);

/* Frees `scheme`, which may be NULL. */
FTCT_API void ftct_scheme_free(ftct_scheme *scheme);

/* The number of axes of `scheme`. */
FTCT_API int ftct_scheme_dim(const ftct_scheme *scheme);

/* The number of grids of `scheme`, spare ones included. They are numbered from 0, finest layer
 * first. The functions below must be given a grid and an axis that exist. */
FTCT_API size_t ftct_scheme_grid_count(const ftct_scheme *scheme);

/* The level of `grid` of `scheme` along `axis`. */
FTCT_API int ftct_scheme_level(const ftct_scheme *scheme, size_t grid, int axis);

/* The coefficient of `grid` of `scheme` while nothing fails. */
FTCT_API double ftct_scheme_coefficient(const ftct_scheme *scheme, size_t grid);

/* Sets `grid` to the number of the grid whose `level` is given, with one entry an axis. False if
 * `scheme` has no such grid. */
FTCT_API bool ftct_scheme_find(const ftct_scheme *scheme, const int *level, size_t *grid);

/* Writes the grids and coefficients of `scheme` to `path`, as JSON that DisCoTec reads too. Fails
 * with FTCT_IO_ERROR if the file cannot be written. */
FTCT_API ftct_status ftct_scheme_write(const ftct_scheme *scheme, const char *path);

/* Flags the grids that "lose" names in `options`. The caller's array `lost` has one entry for each
 * grid of `scheme`. Fails with FTCT_BAD_INPUT if the option names another grid, or several
 * rounds. */
FTCT_API ftct_status ftct_scheme_losses(const ftct_scheme *scheme, const ftct_options *options,
                                        bool *lost);

/* What a run with `options` does about the grids flagged in `lost`: which it computes again
 * (`resubmit`), and the `coefficients` that it then uses. These arrays are the caller's, with one
 * entry for each grid of `scheme`. `bound_factor` receives the a priori error bound over the
 * fault-free one, which is no estimate of the error, and `optimal` whether the coefficients are
 * proven the best. These two and `resubmit` may be NULL. Any status but FTCT_OK means that no
 * coefficients were found. */
FTCT_API ftct_status ftct_scheme_recover(const ftct_scheme *scheme, const ftct_options *options,
                                         const bool *lost, bool *resubmit, double *coefficients,
                                         double *bound_factor, bool *optimal);

FTCT_END_DECLARATIONS

#endif
