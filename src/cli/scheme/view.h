/* All that `ftct scheme` has found out, and the three ways in which it shows it. */
#ifndef FTCT_SCHEME_VIEW_H
#define FTCT_SCHEME_VIEW_H

#include "ftct.h"

typedef struct {
    const char *platform; /* NULL for the default network */
    int64_t steps;
    double seconds, efficiency; /* 0 unless a round was simulated */
} Simulation;

/* Arrays have one entry a grid. */
typedef struct {
    ftct_scheme *scheme;
    int dim, fields;
    size_t grid_count;
    double *points;
    double all_points, spare_points;
    size_t spare_count;

    bool *lost, *resubmit;
    double *coefficients;
    double bound_factor;
    bool optimal;

    ftct_prediction *prediction; /* or NULL */
    int ranks;
    ftct_plan *plan; /* or NULL */
    Simulation simulation;
} SchemeView;

static inline bool is_dropped(const SchemeView *view, size_t grid)
{
    return view->lost[grid] && !view->resubmit[grid];
}

int view_level_sum(const SchemeView *view, size_t grid);

void scheme_print_table(const SchemeView *view);
ftct_status scheme_print_json(const SchemeView *view, ftct_options *options);
ftct_status scheme_plot(const SchemeView *view, const char *path);

#endif
