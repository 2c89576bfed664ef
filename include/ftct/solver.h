/* The solver interface: a few callbacks that work on one grid at a time. */
#ifndef FTCT_SOLVER_H
#define FTCT_SOLVER_H

#include "options.h"

FTCT_BEGIN_DECLARATIONS

/* A component grid, or a slab of one with its halo. The library owns it, and lends it to a callback
 * until that returns. */
typedef struct ftct_grid ftct_grid;

/* The number of axes of `grid`. Axes, fields and points count from 0, and the functions below must
 * be given ones that exist. */
FTCT_API int ftct_grid_dim(const ftct_grid *grid);

/* The values that `grid` holds at each point. */
FTCT_API int ftct_grid_fields(const ftct_grid *grid);

/* The level of `grid` along `axis`. An axis of level l has a spacing of 2^-l of its length, unless
 * the option "resolution" gives its points. */
FTCT_API int ftct_grid_level(const ftct_grid *grid, int axis);

/* Whether `axis` of `grid` wraps around. */
FTCT_API bool ftct_grid_periodic(const ftct_grid *grid, int axis);

/* Whether `axis` of `grid` is periodic, closed or zero. A zero axis stores only its interior: the
 * value one spacing beyond its first and last point is 0. */
FTCT_API ftct_axis_kind ftct_grid_boundary(const ftct_grid *grid, int axis);

/* The distance between neighbouring points of `grid` along `axis`. */
FTCT_API double ftct_grid_spacing(const ftct_grid *grid, int axis);

/* The points that `grid` stores along `axis`, with any halo. */
FTCT_API int64_t ftct_grid_size(const ftct_grid *grid, int axis);

/* The points of the whole component grid along `axis`, of which `grid` may hold only a part. */
FTCT_API int64_t ftct_grid_whole_size(const ftct_grid *grid, int axis);

/* Which of those is the first that `grid` stores along `axis`. A halo on a periodic axis may begin
 * below 0. */
FTCT_API int64_t ftct_grid_first(const ftct_grid *grid, int axis);

/* The points that `grid` stores in one field: the product of its sizes. */
FTCT_API int64_t ftct_grid_points(const ftct_grid *grid);

/* How many stored points at both ends of `axis` are halo; 0 unless `grid` is cut at both. Their
 * values after a call of `advance` are never used, so a solver may skip the work that only they
 * need. */
FTCT_API int64_t ftct_grid_halo(const ftct_grid *grid, int axis);

/* How many values apart the neighbours along `axis` lie in a field of `grid`. A field is dense,
 * with axis 0 contiguous, so this is the product of the sizes before the axis. */
FTCT_API int64_t ftct_grid_stride(const ftct_grid *grid, int axis);

/* The values of `field`, which `grid` owns. They may move between callbacks. NULL in a callback
 * that sees only a shape. */
FTCT_API double *ftct_grid_values(const ftct_grid *grid, int field);

/* Where stored point `index` of `axis` lies in `grid`. */
FTCT_API double ftct_grid_coordinate(const ftct_grid *grid, int axis, int64_t index);

/* The place of point number `point` of a field of `grid`, into `x`, which has one entry an axis. */
FTCT_API void ftct_grid_position(const ftct_grid *grid, int64_t point, double *x);

/* The trapezoidal weight of point number `point` of `grid`; 0 in a halo. */
FTCT_API double ftct_grid_weight(const ftct_grid *grid, int64_t point);

/* The weight of stored point `index` along `axis` of `grid`. A point's weight is the product of
 * these over all axes. */
FTCT_API double ftct_grid_axis_weight(const ftct_grid *grid, int axis, int64_t index);

/* The cores that this callback may use on `grid`. OpenMP's team is already set to them. */
FTCT_API int ftct_grid_threads(const ftct_grid *grid);

/* Room for `count` doubles, aligned to 64 bytes. The library owns it, and it lasts until the
 * callback on `grid` returns or asks again. NULL, with a message, if memory is short or the
 * callback sees only a shape. */
FTCT_API double *ftct_grid_scratch(ftct_grid *grid, size_t count);

/* Keeps `state`, the solver's own data, with `grid`. The solver frees it in its `release`
 * callback. */
FTCT_API void ftct_grid_set_state(ftct_grid *grid, void *state);

/* What ftct_grid_set_state last kept with `grid`, or NULL. */
FTCT_API void *ftct_grid_state(const ftct_grid *grid);

/* Says, in `setup` or any later callback, that the solver keeps the values of `grid` in an array of
 * its own, which must last until `release`. `first_point` is the first field of the first stored
 * point, and NULL takes the array back. `strides` has one entry an axis; these and `field_stride`
 * count doubles, and may be negative. The library copies the values into the array before each
 * callback that reads them, and out of it after `fill` and `advance`. Fails with FTCT_BAD_INPUT if
 * values would overlap, or if the callback sees only a shape. */
FTCT_API ftct_status ftct_grid_set_array(ftct_grid *grid, double *first_point,
                                         const int64_t *strides, int64_t field_stride);

/* The ranks that share `grid` under a parallel solver. For any other solver, 1. */
FTCT_API int ftct_grid_ranks(const ftct_grid *grid);

/* This rank's place among those that share `grid`, from 0. */
FTCT_API int ftct_grid_rank(const ftct_grid *grid);

/* Says, in `decompose`, which box of `grid` this rank holds: `size` points from point `first` on
 * each axis. A size may be 0. Fails with FTCT_BAD_INPUT if the box leaves the grid, and in any
 * other callback. */
FTCT_API ftct_status ftct_grid_set_box(ftct_grid *grid, const int64_t *first, const int64_t *size);

/* Callbacks run on worker threads, several at once but never two on one grid. They return FTCT_OK,
 * FTCT_GRID_FAILED (the run recovers) or any other status (the run ends). */
typedef ftct_status ftct_grid_fn(void *user, ftct_grid *grid);
typedef ftct_status ftct_advance_fn(void *user, ftct_grid *grid, double time, double dt,
                                    int64_t steps);
typedef void ftct_release_fn(void *user, ftct_grid *grid);
typedef double ftct_measure_fn(void *user, const ftct_grid *grid);
typedef double ftct_exact_fn(void *user, const double *x, double time, int field);

typedef struct ftct_solver ftct_solver;

/* Makes an empty `solver`, to be given its callbacks. Free it with ftct_solver_free. Fails only
 * with FTCT_NO_MEMORY. */
FTCT_API ftct_status ftct_solver_create(ftct_solver **solver);

/* Makes the built-in `solver`, or loads the plugin, that "solver" names in `options`, to which it
 * may add defaults. Free it with ftct_solver_free; after a failure it is NULL. Fails with
 * FTCT_BAD_INPUT if there is no such solver; a plugin that refuses its options gives its own
 * status. */
FTCT_API ftct_status ftct_solver_load(ftct_options *options, ftct_solver **solver);

/* Frees `solver`, which may be NULL, once its runs and plans are freed. This also ends its user
 * data, and unloads its plugin. */
FTCT_API void ftct_solver_free(ftct_solver *solver);

/* Gives `solver` a copy of `name`, cut to 127 bytes. The name goes into summaries and files, and a
 * checkpoint resumes only under the same one. */
FTCT_API void ftct_solver_set_name(ftct_solver *solver, const char *name);

/* Sets the `user` that every callback of `solver` receives. `destroy`, which may be NULL, ends it
 * with the solver. */
FTCT_API void ftct_solver_set_user(ftct_solver *solver, void *user, void (*destroy)(void *user));

/* Every `solver` needs `fill`, which writes a grid's initial values. */
FTCT_API void ftct_solver_set_fill(ftct_solver *solver, ftct_grid_fn *fill);

/* Gives `solver` its `advance`, which takes `steps` steps of `dt` from `time`, in place. Without
 * it, a run only interpolates. */
FTCT_API void ftct_solver_set_advance(ftct_solver *solver, ftct_advance_fn *advance);

/* Gives `solver` its `setup`, which makes a grid's state before the other callbacks need it. */
FTCT_API void ftct_solver_set_setup(ftct_solver *solver, ftct_grid_fn *setup);

/* Gives `solver` its `release`, which ends a grid's state. A grid that fails or moves is released,
 * and set up anew. */
FTCT_API void ftct_solver_set_release(ftct_solver *solver, ftct_release_fn *release);

/* Gives `solver` its `stable_step`, which returns a grid's longest stable step. It sees the whole
 * grid's shape, but no values or state. */
FTCT_API void ftct_solver_set_stable_step(ftct_solver *solver, ftct_measure_fn *stable_step);

/* Gives `solver` its `preferred_step`, which returns the longest step to take on a grid when the
 * user names none. It sees the whole grid's shape, but no values or state. */
FTCT_API void ftct_solver_set_preferred_step(ftct_solver *solver, ftct_measure_fn *preferred_step);

/* Gives `solver` its `cost`, which returns the cost of one step on a grid, in any unit. It sees the
 * whole grid's shape, but no values or state. */
FTCT_API void ftct_solver_set_cost(ftct_solver *solver, ftct_measure_fn *cost);

/* Gives `solver` its `exact` solution, with which a run reports its error. */
FTCT_API void ftct_solver_set_exact(ftct_solver *solver, ftct_exact_fn *exact);

/* Sets `value` to the exact solution for `field` at `time` and at the point `x`, which has one
 * entry an axis. False if `solver` knows none. */
FTCT_API bool ftct_solver_exact(const ftct_solver *solver, const double *x, double time, int field,
                                double *value);

/* Says which `kinds` of axis `solver` handles, as values of ftct_axis_kind joined by |. A run
 * refuses any other. Without this call they are FTCT_AXIS_PERIODIC | FTCT_AXIS_CLOSED. */
FTCT_API void ftct_solver_set_axes(ftct_solver *solver, int kinds);

/* Gives the time series of `solver` a column with a copy of `name`, such as "energy". It holds the
 * sum, over the grids, of the coefficient times `measure`, which receives `user`. That stays the
 * caller's. The slabs of a split grid are added, so the measure should be an integral with
 * ftct_grid_weight. Fails with FTCT_BAD_INPUT if the solver has 64 scalars, or if the name is
 * taken, has over 63 bytes, begins with no letter, or has a comma, a semicolon or a double quote.
 */
FTCT_API ftct_status ftct_solver_add_scalar(ftct_solver *solver, const char *name,
                                            ftct_measure_fn *measure, void *user);

/* Lets large grids be split into slabs: one step of `solver` reads at most `width` points away
 * along any axis. The solver treats a slab as it would a whole grid of that size; what it does at a
 * cut end spoils only the halo. */
FTCT_API void ftct_solver_set_halo(ftct_solver *solver, int width);

/* For a program's handler of crashes or exits: writes where this thread is into the `size` bytes of
 * `text`, as in "in the callback advance of the solver heat, on grid 4,3 in round 2". On a thread
 * that the library does not know, it names all callbacks that are running. False, with an empty
 * text, if there is none to name. Safe in a signal handler. A thread that runs callbacks has an
 * alternate signal stack, so a handler with SA_ONSTACK also sees a stack overflow. */
FTCT_API bool ftct_solver_activity(char *text, size_t size);

/* Says whether `solver` is itself `parallel`. If so, the ranks of the option "ranks-per-grid" share
 * each grid, without halos, and they all make the same calls of `decompose`, `setup`, `fill`,
 * `advance`, `next_step`, `release` and any measure, in the same order. Those may call MPI on
 * ftct_grid_communicator. A callback must make all its collective calls before it returns a
 * failure. */
FTCT_API void ftct_solver_set_parallel(ftct_solver *solver, bool parallel);

/* Gives a parallel `solver` its `decompose`, which sees a whole grid's shape and its communicator,
 * and calls ftct_grid_set_box. Without it, the boxes form a regular array. A run is refused with
 * FTCT_BAD_INPUT if the boxes overlap or leave a gap. */
FTCT_API void ftct_solver_set_decompose(ftct_solver *solver, ftct_grid_fn *decompose);

/* Gives a parallel `solver` its `most_ranks`, which returns how many ranks a grid may have. A large
 * grid then gets 2, 4, ... times "ranks-per-grid", where that evens out the work. It sees the whole
 * grid's shape, but no values or state. */
FTCT_API void ftct_solver_set_most_ranks(ftct_solver *solver, ftct_measure_fn *most_ranks);

/* Says whether `solver` is `thread_safe`, as a new one is taken to be. If not, it gets one call at
 * a time in each process, and that call may use all the rank's cores. */
FTCT_API void ftct_solver_set_thread_safe(ftct_solver *solver, bool thread_safe);

/* Gives `solver` its `next_step`, which sees a grid's values and state before each round, and
 * returns the longest step that the grid can take in it. The values in a halo mean nothing then.
 * All grids take the shortest of these steps, or the planned one if that is shorter still. */
FTCT_API void ftct_solver_set_next_step(ftct_solver *solver, ftct_measure_fn *next_step);

/* What a plugin defines. It reads its parameters from `options`, proposes defaults there, and sets
 * the callbacks of `solver`; it frees neither. It returns FTCT_OK, or refuses with ftct_fail. */
FTCT_API ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver);

FTCT_END_DECLARATIONS

#endif
