/* Progress on standard error: a bar on a terminal, and plain lines in a log. */
#ifndef FTCT_PROGRESS_H
#define FTCT_PROGRESS_H

#include "ftct.h"

typedef struct {
    bool on_terminal, has_drawn;
    double started, last_shown;
    int tenths_shown;
    size_t grids; /* of the scheme at the latest call */
    bool starts_again;
} Progress;

Progress progress_start(void);

/* An ftct_progress_fn, whose user is a Progress. */
void progress_show(void *user, const ftct_run *run, double done);

/* Wipes the bar. */
void progress_end(const Progress *progress);

#endif
