/* The parts of a run on one rank. Only the driver, which is the files beside this one, sees them
 * all; every other module is handed those that it needs. */
#ifndef FTCT_RUN_INTERNAL_H
#define FTCT_RUN_INTERNAL_H

#include "ftct/run.h"
#include "src/plan/balance.h"
#include "src/runtime/diagnose/run_report.h"
#include "src/runtime/diagnose/series.h"
#include "src/runtime/grids/borrowing.h"
#include "src/runtime/restart/checkpoint.h"
#include "src/runtime/restart/start.h"
#include "src/runtime/status_vector.h"

/* See recording.h. */
typedef struct {
    Series series;
    bool has_warned; /* that the result cannot be trusted */
    int64_t round;   /* the latest that this job has recorded */

    /* During ftct_run_round_measuring. */
    Scalar own_scalar;
    double *own_results;
} Recording;

/* See tolerance.h. */
typedef struct {
    double room;       /* the bytes that this rank may hold */
    ftct_scheme *next; /* from the end of the last round until it is tried */
    bool lacks_memory; /* for a larger scheme */
} Search;

struct ftct_run {
    Platform platform;
    ftct_plan plan; /* its owners change when slabs move */
    Balance balance;
    LocalGrids grids;
    Borrowing borrowing;

    /* The latest combination. */
    Metadata state;
    Combined *combined;
    double *reading_coefficients;
    Estimate estimate;
    Results results;

    /* The round under way. */
    RoundState round;
    StatusVector status;
    Combined *partial;
    bool worth_saving; /* this rank's grids would be of use after a death */

    Search search;
    StartFile start;
    Checkpoints checkpoints;
    Recording recording;
    Statistics statistics;
    bool trace_written;
    char *report;

    ftct_status failure; /* once set, the run can only be freed */
    atomic_bool stop_asked;
    ftct_progress_fn *progress;
    void *progress_user;
    ftct_notice_fn *notice;
    void *notice_user;
};

#endif
