/* One factor runs along the chart, and each mix of the others is a series. */
#include <math.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/cli/plot/chart.h"
#include "src/cli/study/cases.h"

enum { WIDTH = 760, HEIGHT = 480 };

/* Beyond this ratio of times, a linear axis would flatten the quick ones. */
static const double LOGARITHMIC_RATIO = 8;

/* Of the range, so that no point lies on the frame. */
static const double MARGIN = 0.04;

/* Okabe and Ito's, which colour-blind readers can tell apart. */
static const char *const COLOURS[] = {"#0072b2", "#e69f00", "#009e73", "#d55e00",
                                      "#cc79a7", "#56b4e9", "#000000"};

typedef enum { TIME_BY_FAULTS, SPEED_UP_BY_CORES, TIME_BY_VALUE } Form;

typedef struct {
    const Study *study;
    Form form;
    FactorId along;
    size_t value_count, series_count;
    size_t stride; /* from a case to that with the next value */
    double least_seconds, most_seconds, most_faults;
} Plot;

static size_t case_at(const Plot *plot, size_t series, size_t value)
{
    return (series / plot->stride * plot->value_count + value) * plot->stride +
           series % plot->stride;
}

static Plot choose_form(const Study *study)
{
    Plot plot = {.study = study, .form = TIME_BY_VALUE, .along = FACTOR_RECOVERY, .stride = 1};
    for (FactorId factor = 0; factor < FACTOR_COUNT; factor++)
        if (study->factors[factor].count > 1)
            plot.along = factor;
    plot.least_seconds = plot.most_seconds = NAN;
    for (size_t study_case = 0; study_case < study->case_count; study_case++) {
        const Spread seconds = study_spread(study, study_case, FIGURE_SECONDS);
        plot.least_seconds = fmin(plot.least_seconds, seconds.least);
        plot.most_seconds = fmax(plot.most_seconds, seconds.greatest);
        const double faults = study_spread(study, study_case, FIGURE_FAULTS).greatest;
        plot.most_faults = faults > plot.most_faults ? faults : plot.most_faults;
    }
    if (study->factors[FACTOR_FAULTS].count > 1 ||
        (plot.most_faults > 0 && plot.along < FACTOR_FAULTS)) {
        plot.form = TIME_BY_FAULTS;
        plot.along = FACTOR_FAULTS;
    } else if (plot.along == FACTOR_CORES && !is_nan(study_speed_up(study, 0))) {
        plot.form = SPEED_UP_BY_CORES;
    }
    plot.value_count = MAX(study->factors[plot.along].count, 1);
    plot.series_count = study->case_count / plot.value_count;
    for (size_t later = plot.along + 1; later < FACTOR_COUNT; later++)
        plot.stride *= MAX(study->factors[later].count, 1);
    return plot;
}

static double bar_width(const Plot *plot)
{
    return 0.8 / (double)plot->series_count;
}

/* A row a case: its place, then its mean, least and greatest height. */
static void write_means(FILE *script, const Plot *plot, size_t series)
{
    const Study *study = plot->study;
    const double first = study_spread(study, 0, FIGURE_SECONDS).mean;
    fprintf(script, "$means%zu << END\n", series);
    for (size_t value = 0; value < plot->value_count; value++) {
        const size_t study_case = case_at(plot, series, value);
        Spread y = study_spread(study, study_case, FIGURE_SECONDS);
        double x = (double)value - 0.4 + ((double)series + 0.5) * bar_width(plot);
        if (plot->form == TIME_BY_FAULTS)
            x = study_spread(study, study_case, FIGURE_FAULTS).mean;
        if (plot->form == SPEED_UP_BY_CORES) {
            x = study_spread(study, study_case, FIGURE_CORES).mean;
            y = (Spread){first / y.mean, first / y.greatest, first / y.least};
        }
        if (!is_nan(y.mean))
            fprintf(script, "%g %g %g %g\n", x, y.mean, y.least, y.greatest);
    }
    fputs("END\n", script);
}

static void write_runs(FILE *script, const Plot *plot, size_t series)
{
    fprintf(script, "$runs%zu << END\n", series);
    for (size_t value = 0; value < plot->value_count; value++)
        for (size_t run = 0; run < plot->study->run_count; run++) {
            const Outcome *outcome = study_outcome(plot->study, case_at(plot, series, value), run);
            if (outcome->ending == RUN_FINISHED)
                fprintf(script, "%g %g\n", outcome->figures[FIGURE_FAULTS],
                        outcome->figures[FIGURE_SECONDS]);
        }
    fputs("END\n", script);
}

static void write_axes(FILE *script, const Plot *plot)
{
    const Factor *factor = &plot->study->factors[plot->along];
    fputs("set border 3; set tics nomirror out; set grid ytics linetype 1 linecolor '#e0e0e0'\n"
          "set key above left reverse Left samplen 2; set ylabel 'seconds a run'\n"
          "set xrange [0:*]; set yrange [0:*]\n",
          script);
    if (plot->form == TIME_BY_FAULTS) {
        const double most = MAX(plot->most_faults, 1);
        fprintf(script, "set xlabel 'faults in the run'; set xrange [%g:%g]; set xtics 0,%g\n",
                -MARGIN * most, (1 + MARGIN) * most, chart_whole_tick_step(most));
        if (plot->most_seconds > LOGARITHMIC_RATIO * plot->least_seconds)
            fprintf(script, "set yrange [%g:%g]; set logscale y 2\n", plot->least_seconds / 1.5,
                    plot->most_seconds * 1.5);
        else
            fprintf(script, "set offsets 0, 0, graph %g, 0\n", MARGIN);
    } else if (plot->form == SPEED_UP_BY_CORES) {
        fputs("set xlabel 'cores of all ranks'; set ylabel 'speed-up over the first case'\n"
              "set offsets 0, graph 0.05, graph 0.05, 0; set xtics ()\n",
              script);
        for (size_t study_case = 0; study_case < plot->value_count; study_case++) {
            const double cores = study_spread(plot->study, study_case, FIGURE_CORES).mean;
            if (!is_nan(cores))
                fprintf(script, "set xtics add (%g)\n", cores);
        }
    } else {
        fprintf(script, "set xrange [-0.6:%g]; set boxwidth %g; set style fill solid noborder\n",
                (double)plot->value_count - 0.4, 0.9 * bar_width(plot));
        fprintf(script, "set xlabel '%s'; set xtics ('' 0)\n", factor->count ? factor->name : "");
        for (size_t value = 0; value < factor->count; value++) {
            fputs("set xtics add (", script);
            chart_quote(script, factor->values[value]);
            fprintf(script, " %zu)\n", value);
        }
    }
}

static void write_series(FILE *script, const Plot *plot, size_t series)
{
    const char *colour = COLOURS[series % COUNT_OF(COLOURS)];
    const CaseLabel label = study_label(plot->study, case_at(plot, series, 0), plot->along);
    size_t gave_up = 0;
    for (size_t value = 0; value < plot->value_count; value++)
        gave_up += study_count(plot->study, case_at(plot, series, value), RUN_GAVE_UP);

    fprintf(script, "$means%zu using 1:2 %s linecolor '%s' title ", series,
            plot->form == TIME_BY_VALUE ? "with boxes" : "smooth unique with lines linewidth 2",
            colour);
    chart_quote(script, label.text);
    if (gave_up)
        fprintf(script, ".' (%zu gave up)'", gave_up);
    if (plot->form == TIME_BY_FAULTS)
        fprintf(script, ", $runs%zu with points pointtype 7 pointsize 0.6", series);
    else
        fprintf(script, ", $means%zu with yerrorbars pointtype 7 pointsize 0.4", series);
    fprintf(script, " linecolor '%s' notitle, ", plot->form == TIME_BY_VALUE ? "black" : colour);
}

static void write_script(FILE *script, const void *context)
{
    const Plot *plot = context;
    write_axes(script, plot);
    for (size_t series = 0; series < plot->series_count; series++) {
        write_means(script, plot, series);
        write_runs(script, plot, series);
    }
    fputs("plot ", script);
    for (size_t series = 0; series < plot->series_count; series++)
        write_series(script, plot, series);
    if (plot->form == SPEED_UP_BY_CORES)
        fprintf(script, "x / %g with lines dashtype 2 linecolor '#666666' title 'linear'\n",
                study_spread(plot->study, 0, FIGURE_CORES).mean);
    else
        fputs("NaN notitle\n", script);
}

ftct_status study_plot(const Study *study, const char *path)
{
    const Plot plot = choose_form(study);
    if (is_nan(plot.most_seconds))
        return ftct_fail(FTCT_RUNTIME_ERROR, "every run gave up, so there is nothing to draw; "
                                             "raise --max-tries, or make faults rarer");
    return chart_draw(path, WIDTH, HEIGHT, write_script, &plot);
}
