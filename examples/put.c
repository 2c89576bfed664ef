/* A European put on the geometric mean of five correlated assets, which expires in a year.
 * docs/put.md explains it.
 *
 * The axes are the independent Brownian motions that drive the prices. With the drift and the
 * discount moved into the payoff, the Black-Scholes equation becomes u_t = laplace(u) / 2. */
#include "put.h"

#include <math.h>

static const double spot = 100, strike = 100, interest = 0.05, correlation = 0.3;
static const double volatilities[ASSETS] = {0.4, 0.3, 0.25, 0.2, 0.15};

/* At expiry, the mean's logarithm is `offset` plus the sum of slopes[k] times x[k]. */
typedef struct {
    double offset, slopes[ASSETS];
    double first_slope; /* of the first asset's own logarithm, which alone the first axis moves */
} Market;

/* Cholesky's factors of the covariance, from the last axis down. */
static Market market_of_assets(void)
{
    Market market = {.offset = log(spot) + interest};
    double variance = 1, covariance = correlation;
    for (int axis = ASSETS - 1; axis >= 0; axis--) {
        const double own = sqrt(variance), shared = covariance / own;
        for (int asset = 0; asset <= axis; asset++)
            market.slopes[axis] += volatilities[asset] * (asset == axis ? own : shared) / ASSETS;
        market.offset -= volatilities[axis] * volatilities[axis] / 2 / ASSETS;
        market.first_slope = volatilities[axis] * own;
        variance -= shared * shared;
        covariance -= shared * shared;
    }
    return market;
}

/* How far the mean's logarithm lies under the strike's. */
static double depth_at(const Market *market, const double *x)
{
    double depth = log(strike) - market->offset;
    for (int axis = 0; axis < ASSETS; axis++)
        depth -= market->slopes[axis] * x[axis];
    return depth;
}

/* The mean is log-normal. This gives the value, and its first two derivatives along the first axis.
 */
static void closed_form(const Market *market, const double *x, double time, double *derivatives)
{
    double variance = 0;
    for (int axis = 0; axis < ASSETS; axis++)
        variance += market->slopes[axis] * market->slopes[axis] * time;
    const double depth = depth_at(market, x), deviation = sqrt(variance), slope = market->slopes[0];
    const double bond = strike * exp(-interest), forward = bond * exp(variance / 2 - depth);
    const double d = depth / deviation - deviation;
    const double held = forward * erfc(-d / sqrt(2)) / 2;
    derivatives[0] = bond * erfc(-depth / deviation / sqrt(2)) / 2 - held;
    derivatives[1] = -slope * held;
    derivatives[2] =
        slope * slope * (forward * exp(-d * d / 2) / sqrt(2 * acos(-1)) / deviation - held);
}

static double exact(void *user, const double *x, double time, int field)
{
    double derivatives[3];
    closed_form(user, x, time, derivatives);
    (void)field;
    return derivatives[0];
}

Greeks put_greeks(const double *derivatives)
{
    const double slope = market_of_assets().first_slope;
    const double first = derivatives[1] / slope, second = derivatives[2] / slope / slope;
    return (Greeks){derivatives[0], first / spot, (second - first) / spot / spot};
}

double put_exact_price(const double *x)
{
    Market market = market_of_assets();
    return exact(&market, x, 1, 0);
}

Greeks put_closed_form(void)
{
    const Market market = market_of_assets();
    double derivatives[3];
    closed_form(&market, (const double[ASSETS]){0}, 1, derivatives);
    return put_greeks(derivatives);
}

/* max(1 - exp(-depth), 0), integrated once for each axis. */
static double integrated_payoff(double depth)
{
    double sum = 0, term = depth > 0 ? pow(depth, ASSETS + 1) / tgamma(ASSETS + 2) : 0;
    for (int power = ASSETS + 2; fabs(term) > 1e-17 * sum; power++) {
        sum += term;
        term *= -depth / power;
    }
    return sum;
}

/* Its differences across a cell give the cell's mean. */
static double cell_mean(double depth, const double *widths, int axes)
{
    if (axes == 0)
        return integrated_payoff(depth);
    const double width = widths[axes - 1];
    return (cell_mean(depth + width / 2, widths, axes - 1) -
            cell_mean(depth - width / 2, widths, axes - 1)) /
           width;
}

/* The payoff has a kink. Its values at the nodes would have errors that differ erratically from
 * grid to grid, and so would not cancel; its means over the cells do. */
static ftct_status fill(void *user, ftct_grid *grid)
{
    const Market *market = user;
    double widths[ASSETS], reach = 0, mean_growth = 1;
    for (int axis = 0; axis < ASSETS; axis++) {
        widths[axis] = market->slopes[axis] * ftct_grid_spacing(grid, axis);
        reach += widths[axis] / 2;
        mean_growth *= sinh(widths[axis] / 2) / (widths[axis] / 2);
    }
    double *u = ftct_grid_values(grid, 0);
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        double x[ASSETS];
        ftct_grid_position(grid, point, x);
        const double depth = depth_at(market, x);
        u[point] = depth <= -reach  ? 0
                   : depth >= reach ? 1 - exp(-depth) * mean_growth
                                    : cell_mean(depth, widths, ASSETS);
        u[point] *= strike * exp(-interest);
    }
    return FTCT_OK;
}

/* `stride` lines side by side, of `size` points each. */
typedef struct {
    int64_t size, stride;
    double rate;          /* dt / (4 h^2) */
    const double *pivots; /* the inverse ones of the tridiagonal system */
} Lines;

/* An end point changes as its neighbour does, which keeps the curvature there. */
static void factorise(int64_t size, double rate, double *pivots)
{
    pivots[0] = 0;
    for (int64_t i = 1; i < size - 1; i++)
        pivots[i] = 1 / (1 + rate * ((i > 1) + (i < size - 2)) - rate * rate * pivots[i - 1]);
}

/* One step of Crank and Nicolson. `change` has room for all the lines' points. */
static void diffuse(Lines lines, double *restrict u, double *restrict change)
{
    const int64_t stride = lines.stride, last = (lines.size - 1) * stride;
    for (int64_t p = 0; p < stride; p++)
        change[p] = change[last + p] = 0;
    for (int64_t i = 1; i < lines.size - 1; i++)
        for (int64_t p = i * stride; p < (i + 1) * stride; p++)
            change[p] = lines.rate * lines.pivots[i] *
                        (2 * (u[p - stride] - 2 * u[p] + u[p + stride]) + change[p - stride]);
    for (int64_t i = lines.size - 2; i > 0; i--)
        for (int64_t p = i * stride; p < (i + 1) * stride; p++) {
            change[p] += lines.rate * lines.pivots[i] * change[p + stride];
            u[p] += change[p];
        }
    for (int64_t p = 0; p < stride; p++) {
        u[p] += change[p + stride];
        u[last + p] += change[last + p - stride];
    }
}

/* One axis after the other, which costs no accuracy here, since their operators commute. */
static ftct_status advance(void *user, ftct_grid *grid, double time, double dt, int64_t steps)
{
    const int64_t points = ftct_grid_points(grid);
    double *u = ftct_grid_values(grid, 0), *change = ftct_grid_scratch(grid, 2 * (size_t)points);
    if (!change)
        return FTCT_NO_MEMORY;
    for (int64_t step = 0; step < steps; step++)
        for (int axis = 0; axis < ASSETS; axis++) {
            const Lines lines = {ftct_grid_size(grid, axis), ftct_grid_stride(grid, axis),
                                 dt / 4 / pow(ftct_grid_spacing(grid, axis), 2), change + points};
            factorise(lines.size, lines.rate, change + points);
            for (int64_t first = 0; first < points; first += lines.size * lines.stride)
                diffuse(lines, u + first, change);
        }
    (void)user;
    (void)time;
    return FTCT_OK;
}

/* Any step is stable, but a longer one would leave the kink ringing. */
static double preferred_step(void *user, const ftct_grid *grid)
{
    double step = INFINITY;
    for (int axis = 0; axis < ASSETS; axis++)
        step = fmin(step, ftct_grid_spacing(grid, axis) / 2);
    (void)user;
    return step;
}

ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    static Market market;
    market = market_of_assets();
    ftct_solver_set_user(solver, &market, NULL);
    ftct_solver_set_name(solver, "put");
    ftct_solver_set_fill(solver, fill);
    ftct_solver_set_advance(solver, advance);
    ftct_solver_set_preferred_step(solver, preferred_step);
    ftct_solver_set_exact(solver, exact);
    ftct_solver_set_axes(solver, FTCT_AXIS_CLOSED);

    static const char *const defaults[][2] = {
        {"lmin", "2,2,2,2,2"}, {"lmax", "5,5,5,5,5"}, {"boundary", "closed"}, {"domain", "-3:3"},
        {"end-time", "1"},     {"combinations", "1"}, {"order", "4"}};
    for (size_t i = 0; i < sizeof defaults / sizeof *defaults; i++)
        FTCT_TRY(ftct_options_set_default(options, defaults[i][0], defaults[i][1]));
    int dim = 0;
    FTCT_TRY(ftct_options_dim(options, &dim));
    if (dim != ASSETS || ftct_options_fields(options) != 1)
        return ftct_fail(FTCT_BAD_INPUT,
                         "put has five axes and one field; give --dim 5 --fields 1");
    return FTCT_OK;
}
