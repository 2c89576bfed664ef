#include "src/plan/forecast.h"

#include <math.h>

#include "src/base/base.h"

enum { MOST_LAYERS = 6, MOST_LEVELS = 20000 };

/* No axis is taken to converge more slowly than this in the end. */
static const double SLOWEST_DECAY = 0.6;

static Level coarser(Level level, int axis)
{
    level.at[axis]--;
    return level;
}

static double contribution_of(const Forecast *forecast, Level level)
{
    return forecast->contributions[scheme_grid_index(forecast->levels, level)];
}

/* How the contribution falls in the step up to `level` along `axis`. That is as it does one level
 * lower on another axis, which is exact for a product of functions; or else as in the step before.
 */
static double decay_along(const Forecast *forecast, Level level, int axis,
                          const ForecastRequest *request)
{
    const ftct_scheme *levels = forecast->levels;
    const int refinement = level.at[axis] - levels->lmin.at[axis];
    double before = 0, after = 0;
    for (int other = 0; other < levels->dim; other++) {
        if (other == axis || level.at[other] == levels->lmin.at[other])
            continue;
        const Level beside = coarser(level, other);
        if (contribution_of(forecast, coarser(beside, axis)) > before) {
            before = contribution_of(forecast, coarser(beside, axis));
            after = contribution_of(forecast, beside);
        }
    }
    /* A grid too coarse to see the solution at all tells nothing. */
    if (before < 1e-6 * contribution_of(forecast, coarser(level, axis)) && refinement > 2) {
        before = contribution_of(forecast, coarser(coarser(level, axis), axis));
        after = contribution_of(forecast, coarser(level, axis));
    }
    if (before <= 1e-6 * contribution_of(forecast, coarser(level, axis)))
        return 1 / request->ratio;
    return refinement == 1 ? fmin(after / before, 1)
                           : fmin(fmax(after / before, ldexp(1, -request->order)), SLOWEST_DECAY);
}

static int most_refined_axis(const ftct_scheme *levels, Level level)
{
    int most = 0;
    for (int axis = 1; axis < levels->dim; axis++)
        if (level.at[axis] - levels->lmin.at[axis] > level.at[most] - levels->lmin.at[most])
            most = axis;
    return most;
}

static ftct_status predict(const ForecastRequest *request, Forecast *forecast)
{
    const ftct_scheme *levels = forecast->levels;
    FTCT_TRY(ALLOCATE(forecast->contributions, levels->grid_count));
    for (size_t grid = levels->grid_count; grid-- > 0;) {
        const Level level = levels->grids[grid];
        const size_t known = scheme_grid_index(request->scheme, level);
        const int axis = most_refined_axis(levels, level);
        forecast->contributions[grid] = known != NOT_IN_SCHEME
                                            ? request->contributions[known]
                                            : contribution_of(forecast, coarser(level, axis)) *
                                                  decay_along(forecast, level, axis, request);
    }
    return FTCT_OK;
}

static ftct_status add_layer(const ForecastRequest *request, Forecast *forecast)
{
    const ftct_scheme *levels = forecast->levels ? forecast->levels : request->scheme;
    const double *contributions =
        forecast->levels ? forecast->contributions : request->contributions;
    Level *peaks = NULL;
    FTCT_TRY(ALLOCATE(peaks, levels->grid_count * (size_t)(levels->dim + 1)));
    size_t count = 0;
    for (size_t grid = 0; grid < levels->grid_count; grid++) {
        peaks[count++] = levels->grids[grid];
        if (contributions[grid] * (double)levels->grid_count < request->negligible)
            continue;
        for (int axis = 0; axis < levels->dim; axis++) {
            Level finer = levels->grids[grid];
            finer.at[axis]++;
            if (level_limits_allow(&request->limits, finer))
                peaks[count++] = finer;
        }
    }
    ftct_scheme *wider = NULL;
    const ftct_status status = scheme_below(levels->dim, levels->lmin, count, peaks, &wider);
    free(peaks);
    forecast_clear(forecast);
    forecast->levels = wider;
    FTCT_TRY(status);
    return predict(request, forecast);
}

/* Each level that is refined no further along its main axis begins a geometric series. */
static double sum_beyond(const Forecast *forecast, double ratio)
{
    const ftct_scheme *levels = forecast->levels;
    double sum = 0;
    for (size_t grid = 0; grid + 1 < levels->grid_count; grid++) {
        Level finer = levels->grids[grid];
        const int axis = most_refined_axis(levels, finer);
        finer.at[axis]++;
        if (scheme_grid_index(levels, finer) == NOT_IN_SCHEME)
            sum += forecast->contributions[grid] / (ratio - 1);
    }
    return sum;
}

ftct_status forecast_make(const ForecastRequest *request, Forecast *forecast)
{
    *forecast = (Forecast){0};
    int layers = 0;
    do
        FTCT_TRY(add_layer(request, forecast));
    while (++layers < MOST_LAYERS && forecast->levels->grid_count < MOST_LEVELS);
    forecast->beyond = sum_beyond(forecast, request->ratio);
    return FTCT_OK;
}

void forecast_clear(Forecast *forecast)
{
    ftct_scheme_free(forecast->levels);
    free(forecast->contributions);
    *forecast = (Forecast){0};
}
