/* The work of a launch's earlier jobs, so that the last one can report it all. Each rank keeps a
 * small file up to date; a rank that dies takes at most a second's entries with it. */
#ifndef FTCT_JOB_HISTORY_H
#define FTCT_JOB_HISTORY_H

#include "src/runtime/diagnose/statistics.h"

typedef struct {
    const char *directory; /* NULL outside a launch, and then nothing is kept */
    const char *rank_name;
    double written_at;
} JobHistory;

/* All earlier jobs' together. Where the run `goes_on`, their wall time lasts until now. */
Effort job_history_read(const JobHistory *history, bool goes_on);

/* Whether a second has passed since the last entry. */
bool job_history_is_due(const JobHistory *history);

/* This rank's effort so far, in a run that began `effort.wall` seconds ago. */
void job_history_write(JobHistory *history, Effort effort);

#endif
