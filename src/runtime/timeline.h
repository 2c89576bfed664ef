/* The files of --trace and --graph, joined from every rank's journal. */
#ifndef FTCT_TIMELINE_H
#define FTCT_TIMELINE_H

#include "ftct/run.h"

ftct_status timeline_open(ftct_run *run);

/* The graph shows only the first round, so this follows each. */
void timeline_end_round(const ftct_run *run);

/* Collective, with nothing pending. Does nothing the second time. */
ftct_status timeline_write(ftct_run *run);

#endif
