/* A run's figures as the JSON of `ftct run --json`. */
#ifndef FTCT_RUN_REPORT_H
#define FTCT_RUN_REPORT_H

#include "src/plan/plan.h"
#include "src/runtime/diagnose/estimate.h"
#include "src/runtime/diagnose/exact_error.h"
#include "src/runtime/diagnose/statistics.h"

/* What has been measured on the latest combination. */
typedef struct {
    bool has_mass, has_error;
    double mass;
    ExactError error;
} Results;

typedef struct {
    const Platform *platform;
    const ftct_plan *plan;
    const Metadata *state;
    const Estimate *estimate;
    const Statistics *statistics;
    const Results *results;
    int64_t first_round; /* that this job started from */
    bool tolerance_is_met;
} ReportSources;

/* The caller frees the text. */
ftct_status run_report_text(const ReportSources *run, char **json);

/* One number, by a key such as "error_l1" or "seconds.wall". */
ftct_status run_report_figure(const ReportSources *run, const char *key, double *value);

#endif
