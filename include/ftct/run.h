/* Running a solver on a scheme. A function marked collective is called by every rank of the run,
 * and gives them all the same status and message. */
#ifndef FTCT_RUN_H
#define FTCT_RUN_H

#include "launch.h"
#include "scheme.h"
#include "solver.h"

FTCT_BEGIN_DECLARATIONS

/* Starts MPI if a launcher started this process and nothing else has. ftct_run_create calls it.
 * Fails with FTCT_BAD_INPUT if MPI has already ended or the launcher belongs to another MPI, and
 * with FTCT_RUNTIME_ERROR if MPI cannot start. */
FTCT_API ftct_status ftct_start(void);

/* Ends MPI if ftct_start started it. Free every run first. */
FTCT_API void ftct_finish(void);

/* This process's rank in the job, or 0 while MPI is not running. */
FTCT_API int ftct_rank(void);

/* The number of ranks in the job, or 1 while MPI is not running. */
FTCT_API int ftct_ranks(void);

/* Collective over the job: each rank gives its own `status`, and receives that of the first rank
 * that failed, with its message, or FTCT_OK. */
FTCT_API ftct_status ftct_agree(ftct_status status);

/* Points `name` at the instruction set of the kernels in use, a static text: "avx512", "avx2" or
 * "portable". Fails with FTCT_BAD_INPUT if the environment asks for one that cannot be used. */
FTCT_API ftct_status ftct_kernel(const char **name);

typedef struct ftct_run ftct_run;

/* Collective, on all ranks of the job: makes a `run` of `solver` with a copy of `options`. The
 * solver must outlive it. Free it with ftct_run_free; after a failure it is NULL. Fails with
 * FTCT_BAD_INPUT if the options or the checkpoint are wrong or the run cannot fit, and with
 * FTCT_RUNTIME_ERROR if StarPU or MPI cannot start. */
FTCT_API ftct_status ftct_run_create(const ftct_options *options, const ftct_solver *solver,
                                     ftct_run **run);

/* Collective: frees `run`, which may be NULL, and all that it gave out. */
FTCT_API void ftct_run_free(ftct_run *run);

/* Collective: advances every grid of `run`, recovers from failures, and combines. Fails with
 * FTCT_BAD_INPUT if no round is left. After any other failure the run can only be reported on and
 * freed: FTCT_STOPPED, FTCT_IO_ERROR for a checkpoint, FTCT_RUNTIME_ERROR, or the status of a
 * callback. Under the option "tolerance", the last round may take the run back to its start on a
 * larger scheme, so that all its rounds are left again. */
FTCT_API ftct_status ftct_run_round(ftct_run *run);

/* Collective: does a round of `run`, and before it combines calls `measure`, with `user`, on each
 * grid's own result. The caller's array `results` receives a number for each grid of the scheme,
 * with the slabs of a split grid added. A grid that was lost and dropped gives NaN. Fails with
 * FTCT_BAD_INPUT if no round is left or the run has a tolerance, and otherwise as ftct_run_round
 * does. */
FTCT_API ftct_status ftct_run_round_measuring(ftct_run *run, ftct_measure_fn *measure, void *user,
                                              double *results);

/* Collective: does the remaining rounds of `run`, measures the error and the mass, and writes the
 * files that the options name. It fails as ftct_run_round does, and with FTCT_IO_ERROR if a file
 * cannot be written. Where it cannot meet the option "tolerance", it does all that for the best
 * result, and gives FTCT_RUNTIME_ERROR; the run can then still be read. */
FTCT_API ftct_status ftct_run_finish(ftct_run *run);

/* The rounds that `run` has still to do. */
FTCT_API int64_t ftct_run_rounds_left(const ftct_run *run);

/* The simulated time of the latest combination of `run`. */
FTCT_API double ftct_run_time(const ftct_run *run);

/* The scheme of `run`, which owns it. Under the option "tolerance", it lasts only until the next
 * round. */
FTCT_API const ftct_scheme *ftct_run_scheme(const ftct_run *run);

/* The values that `run` holds at each point. */
FTCT_API int ftct_run_fields(const ftct_run *run);

/* The ends `lower` and `upper` of `axis`, which `run` must have, and whether it is `periodic`. Any
 * result may be NULL. */
FTCT_API void ftct_run_axis(const ftct_run *run, int axis, double *lower, double *upper,
                            bool *periodic);

/* Whether `axis`, which `run` must have, is periodic, closed or zero. */
FTCT_API ftct_axis_kind ftct_run_boundary(const ftct_run *run, int axis);

/* The coefficient of `grid`, numbered as in the scheme, in the latest combination of `run`. */
FTCT_API double ftct_run_coefficient(const ftct_run *run, size_t grid);

/* Collective: the combined solution of `run` at `count` `points` of dim coordinates each, the same
 * on every rank. The caller's array `values` receives all fields of a point together. Fails with
 * FTCT_BAD_INPUT for a point outside the domain, which leaves the run as it was. It may also fail
 * as ftct_run_round does. */
FTCT_API ftct_status ftct_run_evaluate(ftct_run *run, size_t count, const double *points,
                                       double *values);

/* Collective: sets `result` to the sum, over the grids of `run`, of the coefficient times
 * `measure`, which receives `user`. The slabs of a split grid are added, so the measure should be
 * an integral with ftct_grid_weight. Any status but FTCT_OK ends the run, as in ftct_run_round. */
FTCT_API ftct_status ftct_run_combine_scalar(ftct_run *run, ftct_measure_fn *measure, void *user,
                                             double *result);

/* Collective: writes the combined solution of `run` as HDF5 to `path`, whole or not at all. Fails
 * with FTCT_BAD_INPUT before the first round, and with FTCT_IO_ERROR if the file cannot be written;
 * both leave the run as it was. */
FTCT_API ftct_status ftct_run_write(ftct_run *run, const char *path);

/* Points `json` at the figures so far, as the object of `ftct run --json`. `run` owns the text,
 * which lasts until the next call. Fails only with FTCT_NO_MEMORY. */
FTCT_API ftct_status ftct_run_report(ftct_run *run, const char **json);

/* Sets `value` to the number under `key` in the report of `run`, such as "error_l1" or
 * "seconds.wall". Fails with FTCT_BAD_INPUT if the report has no such number. */
FTCT_API ftct_status ftct_run_figure(ftct_run *run, const char *key, double *value);

/* Called on the caller's thread, several times a second, with this rank's share of work done. */
typedef void ftct_progress_fn(void *user, const ftct_run *run, double done);

/* Makes `run` call `progress`, which may be NULL, with `user`. That stays the caller's. */
FTCT_API void ftct_run_set_progress(ftct_run *run, ftct_progress_fn *progress, void *user);

/* Makes `run` call `notice`, which may be NULL, with `user` and a warning that cannot wait for the
 * report: a callback on this rank is running far longer than its like, or, on rank 0, the result
 * can no longer be trusted. It is called on the caller's thread, so set it on every rank. */
FTCT_API void ftct_run_set_notice(ftct_run *run, ftct_notice_fn *notice, void *user);

/* Asks `run` to save what it can and return FTCT_STOPPED. Safe in a signal handler, and on one rank
 * alone. */
FTCT_API void ftct_run_stop(ftct_run *run);

FTCT_END_DECLARATIONS

#endif
