/* The way into and out of every collective function of the API. */
#ifndef FTCT_COLLECTIVE_H
#define FTCT_COLLECTIVE_H

#include "ftct/run.h"

ftct_status collective_enter(const ftct_run *run);

/* A failure ends the run. */
ftct_status collective_leave(ftct_run *run, ftct_status status);

/* A failure leaves the run as it was, unless a rank has died. */
ftct_status collective_leave_unharmed(ftct_run *run, ftct_status status);

/* Writes the files of --trace and --graph, unless that has been done. */
ftct_status collective_write_trace(ftct_run *run);

#endif
