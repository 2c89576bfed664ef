/* A rank's link to `ftct launch`: heartbeats go out, and the directive to drain comes in. */
#ifndef FTCT_LINK_H
#define FTCT_LINK_H

#include "src/launch/protocol.h"

/* Fails if `ftct launch` started this process and cannot be reached. The link itself is opened as
 * the library loads, so that it covers a program's own MPI_Init and its early exits. */
ftct_status link_open(void);

/* The launch's scratch directory, which every rank sees and which outlives them. NULL without a
 * link, and then the rest does nothing. */
const char *link_directory(void);

/* How many jobs of this launch came before this one, and how many ranks they lost. */
int link_earlier_jobs(void);
int link_ranks_lost(void);

/* How many ranks this job was meant to have; 0 without a link. */
int link_job_size(void);

/* This rank's name in the launch: its job's number, a dash, and more. */
const char *link_name(void);

/* Whether the rank of that name died in an earlier job, which others survived. */
bool link_has_died(const char *name);

/* True once a rank has died, and this one should save its grids. */
bool link_draining(void);

/* Whether that rank of MPI_COMM_WORLD has died in this job. A death is known before its drain. If
 * the launcher does not number its ranks, one death makes this true of all. */
bool link_rank_has_died(int world_rank);

/* Says that this rank has failed where it cannot tell the others. Its exit then ends the launch. */
void link_abandon(void);

/* True once the user has asked the launch to stop. */
bool link_stopping(void);

/* Brackets the time in which this rank has work that a drain should wait for. Outside it, the rank
 * may be ended at once: during a drain, a call that leaves or finds the rank idle never returns. */
void link_set_busy(bool busy);

/* For a thread that met an error which a death could explain. Returns only if none is announced
 * in good time. */
void link_halt_if_draining(void);

/* Leaves word of how to resume, in case no rank lives to say it. */
void link_advise(const char *advice);

/* A job whose ranks stay in MPI_Init or MPI_Finalize for too long is started again. */
void link_report_stage(Stage stage);

/* Says that a new checkpoint is safe. A launch gives up on jobs that keep failing without one. */
void link_report_progress(void);

#endif
