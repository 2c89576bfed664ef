/* Landau damping: follows the electric energy of vlasov.c round by round, and fits its decay.
 * It prints a table for gnuplot, with the results as comments. */
#include <math.h>
#include <stdio.h>

#include "main.h"
#include "vlasov.h"

/* Faster-damped modes distort the first peak, at a time of about 2.5. */
static const double fit_from = 4;

typedef struct {
    double time, log_energy;
} Sample;

/* The sums of a least-squares line through the peaks. */
typedef struct {
    double count, t, y, tt, ty;
    double first_time, last_time;
} Peaks;

/* If the middle sample is the highest, adds the top of the parabola through all three. */
static void note_peak(Peaks *peaks, Sample a, Sample b, Sample c)
{
    if (!(b.log_energy > a.log_energy && b.log_energy >= c.log_energy) || b.time < fit_from)
        return;
    const double rise = (b.log_energy - a.log_energy) / (b.time - a.time);
    const double fall = (c.log_energy - b.log_energy) / (c.time - b.time);
    const double curvature = (fall - rise) / (c.time - a.time);
    const double t = (a.time + b.time - rise / curvature) / 2;
    const double y = b.log_energy - curvature * pow(t - b.time, 2);
    if (peaks->count == 0)
        peaks->first_time = t;
    peaks->last_time = t;
    peaks->count += 1;
    peaks->t += t;
    peaks->y += y;
    peaks->tt += t * t;
    peaks->ty += t * y;
}

static ftct_status print_results(ftct_run *run, const Peaks *peaks)
{
    if (peaks->count < 2)
        return ftct_fail(FTCT_BAD_INPUT, "too few peaks to fit; run longer or combine more often");
    const double slope = (peaks->count * peaks->ty - peaks->t * peaks->y) /
                         (peaks->count * peaks->tt - peaks->t * peaks->t);
    /* The energy is quadratic in the field: it decays twice as fast, and peaks twice a period. */
    const double frequency = acos(-1) * (peaks->count - 1) / (peaks->last_time - peaks->first_time);
    if (ftct_rank() == 0)
        printf("# damping_rate %.5f\n# frequency %.5f\n", -slope / 2, frequency);

    static const char *const keys[] = {"mass_initial", "mass_final", "grids",
                                       "points",       "dropped",    "seconds.wall"};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        double value;
        FTCT_TRY(ftct_run_figure(run, keys[i], &value));
        if (ftct_rank() == 0)
            printf("# %s %.15g\n", keys[i], value);
    }
    return FTCT_OK;
}

ftct_status simulate(ftct_run *run)
{
    Peaks peaks = {0};
    Sample before = {0, NAN}, last = {0, NAN};
    if (ftct_rank() == 0)
        puts("# time energy");
    while (ftct_run_rounds_left(run) > 0) {
        double energy;
        FTCT_TRY(ftct_run_round(run));
        FTCT_TRY(ftct_run_combine_scalar(run, electric_energy, NULL, &energy));
        if (ftct_rank() == 0)
            printf("%g %.9e\n", ftct_run_time(run), energy);
        const Sample next = {ftct_run_time(run), log(energy)};
        note_peak(&peaks, before, last, next);
        before = last;
        last = next;
    }
    FTCT_TRY(ftct_run_finish(run));
    return print_results(run, &peaks);
}
