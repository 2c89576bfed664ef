/* A study: a case for each mix of the listed values, and the same seeded runs of every case. */
#ifndef FTCT_CASES_H
#define FTCT_CASES_H

#include <jansson.h>
#include <stdio.h>

#include "ftct.h"

/* The options that take lists. The last changes fastest from one case to the next. */
typedef enum {
    FACTOR_RECOVERY,
    FACTOR_DROP_LAYERS,
    FACTOR_FAULTS,
    FACTOR_SCHEDULER,
    FACTOR_BLOCK_STEPS,
    FACTOR_TEAM_SIZE,
    FACTOR_CORES,
    FACTOR_COUNT
} FactorId;

enum { MOST_VALUES = 64 };

typedef struct {
    const char *name;
    size_t count; /* 0 if it was not given */
    char *values[MOST_VALUES];
} Factor;

typedef enum {
    FIGURE_FAULTS,
    FIGURE_DROPPED,
    FIGURE_RESUBMITTED,
    FIGURE_BOUND_FACTOR,
    FIGURE_ERROR,
    FIGURE_SECONDS,
    FIGURE_IDLE,
    FIGURE_WORKERS,
    FIGURE_CORES,
    FIGURE_LOWER_BOUND,
    FIGURE_CRITICAL_PATH,
    FIGURE_OVER_BOUND,
    FIGURE_COUNT
} FigureId;

/* The keys of a run's report, and their names in a study's CSV and JSON. */
typedef struct {
    const char *key, *name;
} FigureName;
extern const FigureName FIGURE_NAMES[FIGURE_COUNT];

typedef enum { RUN_NOT_DONE, RUN_FINISHED, RUN_GAVE_UP } Ending;

typedef struct {
    Ending ending;
    double figures[FIGURE_COUNT]; /* NAN where there is none */
} Outcome;

typedef struct {
    Factor factors[FACTOR_COUNT];
    size_t case_count, run_count;
    int64_t first_seed;
    int ranks;
    size_t done;       /* the runs that have an ending */
    json_t *notes;     /* what the runs noted at their start, each sentence once */
    Outcome *outcomes; /* a case's runs are together */
} Study;

/* Splits the lists, which may be NULL, and makes room for the outcomes. Free the study whatever
 * the result. The factors' names and the run count are the caller's to fill in first. */
ftct_status study_lay_out(Study *study, const char *const lists[FACTOR_COUNT]);
void study_free(Study *study);

/* Which of a factor's values a case has, and that value: NULL if the factor was not given. */
size_t study_choice(const Study *study, size_t study_case, FactorId factor);
const char *study_value(const Study *study, size_t study_case, FactorId factor);

/* The values that tell a case from the others, but for that of `except`. */
typedef struct {
    char text[256];
} CaseLabel;
CaseLabel study_label(const Study *study, size_t study_case, FactorId except);

static inline Outcome *study_outcome(const Study *study, size_t study_case, size_t run)
{
    return &study->outcomes[study_case * study->run_count + run];
}

/* Over the runs that finished; NAN if there are none. */
typedef struct {
    double mean, least, greatest;
} Spread;
Spread study_spread(const Study *study, size_t study_case, FigureId figure);

size_t study_count(const Study *study, size_t study_case, Ending ending);

/* The first case's mean time over this one's. */
double study_speed_up(const Study *study, size_t study_case);

void study_print_table(const Study *study);
ftct_status study_print_json(const Study *study);
ftct_status study_write_csv(const Study *study, const char *path);
ftct_status study_plot(const Study *study, const char *path);

#endif
