#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/base/text.h"
#include "src/base/whole_file.h"
#include "src/cli/json_output.h"
#include "src/cli/study/cases.h"

/* The share of the cores' time in which they had no task. */
static double idle_share(const Study *study, size_t study_case)
{
    return study_spread(study, study_case, FIGURE_IDLE).mean /
           study_spread(study, study_case, FIGURE_SECONDS).mean /
           study_spread(study, study_case, FIGURE_CORES).mean;
}

static int column_width(const Factor *factor)
{
    size_t width = strlen("--") + strlen(factor->name);
    for (size_t value = 0; value < factor->count; value++)
        width = MAX(width, strlen(factor->values[value]));
    return (int)width + 2;
}

typedef enum { FIXED, SCIENTIFIC } Notation;

static void print_cell(int width, int digits, Notation notation, double value)
{
    if (is_nan(value))
        printf(" %*s", width - 1, "-");
    else
        printf(notation == SCIENTIFIC ? " %*.*e" : " %*.*f", width - 1, digits, value);
}

static void print_spread(int width, Notation notation, Spread spread)
{
    print_cell(width, 3, notation, spread.mean);
    print_cell(width, 3, notation, spread.least);
    print_cell(width, 3, notation, spread.greatest);
}

static void print_heading(const Study *study)
{
    int indent = 0;
    for (const Factor *factor = study->factors; factor < study->factors + FACTOR_COUNT; factor++)
        indent += factor->count ? column_width(factor) : 0;
    printf("%*s%12s%30s%24s\n", indent, "", "", "----------- error -----------",
           "------- seconds -------");
    for (const Factor *factor = study->factors; factor < study->factors + FACTOR_COUNT; factor++)
        if (factor->count)
            printf("--%-*s", column_width(factor) - 2, factor->name);
    printf("%4s%8s%10s%10s%10s%8s%8s%8s%7s%9s%8s%12s\n", "runs", "faults", "mean", "least", "most",
           "mean", "least", "most", "idle %", "speed-up", "bound", "time/bound");
}

void study_print_table(const Study *study)
{
    print_heading(study);
    for (size_t study_case = 0; study_case < study->case_count; study_case++) {
        for (FactorId factor = 0; factor < FACTOR_COUNT; factor++)
            if (study->factors[factor].count)
                printf("%-*s", column_width(&study->factors[factor]),
                       study_value(study, study_case, factor));
        const size_t gave_up = study_count(study, study_case, RUN_GAVE_UP);
        printf("%4zu", study_count(study, study_case, RUN_FINISHED));
        print_cell(8, 2, FIXED, study_spread(study, study_case, FIGURE_FAULTS).mean);
        print_spread(10, SCIENTIFIC, study_spread(study, study_case, FIGURE_ERROR));
        print_spread(8, FIXED, study_spread(study, study_case, FIGURE_SECONDS));
        print_cell(7, 1, FIXED, 100 * idle_share(study, study_case));
        print_cell(9, 2, FIXED, study_speed_up(study, study_case));
        print_cell(8, 3, FIXED, study_spread(study, study_case, FIGURE_LOWER_BOUND).mean);
        print_cell(12, 2, FIXED, study_spread(study, study_case, FIGURE_OVER_BOUND).mean);
        if (gave_up)
            printf("  %zu gave up", gave_up);
        printf("\n");
    }
    for (size_t i = 0; i < json_array_size(study->notes); i++)
        printf("note: %s\n", json_string_value(json_array_get(study->notes, i)));
}

static json_t *case_json(const Study *study, size_t study_case)
{
    json_t *options = json_object();
    for (FactorId factor = 0; factor < FACTOR_COUNT; factor++)
        if (study->factors[factor].count)
            json_put(&options, study->factors[factor].name,
                     json_string(study_value(study, study_case, factor)));
    const size_t gave_up = study_count(study, study_case, RUN_GAVE_UP);
    json_t *object = json_object();
    json_put(&object, "options", options);
    json_put(&object, "finished",
             json_figure((double)study_count(study, study_case, RUN_FINISHED)));
    json_put(&object, "gave_up", json_figure((double)gave_up));
    for (FigureId figure = 0; figure < FIGURE_COUNT; figure++) {
        const Spread spread = study_spread(study, study_case, figure);
        json_put(&object, FIGURE_NAMES[figure].name,
                 json_pack("{so so so}", "mean", json_figure(spread.mean), "min",
                           json_figure(spread.least), "max", json_figure(spread.greatest)));
    }
    json_put(&object, "idle_share", json_figure(idle_share(study, study_case)));
    json_put(&object, "speed_up", json_figure(study_speed_up(study, study_case)));
    return object;
}

ftct_status study_print_json(const Study *study)
{
    json_t *cases = json_array();
    for (size_t study_case = 0; study_case < study->case_count; study_case++)
        json_add(&cases, case_json(study, study_case));
    json_t *report = json_object();
    json_put(&report, "ranks", json_integer(study->ranks));
    json_put(&report, "runs", json_integer((json_int_t)study->run_count));
    json_put(&report, "seed", json_integer(study->first_seed));
    json_put(&report, "complete",
             json_boolean(study->done == study->run_count * study->case_count));
    json_put(&report, "notes", json_incref(study->notes));
    json_put(&report, "cases", cases);
    return json_print(report);
}

/* A scheduler's path may hold anything but a comma. As ./=x.so, it is no formula. */
static void write_value(FILE *stream, const char *value)
{
    const bool quoted = strpbrk(value, "\"\r\n;");
    const bool is_formula = strchr("=+-@", *value) && strpbrk(value, "/.");
    fprintf(stream, "%s%s", quoted ? "\"" : "", is_formula ? "./" : "");
    for (; *value; value++)
        fprintf(stream, *value == '"' ? "\"%c" : "%c", *value);
    fputs(quoted ? "\"," : ",", stream);
}

static void write_row(FILE *stream, const Study *study, size_t study_case, size_t run)
{
    for (FactorId factor = 0; factor < FACTOR_COUNT; factor++)
        if (study->factors[factor].count)
            write_value(stream, study_value(study, study_case, factor));
    const Outcome *outcome = study_outcome(study, study_case, run);
    fprintf(stream, "%" PRId64 ",%d,%d", study->first_seed + (int64_t)run, study->ranks,
            outcome->ending == RUN_FINISHED);
    for (size_t figure = 0; figure < FIGURE_COUNT; figure++)
        fprintf(stream, ",%s",
                is_nan(outcome->figures[figure]) ? "" : number_text(outcome->figures[figure]).text);
    fputc('\n', stream);
}

ftct_status study_write_csv(const Study *study, const char *path)
{
    WholeFile file;
    FTCT_TRY(whole_file_begin(&file, path));
    for (const Factor *factor = study->factors; factor < study->factors + FACTOR_COUNT; factor++)
        if (factor->count)
            fprintf(file.stream, "option_%s,", factor->name);
    fputs("seed,ranks,finished", file.stream);
    for (size_t figure = 0; figure < FIGURE_COUNT; figure++)
        fprintf(file.stream, ",%s", FIGURE_NAMES[figure].name);
    fputc('\n', file.stream);
    for (size_t study_case = 0; study_case < study->case_count; study_case++)
        for (size_t run = 0; run < study->run_count; run++)
            if (study_outcome(study, study_case, run)->ending != RUN_NOT_DONE)
                write_row(file.stream, study, study_case, run);
    return whole_file_end(&file, FTCT_OK, false);
}
