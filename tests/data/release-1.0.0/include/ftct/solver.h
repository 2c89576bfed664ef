/* The solver interface: a few callbacks that work on one grid at a time. */
#ifndef FTCT_SOLVER_H
#define FTCT_SOLVER_H

#include "options.h"

FTCT_BEGIN_DECLARATIONS

/* A component grid, or a slab of one with its halo. */
typedef struct ftct_grid ftct_grid;

/* Axes and fields count from 0. An axis of level l has a spacing of 2^-l of its length. */
FTCT_API int ftct_grid_dim(const ftct_grid *grid);
FTCT_API int ftct_grid_fields(const ftct_grid *grid);
FTCT_API int ftct_grid_level(const ftct_grid *grid, int axis);
FTCT_API bool ftct_grid_periodic(const ftct_grid *grid, int axis);
FTCT_API double ftct_grid_spacing(const ftct_grid *grid, int axis);

/* Stored points along an axis, and in one field. */
FTCT_API int64_t ftct_grid_size(const ftct_grid *grid, int axis);
FTCT_API int64_t ftct_grid_points(const ftct_grid *grid);

/* How many stored points at both ends of an axis are halo; 0 unless it is cut at both. Their values
 * after a call of `advance` are never used, so a solver may skip the work that only they need. */
FTCT_API int64_t ftct_grid_halo(const ftct_grid *grid, int axis);

/* A field is dense, with axis 0 contiguous: a stride is the product of the sizes before it. */
FTCT_API int64_t ftct_grid_stride(const ftct_grid *grid, int axis);
FTCT_API double *ftct_grid_values(const ftct_grid *grid, int field);

/* Where stored point `index` of an axis lies. */
FTCT_API double ftct_grid_coordinate(const ftct_grid *grid, int axis, int64_t index);

/* The place of point number `point` of a field, into x[0 .. dim). */
FTCT_API void ftct_grid_position(const ftct_grid *grid, int64_t point, double *x);

/* The trapezoidal weight of point number `point`; 0 in a halo. */
FTCT_API double ftct_grid_weight(const ftct_grid *grid, int64_t point);

/* The cores that this callback may use. OpenMP's team is already set to them. */
FTCT_API int ftct_grid_threads(const ftct_grid *grid);

/* Room for `count` doubles, aligned to 64 bytes, until the callback returns or asks again.
 * NULL, with a message, if memory is short. */
FTCT_API double *ftct_grid_scratch(ftct_grid *grid, size_t count);

/* The solver's own data for this grid. */
FTCT_API void ftct_grid_set_state(ftct_grid *grid, void *state);
FTCT_API void *ftct_grid_state(const ftct_grid *grid);

/* Callbacks run on worker threads, several at once but never two on one grid. They return FTCT_OK,
 * FTCT_GRID_FAILED (the run recovers) or any other status (the run ends). */
typedef ftct_status ftct_grid_fn(void *user, ftct_grid *grid);
typedef ftct_status ftct_advance_fn(void *user, ftct_grid *grid, double time, double dt,
                                    int64_t steps);
typedef void ftct_release_fn(void *user, ftct_grid *grid);
typedef double ftct_measure_fn(void *user, const ftct_grid *grid);
typedef double ftct_exact_fn(void *user, const double *x, double time, int field);

typedef struct ftct_solver ftct_solver;

/* An empty solver, to be given its callbacks. */
FTCT_API ftct_status ftct_solver_create(ftct_solver **solver);

/* The built-in solver or the plugin that the option "solver" names. */
FTCT_API ftct_status ftct_solver_load(ftct_options *options, ftct_solver **solver);

/* Also ends the solver's user data, and unloads its plugin. */
FTCT_API void ftct_solver_free(ftct_solver *solver);

/* The name goes into summaries and files; a checkpoint resumes only under the same one. */
FTCT_API void ftct_solver_set_name(ftct_solver *solver, const char *name);

/* What every callback receives as `user`. `destroy`, which may be NULL, ends it with the solver. */
FTCT_API void ftct_solver_set_user(ftct_solver *solver, void *user, void (*destroy)(void *user));

/* Required: write the initial values. */
FTCT_API void ftct_solver_set_fill(ftct_solver *solver, ftct_grid_fn *fill);

/* Take `steps` steps of `dt` from `time`, in place. Without it, a run only interpolates. */
FTCT_API void ftct_solver_set_advance(ftct_solver *solver, ftct_advance_fn *advance);

/* Make and end a grid's state. A grid that fails or moves is released, and set up anew. */
FTCT_API void ftct_solver_set_setup(ftct_solver *solver, ftct_grid_fn *setup);
FTCT_API void ftct_solver_set_release(ftct_solver *solver, ftct_release_fn *release);

/* These three see a whole grid's shape, but no values or state: its longest stable step, the
 * longest to take when the user names none, and the cost of a step in any unit. */
FTCT_API void ftct_solver_set_stable_step(ftct_solver *solver, ftct_measure_fn *stable_step);
FTCT_API void ftct_solver_set_preferred_step(ftct_solver *solver, ftct_measure_fn *preferred_step);
FTCT_API void ftct_solver_set_cost(ftct_solver *solver, ftct_measure_fn *cost);

/* With an exact solution, a run reports its error. */
FTCT_API void ftct_solver_set_exact(ftct_solver *solver, ftct_exact_fn *exact);

/* The exact solution at a point. False if the solver knows none. */
FTCT_API bool ftct_solver_exact(const ftct_solver *solver, const double *x, double time, int field,
                                double *value);

/* Lets large grids be split into slabs: one step reads at most `width` points away along any axis.
 * The solver treats a slab as it would a whole grid of that size; what it does at a cut end spoils
 * only the halo. */
FTCT_API void ftct_solver_set_halo(ftct_solver *solver, int width);

/* What a plugin defines: read the parameters, propose defaults, and set the callbacks. */
FTCT_API ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver);

FTCT_END_DECLARATIONS

#endif
