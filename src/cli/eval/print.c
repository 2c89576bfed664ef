#include "src/cli/eval/print.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/base/text.h"

enum { NUMBER_WIDTH = 26, NUMBERS_PER_TASK = 4096, TASKS_PER_BATCH = 64 };

static double number_at(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static const char *text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static void print_axis(const json_t *axis, int number)
{
    printf("%-11s %s from %g to %g, %s, ", number == 0 ? "Axes" : "", axis_name(number).text,
           number_at(axis, "lower"), number_at(axis, "upper"), text_at(axis, "boundary"));
    if (json_is_integer(json_object_get(axis, "resolution")))
        printf("%.0f points\n", number_at(axis, "resolution"));
    else
        printf("levels %g to %g\n", number_at(axis, "lmin"), number_at(axis, "lmax"));
}

static void print_problem(const json_t *report)
{
    printf("Solver      %s\n", text_at(report, "solver"));
    size_t i = 0;
    const json_t *item = NULL;
    json_array_foreach(json_object_get(report, "parameters"), i, item)
        printf("%-11s %s\n", i == 0 ? "Parameters" : "", json_string_value(item));
    json_array_foreach(json_object_get(report, "axes"), i, item) print_axis(item, (int)i);
    printf("Fields      %g\n", number_at(report, "fields"));
}

static void print_state(const json_t *report)
{
    size_t i = 0;
    const json_t *item = NULL;
    size_t used = 0;
    json_array_foreach(json_object_get(report, "grids"), i, item) used +=
        number_at(item, "coeff") != 0;
    printf("Scheme      %zu grids, %zu with a coefficient; %s basis of order %.0f\n", i, used,
           text_at(report, "basis"), number_at(report, "order"));
    printf("Time        %g of %g, after %.0f of %.0f combinations; %.0f steps in all\n",
           number_at(report, "time"), number_at(report, "end_time"), number_at(report, "round"),
           number_at(report, "combinations"), number_at(report, "steps"));
    double failures = 0;
    size_t dropped = 0;
    json_array_foreach(json_object_get(report, "faults"), i, item)
    {
        failures += number_at(item, "failures");
        dropped += json_is_true(json_object_get(item, "dropped"));
    }
    if (i == 0)
        printf("Faults      none\n");
    else
        printf("Faults      %.0f, with %zu dropped; bound factor %.4g\n", failures, dropped,
               number_at(report, "bound_factor"));
    if (json_object_get(report, "error_estimate"))
        printf("Error       %.2e mean, as the run estimated it\n",
               number_at(report, "error_estimate"));
}

ftct_status eval_print_description(ftct_solution *solution)
{
    const char *text = NULL;
    FTCT_TRY(ftct_solution_report(solution, &text));
    json_t *report = json_loads(text, 0, NULL);
    if (!report) {
        report_no_memory(strlen(text), 1);
        return FTCT_NO_MEMORY;
    }
    print_problem(report);
    print_state(report);
    json_decref(report);
    return FTCT_OK;
}

static void print_json_values(const PointValues *table)
{
    const bool nested = table->fields > 1;
    printf(", \"values\": [");
    for (size_t i = 0; i < table->count * table->fields; i++) {
        printf("%s%s", i > 0 ? ", " : "", nested && i % table->fields == 0 ? "[" : "");
        if (is_finite(table->values[i]))
            printf("%.17g", table->values[i]);
        else
            printf("null");
        if (nested && (i + 1) % table->fields == 0)
            printf("]");
    }
    printf("]");
}

ftct_status eval_print_json(ftct_solution *solution, const PointValues *table)
{
    const char *report = NULL;
    FTCT_TRY(ftct_solution_report(solution, &report));
    printf("%.*s", (int)strlen(report) - 1, report); /* without its closing brace */
    if (table->values)
        print_json_values(table);
    printf("}\n");
    return FTCT_OK;
}

/* A short decimal such as 0.1 keeps its look, without the cost of reading each number back. */
static int exact_digits(double number)
{
    return fabs(number) < 1e5 && rint(number * 1e10) / 1e10 == number ? 15 : 17;
}

/* Writes the cells from number `first` on, counted along the rows. */
static void format_cells(const PointValues *table, size_t first, size_t end, char *text)
{
    const size_t columns = table->dim + table->fields;
    for (size_t cell = first; columns > 0 && cell < end; cell++) {
        const size_t row = cell / columns;
        const size_t column = cell % columns;
        const double number = column < table->dim
                                  ? table->points[row * table->dim + column]
                                  : table->values[row * table->fields + column - table->dim];
        text += snprintf(text, NUMBER_WIDTH, "%.*g%c", exact_digits(number), number,
                         column + 1 < columns ? ',' : '\n');
    }
}

void eval_print_header(FILE *stream, const PointValues *table)
{
    for (size_t axis = 0; axis < table->dim; axis++)
        fprintf(stream, "%s,", axis_name(table->axes[axis]).text);
    for (size_t field = 0; field < table->fields; field++)
        fprintf(stream, "%s%c", field_name((int)field, (int)table->fields).text,
                field + 1 < table->fields ? ',' : '\n');
}

ftct_status eval_print_rows(FILE *stream, const PointValues *table)
{
    char(*texts)[NUMBERS_PER_TASK * NUMBER_WIDTH] = NULL;
    FTCT_TRY(ALLOCATE(texts, TASKS_PER_BATCH));
    const size_t cells = table->count * (table->dim + table->fields);
    const size_t tasks = (cells + NUMBERS_PER_TASK - 1) / NUMBERS_PER_TASK;
    for (size_t done = 0; done < tasks && !ferror(stream); done += TASKS_PER_BATCH) {
        const size_t batch = MIN(tasks - done, TASKS_PER_BATCH);
#pragma omp parallel for schedule(dynamic) if (batch > 1)
        for (size_t i = 0; i < batch; i++) {
            const size_t first = (done + i) * NUMBERS_PER_TASK;
            format_cells(table, first, MIN(first + NUMBERS_PER_TASK, cells), texts[i]);
        }
        for (size_t i = 0; i < batch; i++)
            fputs(texts[i], stream);
    }
    free(texts);
    return FTCT_OK;
}
