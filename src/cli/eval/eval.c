/* ftct eval: values of a saved solution at points, on a full grid, or as a picture. */
#include <string.h>

#include "src/base/base.h"
#include "src/base/parse.h"
#include "src/base/paths.h"
#include "src/base/whole_file.h"
#include "src/cli/arguments.h"
#include "src/cli/commands.h"
#include "src/cli/eval/exact_solution.h"
#include "src/cli/eval/print.h"
#include "src/cli/plot/chart.h"
#include "src/cli/plot/slice_plot.h"

enum { MOST_LISTED_POINTS = 5000000 };

typedef struct {
    const char *file;
    const char *points, *dataset, *level, *grid, *slice, *output, *plot, *solver_name, *json;

    ftct_solution *solution;
    Slice axes;
    PointValues table;
    ftct_options *options;
    ftct_solver *solver;
} Eval;

static bool wants_grid(const Eval *eval)
{
    return !eval->points && (eval->level || eval->output || (eval->slice && !eval->plot));
}

static ftct_status check_flags(const Eval *eval)
{
    const struct {
        bool holds;
        const char *message;
    } mistakes[] = {
        {!eval->file, "no solution was named; give a file that `ftct run --output` wrote"},
        {eval->points && eval->level, "--points and --level both say where; give one of them"},
        {eval->points && eval->slice && !eval->plot,
         "--points and --slice both say where; give one of them"},
        {eval->dataset && !eval->points, "--dataset needs a file; add --points FILE.h5"},
        {eval->solver_name && !eval->plot, "--solver serves only the error's picture; add --plot"},
        {eval->output && !path_names_hdf5(eval->output) && !path_ends_in(eval->output, ".csv"),
         "the ending of --output picks its format; give a name that ends in .csv or .h5"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        if (mistakes[i].holds)
            return ftct_fail(FTCT_BAD_INPUT, "%s", mistakes[i].message);
    return FTCT_OK;
}

static ftct_status check_outputs(const Eval *eval)
{
    const char *const outputs[] = {eval->output, eval->plot};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        if (outputs[i]) {
            FTCT_TRY(path_check_output(outputs[i], eval->file));
            FTCT_TRY(path_check_output(outputs[i], eval->points));
        }
    }
    return eval->plot ? chart_check(eval->plot) : FTCT_OK;
}

static ftct_status open_solution(Eval *eval)
{
    FTCT_TRY(ftct_solution_open(eval->file, &eval->solution));
    Slice *axes = &eval->axes;
    axes->dim = ftct_solution_dim(eval->solution);
    for (int axis = 0; axis < axes->dim; axis++)
        ftct_solution_axis(eval->solution, axis, &axes->lower[axis], &axes->upper[axis],
                           &axes->periodic[axis]);
    eval->table.dim = (size_t)axes->dim;
    eval->table.fields = (size_t)ftct_solution_fields(eval->solution);
    return slice_parse(eval->slice, axes);
}

/* As fine as the solution, or as near to that as a modest file allows. */
static void choose_levels(const Eval *eval, int *level)
{
    for (int most = FTCT_MAX_AXIS_LEVEL; most >= 0; most--) {
        for (int axis = 0; axis < eval->axes.dim; axis++)
            level[axis] = MIN(ftct_solution_level(eval->solution, axis), most);
        if (slice_grid_size(&eval->axes, level) <= MOST_LISTED_POINTS)
            return;
    }
}

/* One level serves all axes; a list has one for every axis, or for every axis that varies. */
static ftct_status parse_levels(const Eval *eval, int *level)
{
    const char *flag = eval->grid ? "--grid" : "--level";
    int64_t given[FTCT_MAX_DIM];
    size_t count = 0;
    FTCT_TRY(
        parse_integers(flag, eval->level, 0, FTCT_MAX_AXIS_LEVEL, FTCT_MAX_DIM, given, &count));
    int axes[FTCT_MAX_DIM];
    const size_t rank = (size_t)slice_free_axes(&eval->axes, axes);
    if (count != 1 && count != rank && count != eval->table.dim)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s: '%.60s' has %zu values; give one level, or one for each axis that "
                         "varies (%zu)",
                         flag, eval->level, count, rank);
    for (size_t i = 0; i < rank; i++)
        level[axes[i]] = (int)given[count == 1 ? 0 : count == rank ? i : (size_t)axes[i]];
    return FTCT_OK;
}

static ftct_status write_csv(const char *path, const PointValues *table)
{
    WholeFile file;
    FTCT_TRY(whole_file_begin(&file, path));
    return whole_file_end(&file, eval_print_csv(file.stream, table), true);
}

/* Under --json, values that have no file of their own go into the report. */
static ftct_status list_values(Eval *eval)
{
    PointValues *table = &eval->table;
    FTCT_TRY(ALLOCATE(table->values, table->count * table->fields));
    FTCT_TRY(ftct_solution_evaluate(eval->solution, table->count, table->points, table->values));
    if (eval->output)
        return write_csv(eval->output, table);
    return eval->json ? FTCT_OK : eval_print_csv(stdout, table);
}

static bool writes_hdf5(const Eval *eval)
{
    return eval->output && path_names_hdf5(eval->output);
}

static ftct_status evaluate_points(Eval *eval)
{
    PointValues *table = &eval->table;
    FTCT_TRY(ftct_solution_read_points(eval->solution, eval->points, eval->dataset, &table->count,
                                       &table->points));
    if (ftct_solution_points_note())
        (void)fprintf(stderr, "ftct: %s\n", ftct_solution_points_note());
    if (writes_hdf5(eval))
        return ftct_solution_write_points(eval->solution, table->count, table->points,
                                          eval->output);
    return list_values(eval);
}

static ftct_status evaluate_grid(Eval *eval)
{
    int level[FTCT_MAX_DIM] = {0};
    if (eval->level)
        FTCT_TRY(parse_levels(eval, level));
    else
        choose_levels(eval, level);
    for (int axis = 0; axis < eval->axes.dim; axis++)
        if (eval->axes.held[axis])
            level[axis] = -1;
    const double size = slice_grid_size(&eval->axes, level);
    if (writes_hdf5(eval)) {
        FTCT_TRY(
            ftct_solution_write_grid(eval->solution, level, eval->axes.position, eval->output));
        fprintf(stderr, "ftct: wrote %.0f points to %s; ParaView opens %.*s.xdmf\n", size,
                eval->output, (int)(strrchr(eval->output, '.') - eval->output), eval->output);
        return FTCT_OK;
    }
    if (size > MOST_LISTED_POINTS)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the full grid has %.3g points, and a list at most %d; use a lower level, "
                         "a --slice, or --output FILE.h5",
                         size, MOST_LISTED_POINTS);
    eval->table.count = (size_t)size;
    FTCT_TRY(slice_grid_points(&eval->axes, level, &eval->table.points));
    return list_values(eval);
}

static ftct_status evaluate(Eval *eval)
{
    if (eval->level && eval->grid)
        return ftct_fail(FTCT_BAD_INPUT, "--level and --grid mean the same; give one of them");
    eval->level = eval->grid ? eval->grid : eval->level;
    FTCT_TRY(check_flags(eval));
    FTCT_TRY(check_outputs(eval));
    FTCT_TRY(open_solution(eval));
    if (eval->plot)
        FTCT_TRY(
            eval_rebuild_solver(eval->solution, eval->solver_name, &eval->options, &eval->solver));

    if (eval->points)
        FTCT_TRY(evaluate_points(eval));
    else if (wants_grid(eval))
        FTCT_TRY(evaluate_grid(eval));
    else if (!eval->plot && !eval->json)
        FTCT_TRY(eval_print_description(eval->solution));
    if (eval->plot)
        FTCT_TRY(plot_solution(eval->solution, eval->solver, &eval->axes, eval->plot));
    if (!eval->json)
        return FTCT_OK;
    return eval_print_json(eval->solution, eval->output ? &(PointValues){0} : &eval->table);
}

int command_eval(int argc, char **argv)
{
    Eval eval = {0};
    const Flag flags[] = {
        {"points", 'p', "FILE", "evaluate at the points of a CSV or HDF5 file; - is standard input",
         &eval.points},
        {"dataset", 0, "NAME", "the N x d dataset of points (the file's only one)", &eval.dataset},
        {"level", 0, "LEVELS",
         "evaluate on a full grid of 2^level + 1 points an axis: one level, or a list such as "
         "8,6,6 (the solution's finest, within 5 million points)",
         &eval.level},
        {"grid", 0, "LEVELS", "the same as --level", &eval.grid},
        {"slice", 0, "AXES", SLICE_HELP, &eval.slice},
        {"output", 'o', "FILE",
         "write the values to FILE.csv or FILE.h5; a full grid also gets FILE.xdmf, for ParaView "
         "(CSV on standard output)",
         &eval.output},
        {"plot", 0, "FILE.svg", PLOT_HELP, &eval.plot},
        {"solver", 0, "PLUGIN.so", "the run's plugin, which gives --plot the exact solution",
         &eval.solver_name},
        {"json", 0, NULL, "print the description and the values as one JSON object", &eval.json},
    };
    const Command command = {
        .usage = "eval SOLUTION [OPTION]...",
        .summary = "Evaluates a solution or checkpoint that `ftct run` saved. With no option,\n"
                   "checks the file and describes it.",
        .examples = "  ftct run --output solution.h5\n"
                    "  ftct eval solution.h5 --points points.csv\n"
                    "  ftct eval solution.h5 --level 6 --output cube.h5\n"
                    "  ftct eval solution.h5 --slice x3=0.5 --output plane.h5 --plot plane.svg",
        .flags = flags,
        .flag_count = COUNT_OF(flags)};
    Arguments arguments;
    ftct_status status = read_arguments(&command, argc, argv, &arguments);
    eval.file = arguments.file;
    if (status == FTCT_OK && arguments.help)
        print_help(&command);
    else if (status == FTCT_OK)
        status = evaluate(&eval);
    ftct_solver_free(eval.solver);
    ftct_options_free(eval.options);
    ftct_solution_free(eval.solution);
    free(eval.table.points);
    free(eval.table.values);
    return exit_status(status, true);
}
