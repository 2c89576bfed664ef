/* Reading a saved solution or checkpoint. Nothing here needs StarPU or MPI to be running. These
 * functions call HDF5, so use them from one thread at a time. */
#ifndef FTCT_SOLUTION_H
#define FTCT_SOLUTION_H

#include "status.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_solution ftct_solution;

/* Checks the whole file: FTCT_BAD_INPUT if it is cut, altered, foreign or of a later version. */
FTCT_API ftct_status ftct_solution_open(const char *path, ftct_solution **solution);
FTCT_API void ftct_solution_free(ftct_solution *solution);

/* The number of axes, the values at each point, and the time that the run had reached. */
FTCT_API int ftct_solution_dim(const ftct_solution *solution);
FTCT_API int ftct_solution_fields(const ftct_solution *solution);
FTCT_API double ftct_solution_time(const ftct_solution *solution);

/* The ends of an axis, and whether it wraps around. Any result may be NULL. */
FTCT_API void ftct_solution_axis(const ftct_solution *solution, int axis, double *lower,
                                 double *upper, bool *periodic);

/* The finest level of any grid along an axis. */
FTCT_API int ftct_solution_level(const ftct_solution *solution, int axis);

/* The solver's name, and its parameters as lines of "name = value". */
FTCT_API const char *ftct_solution_solver(const ftct_solution *solution);
FTCT_API const char *ftct_solution_parameters(const ftct_solution *solution);

/* All that the file says about itself, as the JSON of `ftct eval --json`. The solution owns it. */
FTCT_API ftct_status ftct_solution_report(ftct_solution *solution, const char **json);

/* The combined solution at `count` points of dim coordinates each. `values` receives all fields of
 * a point together. Every call reads the grids afresh, so pass many points at once. */
FTCT_API ftct_status ftct_solution_evaluate(ftct_solution *solution, size_t count,
                                            const double *points, double *values);

/* Reads points from CSV, or from an N x dim dataset of an HDF5 file; `dataset` may be NULL if there
 * is only one. The caller frees `points` with free(). */
FTCT_API ftct_status ftct_solution_read_points(const ftct_solution *solution, const char *path,
                                               const char *dataset, size_t *count, double **points);

/* A sentence for the user if this thread's latest ftct_solution_read_points met a line that can be
 * read in two ways, such as a first row of 0,1,2; else NULL. It lasts until the next such call. */
FTCT_API const char *ftct_solution_points_note(void);

/* Writes the points, and the values at them, as HDF5. */
FTCT_API ftct_status ftct_solution_write_points(ftct_solution *solution, size_t count,
                                                const double *points, const char *path);

/* Writes a full grid as HDF5, and beside it an XDMF file whose name ends in .xdmf instead. An axis
 * has 2^level + 1 points, or, where its level is negative, is held at that entry of `position`.
 * One to three axes may vary; `position` may be NULL if all do. */
FTCT_API ftct_status ftct_solution_write_grid(ftct_solution *solution, const int *level,
                                              const double *position, const char *path);

FTCT_END_DECLARATIONS

#endif
