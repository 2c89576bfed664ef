/* The signals that ask a command to save what it can and stop. */
#ifndef FTCT_SIGNALS_H
#define FTCT_SIGNALS_H

#include "ftct/run.h"

/* Has SIGINT, SIGTERM, SIGUSR1 and SIGHUP call `handler`. */
void catch_stop_signals(void (*handler)(int signal_number));

/* From now on, those signals stop the run that finish_unless_stopped is doing, or does next. */
void stop_runs_on_signals(void);
ftct_status finish_unless_stopped(ftct_run *run);

#endif
