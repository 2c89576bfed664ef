/* What each worker did in one run of each case, as a chart. */
#ifndef FTCT_TIMELINE_H
#define FTCT_TIMELINE_H

#include "src/cli/study/cases.h"

enum { MOST_PANELS = 16 };

/* A task, or several that are too short to be told apart. */
typedef struct {
    int row, colour;
    double start, seconds;
} Stretch;

typedef struct {
    CaseLabel label;
    double wall, lower_bound, first_start;
    int rows; /* the workers of all ranks */
    size_t count, capacity;
    Stretch *stretches;
} Panel;

typedef struct {
    size_t count;
    Panel panels[MOST_PANELS];
} Timeline;

/* Adds a panel for a finished run, from the file that its option "trace" has written. */
ftct_status timeline_add(Timeline *timeline, CaseLabel label, const Outcome *outcome,
                         const char *trace);

ftct_status timeline_draw(const Timeline *timeline, const char *path);
void timeline_clear(Timeline *timeline);

#endif
