/* ftct eval: values of a saved solution at points, on a full grid, or as a picture. */
#include <string.h>

#include "src/base/base.h"
#include "src/base/parse.h"
#include "src/base/paths.h"
#include "src/base/whole_file.h"
#include "src/cli/arguments.h"
#include "src/cli/commands.h"
#include "src/cli/eval/exact_solution.h"
#include "src/cli/eval/operations.h"
#include "src/cli/eval/print.h"
#include "src/cli/plot/chart.h"
#include "src/cli/plot/slice_plot.h"

enum { MOST_LISTED_POINTS = 5000000, MOST_LISTED_VALUES = 250000000 };

typedef struct {
    const char *file;
    const char *points, *dataset, *level, *grid, *slice, *output, *plot, *solver_name, *json;
    QuantityFlags quantity;

    ftct_solution *solution;
    int operations[FTCT_MAX_DIM];
    Slice axes;
    int level_of[FTCT_MAX_DIM]; /* each axis of the solution, on a full grid */
    PointValues table;
    ftct_options *options;
    ftct_solver *solver;
} Eval;

static bool is_plain(const Eval *eval)
{
    return !eval->quantity.integrate && !eval->quantity.derivative;
}

static bool wants_grid(const Eval *eval)
{
    return !eval->points &&
           (eval->level || eval->output || ((eval->slice || !is_plain(eval)) && !eval->plot));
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
        {eval->solver_name && !is_plain(eval),
         "--solver gives the error of values, not of integrals or derivatives; leave it out"},
        {eval->solver_name && !eval->plot,
         "--solver serves only the error's picture; add --plot FILE.svg"},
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
    FTCT_TRY(eval_choose_quantity(eval->solution, eval->quantity, eval->operations));
    Slice *slice = &eval->axes;
    for (int number = 0; number < ftct_solution_dim(eval->solution); number++) {
        if (eval->operations[number] == FTCT_INTEGRAL)
            continue;
        SliceAxis *axis = &slice->axes[slice->dim];
        axis->number = eval->table.axes[slice->dim++] = number;
        ftct_solution_axis(eval->solution, number, &axis->lower, &axis->upper, &axis->periodic);
    }
    eval->table.dim = (size_t)slice->dim;
    eval->table.fields = (size_t)ftct_solution_fields(eval->solution);
    if (slice->dim == 0 && (eval->plot || eval->level))
        return ftct_fail(FTCT_BAD_INPUT,
                         "every axis is integrated, which leaves a number; leave out %s",
                         eval->plot ? "--plot" : "--level");
    return slice_parse(eval->slice, slice);
}

static void set_level(Eval *eval, SliceAxis *axis, int level)
{
    eval->level_of[axis->number] = level;
    axis->cells = (size_t)1 << level;
}

/* As fine as the solution, or as near to that as a modest file allows. */
static ftct_status choose_levels(Eval *eval)
{
    const double most_points =
        MIN(MOST_LISTED_POINTS, MOST_LISTED_VALUES / (double)eval->table.fields);
    Slice *slice = &eval->axes;
    for (SliceAxis *axis = slice->axes; axis < slice->axes + slice->dim; axis++) {
        size_t count = 0;
        eval->level_of[axis->number] = FTCT_FINEST_LEVEL;
        FTCT_TRY(
            ftct_solution_grid_axis(eval->solution, axis->number, FTCT_FINEST_LEVEL, &count, NULL));
        axis->cells = count - 1;
    }
    for (int most = FTCT_MAX_AXIS_LEVEL; most >= 0 && slice_grid_size(slice) > most_points; most--)
        for (SliceAxis *axis = slice->axes; axis < slice->axes + slice->dim; axis++)
            if (axis->cells > (size_t)1 << most)
                set_level(eval, axis, most);
    return FTCT_OK;
}

/* One level serves all axes; a list has one for every axis, or for every axis that varies. */
static ftct_status parse_levels(Eval *eval)
{
    const char *flag = eval->grid ? "--grid" : "--level";
    int64_t given[FTCT_MAX_DIM];
    size_t count = 0;
    FTCT_TRY(
        parse_integers(flag, eval->level, 0, FTCT_MAX_AXIS_LEVEL, FTCT_MAX_DIM, given, &count));
    int places[FTCT_MAX_DIM];
    const size_t rank = (size_t)slice_free_axes(&eval->axes, places);
    if (count != 1 && count != rank && count != eval->table.dim)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s: '%.60s' has %zu values; give one level, or one for each axis that "
                         "varies (%zu)",
                         flag, eval->level, count, rank);
    for (size_t i = 0; i < rank; i++)
        set_level(eval, &eval->axes.axes[places[i]],
                  (int)given[count == 1      ? 0
                             : count == rank ? i
                                             : (size_t)places[i]]);
    return FTCT_OK;
}

static ftct_status write_csv(const char *path, const PointValues *table)
{
    WholeFile file;
    FTCT_TRY(whole_file_begin(&file, path));
    eval_print_header(file.stream, table);
    return whole_file_end(&file, eval_print_rows(file.stream, table), true);
}

/* Under --json, values that have no file of their own go into the report. */
static ftct_status list_values(Eval *eval)
{
    PointValues *table = &eval->table;
    FTCT_TRY(ALLOCATE(table->values, table->count * table->fields));
    FTCT_TRY(ftct_solution_evaluate(eval->solution, table->count, table->points, table->values));
    if (eval->output)
        return write_csv(eval->output, table);
    if (eval->json)
        return FTCT_OK;
    if (table->dim > 0) /* else a bare number, for scripts */
        eval_print_header(stdout, table);
    return eval_print_rows(stdout, table);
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

static ftct_status write_grid(Eval *eval)
{
    const Slice *slice = &eval->axes;
    double position[FTCT_MAX_DIM] = {0};
    for (const SliceAxis *axis = slice->axes; axis < slice->axes + slice->dim; axis++) {
        position[axis->number] = axis->position;
        if (axis->held)
            eval->level_of[axis->number] = -1;
    }
    FTCT_TRY(ftct_solution_write_grid(eval->solution, eval->level_of, position, eval->output));
    int places[FTCT_MAX_DIM];
    const int rank = slice_free_axes(slice, places);
    if (rank > 3)
        fprintf(stderr, "ftct: wrote %.0f points to %s; for ParaView, --slice it to three axes\n",
                slice_grid_size(slice), eval->output);
    else if (rank > 0)
        fprintf(stderr, "ftct: wrote %.0f points to %s; ParaView opens %.*s.xdmf\n",
                slice_grid_size(slice), eval->output,
                (int)(strrchr(eval->output, '.') - eval->output), eval->output);
    return FTCT_OK;
}

static ftct_status evaluate_grid(Eval *eval)
{
    FTCT_TRY(eval->level ? parse_levels(eval) : choose_levels(eval));
    if (writes_hdf5(eval))
        return write_grid(eval);
    static const char cure[] = "use a lower level, a --slice, or --output FILE.h5";
    const double size = slice_grid_size(&eval->axes);
    if (size > MOST_LISTED_POINTS)
        return ftct_fail(FTCT_BAD_INPUT, "the full grid has %.3g points, and a list at most %d; %s",
                         size, MOST_LISTED_POINTS, cure);
    if (size * (double)eval->table.fields > MOST_LISTED_VALUES)
        return ftct_fail(FTCT_BAD_INPUT,
                         "the full grid has %.0f points of %zu fields, and a list at most %d "
                         "values; %s",
                         size, eval->table.fields, MOST_LISTED_VALUES, cure);
    eval->table.count = (size_t)size;
    FTCT_TRY(slice_grid_points(&eval->axes, &eval->table.points));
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
    if (eval->plot && is_plain(eval))
        FTCT_TRY(
            eval_rebuild_solver(eval->solution, eval->solver_name, &eval->options, &eval->solver));

    if (eval->points)
        FTCT_TRY(evaluate_points(eval));
    else if (wants_grid(eval))
        FTCT_TRY(evaluate_grid(eval));
    else if (!eval->plot && !eval->json)
        FTCT_TRY(eval_print_description(eval->solution));
    if (eval->plot)
        FTCT_TRY(plot_solution(eval->solution, eval->solver,
                               is_plain(eval) ? NULL : eval->operations, &eval->axes, eval->plot));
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
        {"integrate", 0, "AXES",
         "integrate over these axes, as in x3,x4, or over all; points, slices and levels then "
         "have only the others",
         &eval.quantity.integrate},
        {"derivative", 0, "AXES", "a first or second derivative, as in x1 or x1,x1 or x1,x2",
         &eval.quantity.derivative},
        {"order", 0, "2|4|6", "the order of interpolation (the file's)", &eval.quantity.order},
        {"output", 'o', "FILE",
         "write the values to FILE.csv or FILE.h5; a full grid of up to three axes also gets "
         "FILE.xdmf, for ParaView "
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
                    "  ftct eval solution.h5 --integrate x2,x3 --level 4\n"
                    "  ftct eval solution.h5 --derivative x1,x1 --order 4 --points points.csv\n"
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
