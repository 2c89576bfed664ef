/* A solver that is itself parallel: diffusion on a periodic box, for two fields of which the second
 * is twice the first. Each step sums the whole grid over its ranks, which is slow, but works on any
 * boxes and hangs unless every rank makes every call. Parameters:
 *
 *   boxes    ours, uneven, bricks (no tensor product), lopsided (all but one are empty), overlap,
 *            gap or outside; or none, for a solver that is not parallel
 *   array    ours, own (interleaved, with ghost cells, and its last axis backwards) or overlapping
 *   trouble  what world rank `rank` does on `grid` once the time has reached `from`: fail (once),
 *            error, or error-early and kill, which come before a collective call
 *   most     the ranks that a grid may have
 *   adapt    a step that it asks for, halved from the time `from` on
 *   alone    1 if it is not thread-safe */
#include <fcntl.h>
#include <ftct_mpi.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DIM = 3, FIELDS = 2 };

static struct {
    const char *boxes, *array, *trouble;
    double grid[DIM], rank, from, most, adapt, alone;
    atomic_int inside;
} script = {.boxes = "ours", .array = "ours", .trouble = "none"};

typedef struct {
    double *memory, *first;
    int64_t strides[DIM], field_stride;
    double time;
} State;

static bool is(const char *parameter, const char *value)
{
    return strcmp(parameter, value) == 0;
}

static bool is_parallel(void)
{
    return !is(script.boxes, "none");
}

static int64_t square_share(int64_t size, int64_t part, int64_t parts)
{
    return size * part * part / (parts * parts);
}

static ftct_status decompose(void *user, ftct_grid *grid)
{
    (void)user;
    const int rank = ftct_grid_rank(grid), ranks = ftct_grid_ranks(grid);
    int64_t first[DIM] = {0}, size[DIM];
    for (int axis = 0; axis < DIM; axis++)
        size[axis] = ftct_grid_whole_size(grid, axis);
    if (is(script.boxes, "lopsided")) {
        size[1] = rank == ranks - 1 ? size[1] : 0;
    } else if (is(script.boxes, "bricks") && ranks > 1) {
        /* Rank 0 has one plane of axis 0, and the others share the rest along axis 2. */
        first[0] = rank > 0;
        size[0] = rank > 0 ? size[0] - 1 : 1;
        first[2] = rank > 0 ? square_share(size[2], rank - 1, ranks - 1) : 0;
        size[2] = rank > 0 ? square_share(size[2], rank, ranks - 1) - first[2] : size[2];
    } else {
        first[1] = square_share(size[1], rank, ranks);
        size[1] = square_share(size[1], rank + 1, ranks) - first[1];
    }
    size[1] += rank == 0 ? is(script.boxes, "overlap") - is(script.boxes, "gap") : 0;
    first[1] += is(script.boxes, "outside");
    (void)ftct_grid_set_box(grid, first, size); /* a refusal must be heard all the same */
    return FTCT_OK;
}

static ftct_status setup(void *user, ftct_grid *grid)
{
    (void)user;
    State *state = calloc(1, sizeof *state);
    ftct_grid_set_state(grid, state);
    if (!state || (is_parallel() && MPI_Barrier(ftct_grid_communicator(grid)) != MPI_SUCCESS))
        return FTCT_NO_MEMORY;
    if (is(script.array, "ours"))
        return FTCT_OK;
    int64_t length = FIELDS, offset = 0;
    for (int axis = 0; axis < DIM; axis++) {
        state->strides[axis] = axis < DIM - 1 ? length : -length;
        offset += length * (axis < DIM - 1 ? 1 : ftct_grid_size(grid, axis));
        length *= ftct_grid_size(grid, axis) + 2;
    }
    state->field_stride = is(script.array, "overlapping") ? FIELDS : 1;
    state->memory = calloc((size_t)length, sizeof *state->memory);
    if (!state->memory)
        return FTCT_NO_MEMORY;
    state->first = state->memory + offset;
    return ftct_grid_set_array(grid, state->first, state->strides, state->field_stride);
}

static void release(void *user, ftct_grid *grid)
{
    (void)user;
    State *state = ftct_grid_state(grid);
    if (is_parallel())
        (void)MPI_Barrier(ftct_grid_communicator(grid));
    free(state->memory);
    free(state);
}

/* A stored point's value, and its number in the whole grid. */
static double *locate(const ftct_grid *grid, int64_t point, int field, int64_t *number)
{
    const State *state = ftct_grid_state(grid);
    int64_t rest = point, offset = field * state->field_stride, stride = 1;
    *number = 0;
    for (int axis = 0; axis < DIM; axis++) {
        const int64_t index = rest % ftct_grid_size(grid, axis);
        rest /= ftct_grid_size(grid, axis);
        offset += index * state->strides[axis];
        *number += (ftct_grid_first(grid, axis) + index) * stride;
        stride *= ftct_grid_whole_size(grid, axis);
    }
    return state->first ? state->first + offset : ftct_grid_values(grid, field) + point;
}

static double exact(void *user, const double *x, double time, int field)
{
    (void)user;
    const double wave = 2 * M_PI;
    return (field + 1) * (1 + exp(-DIM * wave * wave * time) * sin(wave * x[0] + 1) *
                                  cos(wave * x[1]) * sin(wave * x[2] + 2));
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    for (int64_t point = 0, number = 0; point < ftct_grid_points(grid); point++) {
        double x[DIM];
        ftct_grid_position(grid, point, x);
        for (int field = 0; field < FIELDS; field++)
            *locate(grid, point, field, &number) = exact(user, x, 0, field);
    }
    return FTCT_OK;
}

static bool in_trouble(const ftct_grid *grid, double time, const char *trouble)
{
    bool here =
        is(script.trouble, trouble) && time >= script.from && ftct_rank() == (int)script.rank;
    for (int axis = 0; axis < DIM; axis++)
        here &= script.grid[0] == 0 || ftct_grid_level(grid, axis) == (int)script.grid[axis];
    /* The file makes it happen once, even across the jobs of a launch. */
    return here && close(open("trouble-happened", O_CREAT | O_EXCL | O_WRONLY, 0600)) == 0;
}

static double laplacian(const ftct_grid *grid, const double *whole, int64_t number)
{
    double sum = 0;
    for (int64_t axis = 0, stride = 1; axis < DIM; axis++) {
        const int64_t size = ftct_grid_whole_size(grid, (int)axis), index = number / stride % size;
        const double *line = whole + number - index * stride;
        sum += (line[(index + 1) % size * stride] + line[(index + size - 1) % size * stride] -
                2 * whole[number]) /
               pow(ftct_grid_spacing(grid, (int)axis), 2);
        stride *= size;
    }
    return sum;
}

static ftct_status step_field(ftct_grid *grid, int field, double dt)
{
    int64_t count = 1, number = 0;
    for (int axis = 0; axis < DIM; axis++)
        count *= ftct_grid_whole_size(grid, axis);
    double *whole = ftct_grid_scratch(grid, (size_t)count);
    if (!whole)
        return FTCT_NO_MEMORY;
    memset(whole, 0, (size_t)count * sizeof *whole);
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        const double value = *locate(grid, point, field, &number);
        whole[number] = value;
    }
    if (is_parallel())
        MPI_Allreduce(MPI_IN_PLACE, whole, (int)count, MPI_DOUBLE, MPI_SUM,
                      ftct_grid_communicator(grid));
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        double *value = locate(grid, point, field, &number);
        *value += dt * laplacian(grid, whole, number);
    }
    return FTCT_OK;
}

static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    (void)user;
    if (atomic_fetch_add(&script.inside, 1) > 0 && (script.alone > 0 || is_parallel()))
        return ftct_fail(FTCT_SOLVER_ERROR, "two calls came at once");
    if (script.alone > 0)
        usleep(2000);
    if (in_trouble(grid, time, "kill") && usleep(100000) == 0)
        (void)raise(SIGKILL);
    if (in_trouble(grid, time, "error-early"))
        return ftct_fail(FTCT_SOLVER_ERROR, "too early");
    for (int64_t step = 0; step < steps * FIELDS; step++)
        FTCT_TRY(step_field(grid, (int)(step % FIELDS), dt));
    ((State *)ftct_grid_state(grid))->time = time + dt * (double)steps;
    atomic_fetch_sub(&script.inside, 1);
    if (in_trouble(grid, time, "error"))
        return ftct_fail(FTCT_SOLVER_ERROR, "on cue");
    return in_trouble(grid, time, "fail") ? ftct_fail(FTCT_GRID_FAILED, "on cue") : FTCT_OK;
}

/* Collective, so that it hangs if a rank is left out. */
static double square_norm(void *user, const ftct_grid *grid)
{
    (void)user;
    double sum = 0;
    for (int64_t point = 0, number = 0; point < ftct_grid_points(grid); point++)
        sum += ftct_grid_weight(grid, point) * pow(*locate(grid, point, 0, &number), 2);
    if (is_parallel())
        (void)MPI_Barrier(ftct_grid_communicator(grid));
    return sum;
}

static double most_ranks(void *user, const ftct_grid *grid)
{
    (void)user, (void)grid;
    return script.most;
}

/* Only one grid asks for the shorter step, and on one rank only. */
static double next_step(void *user, const ftct_grid *grid)
{
    (void)user;
    const State *state = ftct_grid_state(grid);
    const bool asks = ftct_grid_level(grid, 0) == 4 && ftct_grid_rank(grid) == 0;
    return asks && state->time >= script.from ? script.adapt / 2 : script.adapt;
}

static ftct_status read_script(ftct_options *options)
{
    FTCT_TRY(ftct_options_text(options, "boxes", &script.boxes));
    FTCT_TRY(ftct_options_text(options, "array", &script.array));
    FTCT_TRY(ftct_options_text(options, "trouble", &script.trouble));
    FTCT_TRY(ftct_options_numbers(options, "grid", DIM, script.grid));
    FTCT_TRY(ftct_options_numbers(options, "rank", 1, &script.rank));
    FTCT_TRY(ftct_options_numbers(options, "from", 1, &script.from));
    FTCT_TRY(ftct_options_numbers(options, "most", 1, &script.most));
    FTCT_TRY(ftct_options_numbers(options, "adapt", 1, &script.adapt));
    return ftct_options_numbers(options, "alone", 1, &script.alone);
}

ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    FTCT_TRY(read_script(options));
    FTCT_TRY(ftct_options_set_default(options, "fields", "2"));
    ftct_solver_set_parallel(solver, is_parallel());
    ftct_solver_set_thread_safe(solver, script.alone == 0);
    ftct_solver_set_decompose(solver, is(script.boxes, "ours") ? NULL : decompose);
    ftct_solver_set_most_ranks(solver, script.most > 0 ? most_ranks : NULL);
    ftct_solver_set_next_step(solver, script.adapt != 0 ? next_step : NULL);
    ftct_solver_set_setup(solver, setup);
    ftct_solver_set_release(solver, release);
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_exact(solver, exact);
    return ftct_solver_add_scalar(solver, "square_norm", square_norm, NULL);
}
