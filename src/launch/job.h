/* One job of a launch, watched from its start to the end of its last process. */
#ifndef FTCT_JOB_H
#define FTCT_JOB_H

#include <stdatomic.h>

#include "src/launch/child.h"
#include "src/launch/rank_table.h"

typedef enum {
    JOB_RUNNING,
    JOB_FINISHED, /* the program ended by itself, well or badly */
    JOB_BROKEN,   /* ranks or the launcher died, and the others have drained */
    JOB_STALLED,  /* nobody died, but MPI or the launcher hung at the start or at the end */
    JOB_CUT_SHORT /* it did not end when asked to stop */
} JobOutcome;

typedef struct {
    /* Given, with the rank table open and the launcher started. */
    int size;
    double start_patience; /* for the first rank to connect, beyond the timeout */
    double mpi_patience;   /* for MPI_Init, and for MPI_Finalize */
    RankTable table;
    Child launcher;
    const atomic_int *stop_requests;

    /* Found. */
    JobOutcome outcome;
    Stage stage; /* of the rank that is furthest behind */
    int exit_status;
    double start_seconds; /* until the first rank connected; 0 if none did */
    int absent;           /* ranks that never connected */
} Job;

void job_watch(Job *job);

#endif
