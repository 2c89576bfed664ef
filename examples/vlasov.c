/* The Vlasov-Poisson system for electrons in two space and two velocity dimensions,
 *
 *     f_t + v . grad_x f - E . grad_v f = 0,    div E = 1 - integral of f over v,
 *
 * by Strang splitting into semi-Lagrangian shifts. docs/landau.md describes the problem. */
#include "vlasov.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { X1, X2, V1, V2, AXES };
enum { STENCIL = 6 }; /* points of the Lagrange interpolation in a shift */

#define TWO_PI 6.283185307179586

typedef struct {
    double wave_number, amplitude;
} Perturbation;

/* A grid's state: its Poisson solver on the n[X1] x n[X2] points of space. */
typedef struct {
    int64_t n[2], points;
    double complex *roots[2];     /* of unity, for each axis */
    double complex *density;      /* in Fourier space, once it has been transformed */
    double complex *field[2];     /* E; only the real part counts */
    double complex *intermediate; /* of a transform */
    double complex memory[];
} Poisson;

static ftct_status setup(void *user, ftct_grid *grid)
{
    (void)user;
    const int64_t n1 = ftct_grid_size(grid, X1), n2 = ftct_grid_size(grid, X2), points = n1 * n2;
    Poisson *poisson =
        malloc(sizeof *poisson + (size_t)(4 * points + n1 + n2) * sizeof *poisson->memory);
    if (!poisson)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for the electric field");
    double complex *memory = poisson->memory;
    *poisson = (Poisson){.n = {n1, n2},
                         .points = points,
                         .density = memory,
                         .field = {memory + points, memory + 2 * points},
                         .intermediate = memory + 3 * points,
                         .roots = {memory + 4 * points, memory + 4 * points + n1}};
    for (int axis = X1; axis <= X2; axis++)
        for (int64_t i = 0; i < poisson->n[axis]; i++)
            poisson->roots[axis][i] = cexp(I * TWO_PI * (double)i / (double)poisson->n[axis]);
    ftct_grid_set_state(grid, poisson);
    return FTCT_OK;
}

static void release(void *user, ftct_grid *grid)
{
    (void)user;
    free(ftct_grid_state(grid));
}

static ftct_status fill(void *user, ftct_grid *grid)
{
    const Perturbation *wave = user;
    double *f = ftct_grid_values(grid, 0), z[AXES];
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        ftct_grid_position(grid, point, z);
        const double ripple = cos(wave->wave_number * z[X1]) + cos(wave->wave_number * z[X2]);
        const double maxwellian = exp(-(z[V1] * z[V1] + z[V2] * z[V2]) / 2) / TWO_PI;
        f[point] = (1 + wave->amplitude * ripple) * maxwellian;
    }
    return FTCT_OK;
}

/* Every size is a power of two, so a mask wraps an index around, even a negative one. */
static int64_t wrapped(int64_t index, int64_t size)
{
    return index & (size - 1);
}

/* The unscaled Fourier transform over space, by its definition: space is small beside the grid.
 * Each pass transforms the contiguous axis and transposes. */
static void transform(Poisson *poisson, double complex *values, int sign)
{
    for (int axis = X1; axis <= X2; axis++) {
        const double complex *from = axis == X1 ? values : poisson->intermediate;
        double complex *to = axis == X1 ? poisson->intermediate : values;
        const int64_t n = poisson->n[axis], rows = poisson->points / n;
        for (int64_t row = 0; row < rows; row++)
            for (int64_t mode = 0; mode < n; mode++) {
                double complex sum = 0;
                for (int64_t i = 0; i < n; i++)
                    sum += from[row * n + i] * poisson->roots[axis][wrapped(sign * mode * i, n)];
                to[mode * rows + row] = sum;
            }
    }
}

static double wave_number_of(const ftct_grid *grid, int axis, int64_t mode)
{
    const int64_t n = ftct_grid_size(grid, axis);
    return TWO_PI * (double)(2 * mode < n ? mode : mode - n) /
           ((double)n * ftct_grid_spacing(grid, axis));
}

static const Poisson *solve_poisson(const ftct_grid *grid)
{
    Poisson *poisson = ftct_grid_state(grid);
    const int64_t points = poisson->points, all = ftct_grid_points(grid);
    const double *f = ftct_grid_values(grid, 0);
    for (int64_t p = 0; p < points; p++)
        poisson->density[p] = 0;
    for (int64_t plane = 0; plane < all; plane += points)
        for (int64_t p = 0; p < points; p++)
            poisson->density[p] += f[plane + p];
    transform(poisson, poisson->density, -1);

    const double scale = ftct_grid_spacing(grid, V1) * ftct_grid_spacing(grid, V2) / (double)points;
    for (int64_t p = 0; p < points; p++) {
        const double k1 = wave_number_of(grid, X1, p % poisson->n[X1]);
        const double k2 = wave_number_of(grid, X2, p / poisson->n[X1]);
        /* The ions cancel mode 0. */
        const double complex mode = p ? I * scale * poisson->density[p] / (k1 * k1 + k2 * k2) : 0;
        poisson->field[X1][p] = k1 * mode;
        poisson->field[X2][p] = k2 * mode;
    }
    transform(poisson, poisson->field[X1], 1);
    transform(poisson, poisson->field[X2], 1);
    return poisson;
}

double electric_energy(void *user, const ftct_grid *grid)
{
    (void)user;
    const Poisson *poisson = solve_poisson(grid);
    double sum = 0;
    for (int64_t p = 0; p < poisson->points; p++)
        sum += pow(creal(poisson->field[X1][p]), 2) + pow(creal(poisson->field[X2][p]), 2);
    return sum / 2 * ftct_grid_spacing(grid, X1) * ftct_grid_spacing(grid, X2);
}

/* A shift of a periodic line: point i becomes the weighted sum of the points from i + first on. */
typedef struct {
    int64_t first;
    double weights[STENCIL];
} Shift;

static Shift shift_by(double cells)
{
    const int behind = STENCIL / 2 - 1;
    const double whole = floor(-cells), foot = -cells - whole + behind;
    Shift shift = {.first = lrint(whole) - behind};
    for (int node = 0; node < STENCIL; node++) {
        shift.weights[node] = 1;
        for (int other = 0; other < STENCIL; other++)
            if (other != node)
                shift.weights[node] *= (foot - other) / (node - other);
    }
    return shift;
}

/* Shifts the line along `axis` that starts at `f`. `copy` has room for it and a stencil. */
static void shift_line(double *f, int64_t n, int64_t stride, const Shift *shift, double *copy)
{
    for (int64_t i = 0; i < n + STENCIL - 1; i++)
        copy[i] = f[wrapped(i + shift->first, n) * stride];
    for (int64_t i = 0; i < n; i++) {
        double sum = 0;
        for (int node = 0; node < STENCIL; node++)
            sum += shift->weights[node] * copy[i + node];
        f[i * stride] = sum;
    }
}

/* Moves f along one axis for a time dt: in space at the velocity, in velocity at the force. */
static ftct_status sweep(ftct_grid *grid, int axis, double dt)
{
    const Poisson *poisson = ftct_grid_state(grid);
    const int64_t n = ftct_grid_size(grid, axis), stride = ftct_grid_stride(grid, axis);
    const bool in_space = axis <= X2;

    /* The speeds that occur, and how far apart in memory they change. */
    const int64_t speeds = in_space ? ftct_grid_size(grid, axis + V1) : poisson->points;
    const int64_t run = in_space ? ftct_grid_stride(grid, axis + V1) : 1;
    Shift *shifts = calloc((size_t)speeds, sizeof *shifts);
    double *copy = ftct_grid_scratch(grid, (size_t)n + STENCIL);
    if (!shifts || !copy) {
        free(shifts);
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for a shift");
    }
    for (int64_t i = 0; i < speeds; i++) {
        const double speed = in_space ? ftct_grid_coordinate(grid, axis + V1, i)
                                      : -creal(poisson->field[axis - V1][i]);
        shifts[i] = shift_by(speed * dt / ftct_grid_spacing(grid, axis));
    }

    double *f = ftct_grid_values(grid, 0);
    const int64_t points = ftct_grid_points(grid);
    for (int64_t block = 0; block < points; block += n * stride)
        for (int64_t p = block; p < block + stride; p++)
            shift_line(f + p, n, stride, &shifts[wrapped(p / run, speeds)], copy);
    free(shifts);
    return FTCT_OK;
}

static ftct_status stream(ftct_grid *grid, double dt)
{
    FTCT_TRY(sweep(grid, X1, dt));
    return sweep(grid, X2, dt);
}

static ftct_status accelerate(ftct_grid *grid, double dt)
{
    solve_poisson(grid);
    FTCT_TRY(sweep(grid, V1, dt));
    return sweep(grid, V2, dt);
}

static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    (void)user, (void)time;
    for (int64_t step = 0; step < steps; step++) {
        FTCT_TRY(stream(grid, dt / 2));
        FTCT_TRY(accelerate(grid, dt));
        FTCT_TRY(stream(grid, dt / 2));
    }
    return FTCT_OK;
}

/* Shifts are stable at any step; the splitting must resolve the plasma period of about 4.4. */
static double preferred_step(void *user, const ftct_grid *grid)
{
    (void)user, (void)grid;
    return 0.125;
}

static ftct_status propose_problem(ftct_options *options, double wavelength)
{
    char box[80];
    snprintf(box, sizeof box, "0:%.17g,0:%.17g,-6:6,-6:6", wavelength, wavelength);
    const char *const defaults[][2] = {
        {"lmin", "3,3,4,4"}, {"lmax", "4,4,6,6"},    {"domain", box},
        {"end-time", "20"},  {"combinations", "80"}, {"basis", "biorthogonal"},
    };
    for (size_t i = 0; i < sizeof defaults / sizeof *defaults; i++)
        FTCT_TRY(ftct_options_set_default(options, defaults[i][0], defaults[i][1]));
    return FTCT_OK;
}

ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    Perturbation *wave = malloc(sizeof *wave);
    if (!wave)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory");
    *wave = (Perturbation){.wave_number = 0.5, .amplitude = 0.001};
    ftct_solver_set_user(solver, wave, free);
    ftct_solver_set_name(solver, "vlasov");
    ftct_solver_set_setup(solver, setup);
    ftct_solver_set_release(solver, release);
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_preferred_step(solver, preferred_step);
    ftct_solver_set_axes(solver, FTCT_AXIS_PERIODIC);

    FTCT_TRY(ftct_options_numbers(options, "wave-number", 1, &wave->wave_number));
    FTCT_TRY(ftct_options_numbers(options, "amplitude", 1, &wave->amplitude));
    if (wave->wave_number <= 0)
        return ftct_fail(FTCT_BAD_INPUT, "wave-number is %g; give a positive one",
                         wave->wave_number);
    FTCT_TRY(propose_problem(options, TWO_PI / wave->wave_number));
    int dim;
    FTCT_TRY(ftct_options_dim(options, &dim));
    if (dim != AXES)
        return ftct_fail(FTCT_BAD_INPUT, "the problem has 4 axes, not %d; give 4 levels", dim);
    if (ftct_options_fields(options) != 1)
        return ftct_fail(FTCT_BAD_INPUT, "the problem has one field; give --fields 1");
    return FTCT_OK;
}
