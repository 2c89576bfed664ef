/* `ftct scheme`: what a run would compute, without computing it. */
#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/parse.h"
#include "src/base/whole_file.h"
#include "src/cli/arguments.h"
#include "src/cli/commands.h"
#include "src/cli/plot/chart.h"
#include "src/cli/scheme/view.h"

enum { MOST_RANKS = 1 << 20 };

typedef struct {
    const char *json, *grid_time, *ranks, *simulate, *plot, *write;
} Request;

int view_level_sum(const SchemeView *view, size_t grid)
{
    int sum = 0;
    for (int axis = 0; axis < view->dim; axis++)
        sum += ftct_scheme_level(view->scheme, grid, axis);
    return sum;
}

static ftct_status count_points(const ftct_options *options, SchemeView *view)
{
    ftct_axis_kind kinds[FTCT_MAX_DIM];
    int64_t resolution[FTCT_MAX_DIM];
    for (int axis = 0; axis < view->dim; axis++) {
        FTCT_TRY(ftct_options_boundary(options, axis, &kinds[axis]));
        FTCT_TRY(ftct_options_resolution(options, axis, &resolution[axis]));
    }
    FTCT_TRY(ALLOCATE(view->points, view->grid_count));
    for (size_t grid = 0; grid < view->grid_count; grid++) {
        double points = 1;
        for (int axis = 0; axis < view->dim; axis++) {
            const int ends = (kinds[axis] == FTCT_AXIS_CLOSED) - (kinds[axis] == FTCT_AXIS_ZERO);
            points *= resolution[axis]
                          ? (double)resolution[axis]
                          : ldexp(1, ftct_scheme_level(view->scheme, grid, axis)) + ends;
        }
        view->points[grid] = points;
        view->all_points += points;
        if (ftct_scheme_coefficient(view->scheme, grid) == 0) {
            view->spare_points += points;
            view->spare_count++;
        }
    }
    return FTCT_OK;
}

static ftct_status recover(const ftct_options *options, SchemeView *view)
{
    FTCT_TRY(ALLOCATE(view->lost, view->grid_count));
    FTCT_TRY(ALLOCATE(view->resubmit, view->grid_count));
    FTCT_TRY(ALLOCATE(view->coefficients, view->grid_count));
    FTCT_TRY(ftct_scheme_losses(view->scheme, options, view->lost));
    return ftct_scheme_recover(view->scheme, options, view->lost, view->resubmit,
                               view->coefficients, &view->bound_factor, &view->optimal);
}

static ftct_status predict_faults(const ftct_options *options, const char *grid_time,
                                  SchemeView *view)
{
    const bool has_faults = ftct_options_get(options, "faults") != NULL;
    if (!grid_time) {
        if (has_faults)
            (void)fputs("ftct: for predictions from the fault model, give --grid-time\n", stderr);
        return FTCT_OK;
    }
    double seconds = 0;
    FTCT_TRY(parse_number("--grid-time", grid_time, &seconds));
    if (!has_faults)
        return ftct_fail(FTCT_BAD_INPUT, "--grid-time needs a fault model; give --faults too, as "
                                         "in --faults weibull:100:0.7");
    return ftct_prediction_create(view->scheme, options, seconds, &view->prediction);
}

static ftct_status plan_ranks(const ftct_options *options, const ftct_solver *solver,
                              const Request *request, SchemeView *view)
{
    int64_t count = 0;
    FTCT_TRY(parse_integer("--ranks", request->ranks, 1, MOST_RANKS, &count));
    view->ranks = (int)count;
    FTCT_TRY(ftct_plan_create(options, solver, view->ranks, &view->plan));
    if (!request->simulate)
        return FTCT_OK;
    Simulation *simulation = &view->simulation;
    simulation->platform = *request->simulate ? request->simulate : NULL;
    return ftct_plan_simulate(view->plan, simulation->platform, &simulation->steps,
                              &simulation->seconds, &simulation->efficiency);
}

/* A solver may propose a scheme and axes of its own, and its costs decide the plan. */
static ftct_status examine(const Request *request, ftct_options *options, ftct_solver **solver,
                           SchemeView *view)
{
    if (request->ranks || ftct_options_get(options, "solver"))
        FTCT_TRY(ftct_solver_load(options, solver));
    FTCT_TRY(ftct_scheme_create(options, &view->scheme));
    view->dim = ftct_scheme_dim(view->scheme);
    view->fields = ftct_options_fields(options);
    view->grid_count = ftct_scheme_grid_count(view->scheme);
    FTCT_TRY(count_points(options, view));
    FTCT_TRY(recover(options, view));
    FTCT_TRY(predict_faults(options, request->grid_time, view));
    return request->ranks ? plan_ranks(options, *solver, request, view) : FTCT_OK;
}

static ftct_status show(const Request *request, ftct_options *options, ftct_solver **solver,
                        SchemeView *view)
{
    if (request->simulate && !request->ranks)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--simulate needs a plan; give --ranks too, as in --ranks 64");
    if (request->plot)
        FTCT_TRY(chart_check(request->plot));
    if (request->write)
        FTCT_TRY(whole_file_check(request->write));
    FTCT_TRY(examine(request, options, solver, view));
    print_ignored(options);
    print_option_notes(options);

    if (request->plot)
        FTCT_TRY(scheme_plot(view, request->plot));
    if (request->write)
        FTCT_TRY(ftct_scheme_write(view->scheme, request->write));
    if (request->json)
        return scheme_print_json(view, options);
    scheme_print_table(view);
    return FTCT_OK;
}

static void view_free(SchemeView *view)
{
    ftct_plan_free(view->plan);
    ftct_prediction_free(view->prediction);
    ftct_scheme_free(view->scheme);
    free(view->points);
    free(view->lost);
    free(view->resubmit);
    free(view->coefficients);
}

/* Gives --simulate an empty value where none follows it. */
static void complete_simulate(int argc, char **argv)
{
    static char without_platform[] = "--simulate=";
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], "--simulate") == 0 && (i + 1 == argc || argv[i + 1][0] == '-'))
            argv[i] = without_platform;
}

int command_scheme(int argc, char **argv)
{
    Request request = {0};
    const Flag flags[] = {
        {"json", 0, NULL, "print one JSON object in place of the table", &request.json},
        {"grid-time", 0, "SECONDS",
         "time of the largest grid in one round; with --faults, predicts error and time",
         &request.grid_time},
        {"ranks", 0, "N", "plan a run on N ranks: load, memory and bytes sent", &request.ranks},
        {"simulate", 0, "[PLATFORM.xml]",
         "with --ranks, replay a round in SimGrid for its seconds and efficiency (100 Gb/s and 1 "
         "microsecond)",
         &request.simulate},
        {"plot", 0, "FILE.svg", "draw the coefficients and the lost grids; .png works too",
         &request.plot},
        {"write", 0, "FILE.json", "save the fault-free scheme, for --scheme or for DisCoTec",
         &request.write},
    };
    const Command command = {
        .usage = "scheme [FILE] [OPTION]...",
        .summary =
            "Shows the grids, coefficients and memory of a run, what it would do about lost\n"
            "grids, and what random faults would cost. It allocates no grid.",
        .examples = "  ftct scheme --dim 2 --level 12 --truncation 3 --lose 5,6 --plot scheme.svg\n"
                    "  ftct scheme --level 12 --truncation 0 --faults weibull:100:0.7 "
                    "--grid-time 1\n"
                    "  ftct scheme --dim 6 --level 20 --truncation 2 --ranks 64 --json\n",
        .flags = flags,
        .flag_count = COUNT_OF(flags),
        .takes_options = true};

    Arguments arguments;
    ftct_solver *solver = NULL;
    SchemeView view = {0};
    complete_simulate(argc, argv);
    ftct_status status = read_arguments(&command, argc, argv, &arguments);
    if (status == FTCT_OK && arguments.help)
        print_help_with_solver(&command, arguments.options);
    else if (status == FTCT_OK)
        status = show(&request, arguments.options, &solver, &view);
    view_free(&view);
    ftct_solver_free(solver);
    ftct_options_free(arguments.options);
    return exit_status(status, true);
}
