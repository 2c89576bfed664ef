/* The files of --trace and --graph, joined from every rank's journal. */
#ifndef FTCT_TRACE_H
#define FTCT_TRACE_H

#include "src/runtime/platform/platform.h"

ftct_status trace_open(const Platform *platform, const Settings *settings);

/* The graph shows only the first round, so this follows each. */
void trace_end_round(const Platform *platform);

/* Collective, once, with nothing pending. */
ftct_status trace_write(Platform *platform, const Settings *settings);

#endif
