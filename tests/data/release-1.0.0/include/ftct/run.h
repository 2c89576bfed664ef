/* Running a solver on a scheme. A function marked collective is called by every rank of the run,
 * and gives them all the same status and message. */
#ifndef FTCT_RUN_H
#define FTCT_RUN_H

#include "scheme.h"
#include "solver.h"

FTCT_BEGIN_DECLARATIONS

/* Starts MPI if a launcher started this process and nothing else has. ftct_run_create calls it. */
FTCT_API ftct_status ftct_start(void);

/* Ends MPI if ftct_start started it. Free every run first. */
FTCT_API void ftct_finish(void);

/* This process's place in the job, once it has started. */
FTCT_API int ftct_rank(void);
FTCT_API int ftct_ranks(void);

/* Collective over the job: the first failure of any rank, with its message, or FTCT_OK. */
FTCT_API ftct_status ftct_agree(ftct_status status);

/* The instruction set of the kernels in use: "avx512", "avx2" or "portable". */
FTCT_API ftct_status ftct_kernel(const char **name);

typedef struct ftct_run ftct_run;

/* Collective, on all ranks of the job. The options are copied; the solver must outlive the run. */
FTCT_API ftct_status ftct_run_create(const ftct_options *options, const ftct_solver *solver,
                                     ftct_run **run);

/* Collective. */
FTCT_API void ftct_run_free(ftct_run *run);

/* Collective: advances every grid, recovers from failures, and combines. */
FTCT_API ftct_status ftct_run_round(ftct_run *run);

/* Collective: does the remaining rounds, measures the error and the mass, and writes the files
 * that the options name. */
FTCT_API ftct_status ftct_run_finish(ftct_run *run);

/* The rounds still to do, the time of the latest combination, the scheme (which the run owns), and
 * the values at each point. */
FTCT_API int64_t ftct_run_rounds_left(const ftct_run *run);
FTCT_API double ftct_run_time(const ftct_run *run);
FTCT_API const ftct_scheme *ftct_run_scheme(const ftct_run *run);
FTCT_API int ftct_run_fields(const ftct_run *run);

/* The ends of an axis, and whether it wraps around. Any result may be NULL. */
FTCT_API void ftct_run_axis(const ftct_run *run, int axis, double *lower, double *upper,
                            bool *periodic);

/* The coefficient of a grid in the latest combination. */
FTCT_API double ftct_run_coefficient(const ftct_run *run, size_t grid);

/* Collective: the combined solution at `count` points of dim coordinates each, the same on every
 * rank. `values` receives all fields of a point together. */
FTCT_API ftct_status ftct_run_evaluate(ftct_run *run, size_t count, const double *points,
                                       double *values);

/* Collective: the sum over grids of coefficient times `measure`. The slabs of a split grid are
 * added, so `measure` should be an integral with ftct_grid_weight. */
FTCT_API ftct_status ftct_run_combine_scalar(ftct_run *run, ftct_measure_fn *measure, void *user,
                                             double *result);

/* Collective: writes the combined solution as HDF5. */
FTCT_API ftct_status ftct_run_write(ftct_run *run, const char *path);

/* The figures so far as one JSON object, that of `ftct run --json`. Valid until the next call. */
FTCT_API ftct_status ftct_run_report(ftct_run *run, const char **json);

/* One number of the report, such as "error_l1" or "seconds.wall". */
FTCT_API ftct_status ftct_run_figure(ftct_run *run, const char *key, double *value);

/* Called on the caller's thread, several times a second, with this rank's share of work done. */
typedef void ftct_progress_fn(void *user, const ftct_run *run, double done);
FTCT_API void ftct_run_set_progress(ftct_run *run, ftct_progress_fn *progress, void *user);

/* Asks the run to save what it can and return FTCT_STOPPED. Safe in a signal handler, and on one
 * rank alone. */
FTCT_API void ftct_run_stop(ftct_run *run);

FTCT_END_DECLARATIONS

#endif
