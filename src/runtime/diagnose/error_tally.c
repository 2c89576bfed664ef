#include "src/runtime/diagnose/error_tally.h"

#include <math.h>

static ErrorSum sum_of(const ErrorTally *tally, double error)
{
    return (ErrorSum){error, tally->spread > 0 ? error / tally->spread : 0};
}

static ErrorSum plus(ErrorSum sum, double times, ErrorSum more)
{
    return (ErrorSum){sum.plain + times * more.plain, sum.relative + times * more.relative};
}

/* Where the solution decays, its earlier errors are taken to decay with it. */
static double left_of(const ErrorTally *tally, ErrorSum sum)
{
    return fmin(sum.plain, sum.relative * tally->spread);
}

void error_tally_add_jumps(ErrorTally *tally, const double *jumps, double first_step,
                           double last_step)
{
    const double gap = first_step - tally->jumps_until;
    for (int rim = 0; rim < RIM_COMPARISONS; rim++) {
        const ErrorSum rate = sum_of(tally, jumps[rim] / fmax(last_step - first_step, 1));
        const ErrorSum earlier = tally->jumps_until > 0 ? tally->jump_rates[rim] : rate;
        ErrorSum *sum = &tally->jumps[rim];
        *sum =
            plus(plus(plus(*sum, gap / 2, earlier), gap / 2, rate), 1, sum_of(tally, jumps[rim]));
        tally->jump_rates[rim] = rate;
    }
    tally->jumps_until = last_step;
}

void error_tally_add_loss(ErrorTally *tally, double change)
{
    tally->losses = plus(tally->losses, 1, sum_of(tally, change));
}

ErrorFigures error_tally_figures(const ErrorTally *tally, double first_step, int order)
{
    double sizes[RIM_COMPARISONS];
    const double gap = fmax(first_step - tally->jumps_until, 0);
    for (int rim = 0; rim < RIM_COMPARISONS; rim++)
        sizes[rim] =
            tally->rims[rim] + left_of(tally, plus(tally->jumps[rim], gap, tally->jump_rates[rim]));
    const double most = ldexp(1, order);
    const double ratio =
        sizes[COMPARE_OUTER] > 0 ? fmin(sizes[COMPARE_INNER] / sizes[COMPARE_OUTER], most) : most;
    /* The levels that the scheme lacks would add a geometric series. A ratio under that of first
     * order is mostly one that is still rising, as the mixed terms die out. */
    const double floored = fmax(ratio, LEAST_RATIO),
                 expected = fmax(floored, 0.6 * floored + 0.4 * 2);
    const double error = sizes[COMPARE_RIM] / (expected - 1);
    return (ErrorFigures){.error = error,
                          .losses = left_of(tally, tally->losses),
                          .rim = sizes[COMPARE_RIM],
                          .ratio = ratio};
}
