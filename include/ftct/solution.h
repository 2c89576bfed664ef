/* Reading a saved solution or checkpoint. Nothing here needs StarPU or MPI to be running. These
 * functions call HDF5, so use them from one thread at a time. Axes count from 0. */
#ifndef FTCT_SOLUTION_H
#define FTCT_SOLUTION_H

#include "options.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_solution ftct_solution;

/* Opens the file at `path` as `solution`, and checks all of it. Free it with ftct_solution_free;
 * after a failure it is NULL. Fails with FTCT_BAD_INPUT if the file is missing, cut, altered,
 * foreign or of a later version. */
FTCT_API ftct_status ftct_solution_open(const char *path, ftct_solution **solution);

/* Closes and frees `solution`, which may be NULL, and all texts that it gave out. */
FTCT_API void ftct_solution_free(ftct_solution *solution);

/* The number of axes of `solution`. */
FTCT_API int ftct_solution_dim(const ftct_solution *solution);

/* The values that `solution` holds at each point. */
FTCT_API int ftct_solution_fields(const ftct_solution *solution);

/* The simulated time of `solution`. */
FTCT_API double ftct_solution_time(const ftct_solution *solution);

/* The ends `lower` and `upper` of `axis`, which `solution` must have, and whether it is `periodic`.
 * Any result may be NULL. */
FTCT_API void ftct_solution_axis(const ftct_solution *solution, int axis, double *lower,
                                 double *upper, bool *periodic);

/* Whether `axis`, which `solution` must have, is periodic, closed or zero. */
FTCT_API ftct_axis_kind ftct_solution_boundary(const ftct_solution *solution, int axis);

/* The points that the option "resolution" gave to `axis` of `solution`, or 0 if its levels decide.
 * For such an axis, ftct_solution_level gives the least level that has as many cells. */
FTCT_API int64_t ftct_solution_resolution(const ftct_solution *solution, int axis);

/* The finest level of any grid of `solution` along `axis`, which it must have. */
FTCT_API int ftct_solution_level(const ftct_solution *solution, int axis);

/* The name of the solver that made `solution`, which owns the text. */
FTCT_API const char *ftct_solution_solver(const ftct_solution *solution);

/* That solver's parameters, as lines of "name = value". `solution` owns the text. */
FTCT_API const char *ftct_solution_parameters(const ftct_solution *solution);

/* Points `json` at all that the file says about itself, as the object of `ftct eval --json`.
 * `solution` owns the text. Fails only with FTCT_NO_MEMORY. */
FTCT_API ftct_status ftct_solution_report(ftct_solution *solution, const char **json);

/* What may be taken of a solution along one axis. */
enum { FTCT_INTEGRAL = -1, FTCT_VALUE = 0, FTCT_FIRST_DERIVATIVE = 1, FTCT_SECOND_DERIVATIVE = 2 };

/* Chooses the quantity that the functions below take of `solution`, until the next call.
 * `operations` has one of the constants above for each axis, and is copied; NULL asks for plain
 * values, as at first. Points then have coordinates only on the axes that are not integrated.
 * `order` is that of the interpolation: 2, 4, 6, or 0 for the file's own. Fails with FTCT_BAD_INPUT
 * for any other number, and then changes nothing. */
FTCT_API ftct_status ftct_solution_set_quantity(ftct_solution *solution, const int *operations,
                                                int order);

/* The quantity of `solution` at `count` `points`. The caller's array `values` receives all fields
 * of a point together. If every axis is integrated, give a count of 1 and no points. Every call
 * reads the grids afresh, so pass many points at once. Fails with FTCT_BAD_INPUT for a point
 * outside the domain or a grid too large for this machine, and with FTCT_NO_MEMORY. */
FTCT_API ftct_status ftct_solution_evaluate(ftct_solution *solution, size_t count,
                                            const double *points, double *values);

/* Reads `count` `points` for `solution` from `path`: a CSV file, "-" for standard input, or an HDF5
 * file. Its `dataset` has a point in each row, and may be NULL if there is only one such. The
 * caller frees the points with free(); after a failure they are NULL. Fails with FTCT_BAD_INPUT if
 * the file cannot be read or a point lies outside the domain. */
FTCT_API ftct_status ftct_solution_read_points(const ftct_solution *solution, const char *path,
                                               const char *dataset, size_t *count, double **points);

/* A sentence for the user if this thread's latest ftct_solution_read_points met a line that can be
 * read in two ways, such as a first row of 0,1,2; else NULL. It lasts until the next such call. */
FTCT_API const char *ftct_solution_points_note(void);

/* Writes `count` `points`, and the quantity of `solution` at them, as HDF5 to `path`, whole or not
 * at all. Fails as ftct_solution_evaluate does, with FTCT_BAD_INPUT if the path cannot be written
 * or is the solution's own, and with FTCT_IO_ERROR if the disk fails. */
FTCT_API ftct_status ftct_solution_write_points(ftct_solution *solution, size_t count,
                                                const double *points, const char *path);

/* As the level of an axis of a full grid: the nodes of the finest grid along it. */
enum { FTCT_FINEST_LEVEL = 1000 };

/* Sets `count` to the points that a full grid of `level` has along `axis` of `solution`: one more
 * than 2^level, since both ends are included. The caller's array `coordinates`, unless it is NULL,
 * receives them. Fails with FTCT_BAD_INPUT if there is no such axis or level. */
FTCT_API ftct_status ftct_solution_grid_axis(const ftct_solution *solution, int axis, int level,
                                             size_t *count, double *coordinates);

/* The quantity of `solution` on a full grid. `level` and `position` have an entry for every axis,
 * which is ignored on an integrated one. An axis of negative level is held at its position;
 * the positions may be NULL if none is. In the caller's array `values`, the first axis that varies
 * runs fastest and the field slowest. Fails as ftct_solution_evaluate does, and with FTCT_BAD_INPUT
 * for a level that is too fine. */
FTCT_API ftct_status ftct_solution_evaluate_grid(ftct_solution *solution, const int *level,
                                                 const double *position, double *values);

/* Writes the full grid of `solution` that `level` and `position` give, as above, as HDF5 to `path`.
 * It may be larger than memory. If one to three axes vary, an XDMF file goes beside it, whose name
 * ends in .xdmf instead. Fails as ftct_solution_write_points does, and with FTCT_BAD_INPUT if the
 * grid is a single point of a slice, or larger than the free disk. */
FTCT_API ftct_status ftct_solution_write_grid(ftct_solution *solution, const int *level,
                                              const double *position, const char *path);

FTCT_END_DECLARATIONS

#endif
