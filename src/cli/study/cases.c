#include <math.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/parse.h"
#include "src/cli/study/cases.h"

enum { MOST_RUNS = 1000000 };

const FigureName FIGURE_NAMES[FIGURE_COUNT] = {
    [FIGURE_FAULTS] = {"faults", "faults"},
    [FIGURE_DROPPED] = {"dropped", "dropped"},
    [FIGURE_RESUBMITTED] = {"resubmitted", "resubmitted"},
    [FIGURE_BOUND_FACTOR] = {"bound_factor", "bound_factor"},
    [FIGURE_ERROR] = {"error_l1", "error_l1"},
    [FIGURE_SECONDS] = {"seconds.wall", "seconds_wall"},
    [FIGURE_IDLE] = {"seconds.idle", "seconds_idle"},
    [FIGURE_WORKERS] = {"workers", "workers"},
    [FIGURE_CORES] = {"cores", "cores"},
    [FIGURE_LOWER_BOUND] = {"seconds.lower_bound", "seconds_lower_bound"},
    [FIGURE_CRITICAL_PATH] = {"seconds.critical_path", "seconds_critical_path"},
    [FIGURE_OVER_BOUND] = {"time_over_bound", "time_over_bound"},
};

static ftct_status split_list(Factor *factor, const char *list)
{
    for (const char *start = list;; start++) {
        const size_t length = strcspn(start, ",");
        const Span item = span_trim((Span){start, length});
        if (item.length == 0 || factor->count == MOST_VALUES)
            return ftct_fail(FTCT_BAD_INPUT,
                             "--%s: cannot read '%.60s'; give 1 to %d values, separated by commas",
                             factor->name, list, MOST_VALUES);
        FTCT_TRY(
            format_text(&factor->values[factor->count++], "%.*s", (int)item.length, item.start));
        start += length;
        if (!*start)
            return FTCT_OK;
    }
}

ftct_status study_lay_out(Study *study, const char *const lists[FACTOR_COUNT])
{
    study->case_count = 1;
    for (size_t factor = 0; factor < FACTOR_COUNT; factor++) {
        if (lists[factor])
            FTCT_TRY(split_list(&study->factors[factor], lists[factor]));
        study->case_count *= MAX(study->factors[factor].count, 1);
    }
    if (study->case_count > MOST_RUNS / study->run_count)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%zu runs of each of %zu cases pass the limit of %d in all; give fewer "
                         "--runs or shorter lists",
                         study->run_count, study->case_count, MOST_RUNS);
    return ALLOCATE(study->outcomes, study->case_count * study->run_count);
}

void study_free(Study *study)
{
    for (Factor *factor = study->factors; factor < study->factors + FACTOR_COUNT; factor++)
        for (size_t value = 0; value < factor->count; value++)
            free(factor->values[value]);
    free(study->outcomes);
    json_decref(study->notes);
}

size_t study_choice(const Study *study, size_t study_case, FactorId factor)
{
    for (size_t later = factor + 1; later < FACTOR_COUNT; later++)
        study_case /= MAX(study->factors[later].count, 1);
    return study_case % MAX(study->factors[factor].count, 1);
}

const char *study_value(const Study *study, size_t study_case, FactorId factor)
{
    return study->factors[factor].values[study_choice(study, study_case, factor)];
}

CaseLabel study_label(const Study *study, size_t study_case, FactorId except)
{
    CaseLabel label = {""};
    for (FactorId factor = 0; factor < FACTOR_COUNT; factor++) {
        if (factor == except || study->factors[factor].count < 2)
            continue;
        char item[64];
        const bool speaks_for_itself = factor == FACTOR_RECOVERY || factor == FACTOR_SCHEDULER;
        (void)snprintf(item, sizeof item, "%s%s%s",
                       speaks_for_itself ? "" : study->factors[factor].name,
                       speaks_for_itself ? "" : " ", study_value(study, study_case, factor));
        list_append(label.text, sizeof label.text, item);
    }
    return label;
}

Spread study_spread(const Study *study, size_t study_case, FigureId figure)
{
    Spread spread = {NAN, NAN, NAN};
    double count = 0;
    for (size_t run = 0; run < study->run_count; run++) {
        const Outcome *outcome = study_outcome(study, study_case, run);
        const double value = outcome->figures[figure];
        if (outcome->ending != RUN_FINISHED)
            continue;
        spread.mean = ++count == 1 ? value : spread.mean + (value - spread.mean) / count;
        spread.least = fmin(spread.least, value);
        spread.greatest = fmax(spread.greatest, value);
    }
    return spread;
}

size_t study_count(const Study *study, size_t study_case, Ending ending)
{
    size_t count = 0;
    for (size_t run = 0; run < study->run_count; run++)
        count += study_outcome(study, study_case, run)->ending == ending;
    return count;
}

double study_speed_up(const Study *study, size_t study_case)
{
    return study_spread(study, 0, FIGURE_SECONDS).mean /
           study_spread(study, study_case, FIGURE_SECONDS).mean;
}
