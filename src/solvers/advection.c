#include "src/solvers/advection.h"

#include <math.h>
#include <strings.h>
#include <unistd.h>

#include "codelets/kernels/advection_step.h"
#include "src/base/base.h"
#include "src/solvers/profiles.h"

#define PREFERRED_COURANT 0.25

typedef struct {
    int dim;
    double velocity[FTCT_MAX_DIM], lower[FTCT_MAX_DIM], upper[FTCT_MAX_DIM];
    ftct_axis_kind boundary[FTCT_MAX_DIM];
    Profile *profile;
    const AdvectionKernel *kernel;
    int64_t cache_bytes;
} Problem;

/* Where x lies along an axis, from 0 to 1. False on a zero face, and beyond it. */
static inline bool find_share(const Problem *problem, int axis, double x, double *share)
{
    *share = (x - problem->lower[axis]) / (problem->upper[axis] - problem->lower[axis]);
    if (*share > 0 && *share < 1)
        return true;
    *share -= floor(*share);
    return problem->boundary[axis] != FTCT_AXIS_ZERO;
}

static double factor_at(const Problem *problem, int axis, double x)
{
    double s[FTCT_MAX_DIM];
    return find_share(problem, axis, x, &s[axis]) ? problem->profile(axis, axis + 1, s) : 0;
}

static double exact(void *user, const double *x, double time, int field)
{
    (void)field;
    const Problem *problem = user;
    double s[FTCT_MAX_DIM];
    for (int axis = 0; axis < problem->dim; axis++) {
        const bool on_zero_face =
            problem->boundary[axis] == FTCT_AXIS_ZERO &&
            (x[axis] <= problem->lower[axis] || x[axis] >= problem->upper[axis]);
        if (on_zero_face ||
            !find_share(problem, axis, x[axis] - problem->velocity[axis] * time, &s[axis]))
            return 0;
    }
    return problem->profile(0, problem->dim, s);
}

static void fill_layer(const Problem *problem, const ftct_grid *grid, double *u, int axis,
                       int64_t layer)
{
    const int64_t stride = ftct_grid_stride(grid, axis);
    const double factor = factor_at(problem, axis, ftct_grid_coordinate(grid, axis, layer));
#pragma omp simd
    for (int64_t i = 0; i < stride; i++)
        u[layer * stride + i] = factor * u[i];
}

/* Axis by axis, every layer is a multiple of the first, which is therefore scaled last. */
static ftct_status fill(void *user, ftct_grid *grid)
{
    for (int field = 0; field < ftct_grid_fields(grid); field++) {
        double *u = ftct_grid_values(grid, field);
        u[0] = 1;
        for (int axis = 0; axis < ftct_grid_dim(grid); axis++) {
            const int64_t size = ftct_grid_size(grid, axis);
#pragma omp parallel for num_threads(ftct_grid_threads(grid))
            for (int64_t layer = 1; layer < size; layer++)
                fill_layer(user, grid, u, axis, layer);
            fill_layer(user, grid, u, axis, 0);
        }
    }
    return FTCT_OK;
}

/* The Courant number of a step of length 1. */
static double rate(const Problem *problem, const ftct_grid *grid, int axis)
{
    return problem->velocity[axis] / ftct_grid_spacing(grid, axis);
}

static bool has_ends(const Problem *problem, int axis)
{
    return problem->boundary[axis] != FTCT_AXIS_PERIODIC;
}

/* A ghost plane holds 0 on a zero face, unless values flow out there. Then, as on a closed axis, it
 * repeats its neighbour, so that they are not reflected. Lax-Wendroff reads it at any velocity. */
static void fill_ghost_planes(const Problem *problem, const Box *box, double *u)
{
    const int64_t values = box_values(box);
    int64_t stride = 1;
    for (int axis = 0; axis < box->dim; stride *= box->size[axis++]) {
        const int64_t last = stride * (box->size[axis] - 1);
        const bool closed = problem->boundary[axis] == FTCT_AXIS_CLOSED;
        const bool repeats_below = closed || problem->velocity[axis] < 0;
        const bool repeats_above = closed || problem->velocity[axis] > 0;
        for (int64_t first = 0; has_ends(problem, axis) && first < values; first += last + stride)
            for (int64_t i = first; i < first + stride; i++) {
                u[i] = repeats_below ? u[i + stride] : 0;
                u[i + last] = repeats_above ? u[i + last - stride] : 0;
            }
    }
}

/* The kernels know only periodic arrays, so this steps a copy with ghost planes. */
static ftct_status advance_padded(const Problem *problem, ftct_grid *grid, double dt, int64_t steps)
{
    Advection advection = {
        .steps = 1, .threads = ftct_grid_threads(grid), .cache_bytes = problem->cache_bytes};
    Box stored = {.dim = problem->dim, .fields = 1}, padded = stored;
    for (int axis = 0; axis < problem->dim; axis++) {
        stored.size[axis] = (int32_t)ftct_grid_size(grid, axis);
        padded.start[axis] = -has_ends(problem, axis);
        padded.size[axis] = stored.size[axis] + 2 * has_ends(problem, axis);
        advection_add_axis(&advection, padded.size[axis], dt * rate(problem, grid, axis), 0);
    }
    const int64_t room = whole_lines(box_values(&padded));
    double *u = ftct_grid_scratch(grid, (size_t)room + problem->kernel->scratch(&advection));
    if (!u)
        return FTCT_NO_MEMORY;
    for (int field = 0; field < ftct_grid_fields(grid); field++) {
        box_copy(u, &padded, ftct_grid_values(grid, field), &stored);
        for (int64_t step = 0; step < steps; step++) {
            fill_ghost_planes(problem, &padded, u);
            problem->kernel->advance(&advection, u, u + room);
        }
        box_copy(ftct_grid_values(grid, field), &stored, u, &padded);
    }
    return FTCT_OK;
}

static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    (void)time;
    const Problem *problem = user;
    for (int axis = 0; axis < problem->dim; axis++)
        if (has_ends(problem, axis))
            return advance_padded(problem, grid, dt, steps);

    Advection advection = {
        .steps = steps, .threads = ftct_grid_threads(grid), .cache_bytes = problem->cache_bytes};
    for (int axis = 0; axis < problem->dim; axis++)
        advection_add_axis(&advection, ftct_grid_size(grid, axis), dt * rate(problem, grid, axis),
                           ftct_grid_halo(grid, axis));
    if (advection.dim == 0)
        return FTCT_OK;

    double *scratch = ftct_grid_scratch(grid, problem->kernel->scratch(&advection));
    if (!scratch)
        return FTCT_NO_MEMORY;
    for (int field = 0; field < ftct_grid_fields(grid); field++)
        problem->kernel->advance(&advection, ftct_grid_values(grid, field), scratch);
    return FTCT_OK;
}

static double step_for(double courant, double total_rate)
{
    return total_rate > 0 ? courant / total_rate : INFINITY;
}

static double lax_wendroff_stable_step(void *user, const ftct_grid *grid)
{
    double norm = 0;
    for (int axis = 0; axis < ftct_grid_dim(grid); axis++)
        norm = hypot(norm, rate(user, grid, axis));
    return step_for(1, norm);
}

static double upwind_stable_step(void *user, const ftct_grid *grid)
{
    double sum = 0;
    for (int axis = 0; axis < ftct_grid_dim(grid); axis++)
        sum += fabs(rate(user, grid, axis));
    return step_for(1, sum);
}

/* Up to 16 axes, this is stable for Lax-Wendroff. */
static double accurate_step(void *user, const ftct_grid *grid)
{
    double most = 0;
    for (int axis = 0; axis < ftct_grid_dim(grid); axis++)
        most = fmax(most, fabs(rate(user, grid, axis)));
    return step_for(PREFERRED_COURANT, most);
}

static double upwind_preferred_step(void *user, const ftct_grid *grid)
{
    return fmin(accurate_step(user, grid), upwind_stable_step(user, grid));
}

static ftct_status read_box(const ftct_options *options, Problem *problem)
{
    FTCT_TRY(ftct_options_dim(options, &problem->dim));
    for (int axis = 0; axis < problem->dim; axis++) {
        FTCT_TRY(
            ftct_options_axis(options, axis, &problem->lower[axis], &problem->upper[axis], NULL));
        FTCT_TRY(ftct_options_boundary(options, axis, &problem->boundary[axis]));
    }
    return FTCT_OK;
}

static ftct_status read_velocity(ftct_options *options, Problem *problem)
{
    for (int axis = 0; axis < problem->dim; axis++)
        problem->velocity[axis] = 1;
    FTCT_TRY(ftct_options_numbers(options, "velocity", (size_t)problem->dim, problem->velocity));
    for (int axis = 0; axis < problem->dim; axis++)
        if (problem->boundary[axis] == FTCT_AXIS_CLOSED && problem->velocity[axis] != 0)
            return ftct_fail(
                FTCT_BAD_INPUT,
                "the built-in solvers need periodic axes or zero faces, but axis %d is "
                "closed; use --boundary periodic, a velocity of 0 along that axis, or "
                "a solver of your own",
                axis + 1);
    return FTCT_OK;
}

static ftct_status read_profile(ftct_options *options, Problem *problem)
{
    const char *initial = "sines";
    FTCT_TRY(ftct_options_text(options, "initial", &initial));
    if (strcasecmp(initial, "sines") == 0)
        problem->profile = profile_sines;
    else if (strcasecmp(initial, "gaussian") == 0)
        problem->profile = profile_gaussian;
    else
        return ftct_fail(FTCT_BAD_INPUT, "unknown initial values '%s'; use sines or gaussian",
                         initial);
    return FTCT_OK;
}

static int64_t level_2_cache_bytes(void)
{
    long bytes = 0;
#ifdef _SC_LEVEL2_CACHE_SIZE
    bytes = sysconf(_SC_LEVEL2_CACHE_SIZE);
#endif
    return bytes > 0 ? bytes : 1 << 20;
}

static ftct_status define(ftct_options *options, ftct_solver *solver, AdvectionScheme scheme)
{
    Isa isa;
    if (!isa_choose(&isa))
        isa = ISA_PORTABLE; /* a run refuses such a choice, and a plan needs no kernel */
    Problem *problem;
    FTCT_TRY(ALLOCATE(problem, 1));
    ftct_solver_set_user(solver, problem, free);
    problem->kernel = advection_kernel(scheme, isa);
    problem->cache_bytes = level_2_cache_bytes();
    FTCT_TRY(read_box(options, problem));
    FTCT_TRY(read_profile(options, problem));
    FTCT_TRY(read_velocity(options, problem));

    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_exact(solver, exact);
    ftct_solver_set_halo(solver, 1);
    ftct_solver_set_axes(solver, FTCT_AXIS_PERIODIC | FTCT_AXIS_CLOSED | FTCT_AXIS_ZERO |
                                     FTCT_AXIS_ANY_SIZE);
    return FTCT_OK;
}

ftct_status lax_wendroff_define(ftct_options *options, ftct_solver *solver)
{
    ftct_solver_set_name(solver, "lax-wendroff");
    ftct_solver_set_stable_step(solver, lax_wendroff_stable_step);
    ftct_solver_set_preferred_step(solver, accurate_step);
    return define(options, solver, LAX_WENDROFF);
}

ftct_status upwind_define(ftct_options *options, ftct_solver *solver)
{
    ftct_solver_set_name(solver, "upwind");
    ftct_solver_set_stable_step(solver, upwind_stable_step);
    ftct_solver_set_preferred_step(solver, upwind_preferred_step);
    return define(options, solver, UPWIND);
}
