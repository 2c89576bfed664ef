/* When a run saves its combined solution, and how it goes on from one. All of it is collective. */
#ifndef FTCT_CHECKPOINT_H
#define FTCT_CHECKPOINT_H

#include "ftct/run.h"
#include "src/io/archive/checkpoint_dir.h"

typedef struct {
    char *scratch;        /* this run's part of the launch's directory; NULL outside a launch */
    char *directory;      /* the user's, or else `scratch` */
    CheckpointDir *claim; /* on rank 0 */
    int64_t saved_round;  /* the latest that a new job could go on from */
    int64_t first_round;  /* that this job started from */
    double saved_at;
    bool pending; /* the latest combination is still to be saved */

    bool salvageable; /* this rank's grids of the round would be of use after a death */
} Checkpoints;

/* Claims the directory, and loads the checkpoint to go on from, if there is one. */
ftct_status checkpoint_open(ftct_run *run);
void checkpoint_close(Checkpoints *checkpoints);

/* By this rank's clock, so not collective: the ranks merge their answers. */
bool checkpoint_is_due(const ftct_run *run);

ftct_status checkpoint_after_combination(ftct_run *run, bool due);
ftct_status checkpoint_save_pending(ftct_run *run);

/* Saves the latest combination, and gives FTCT_STOPPED with how to resume. */
ftct_status checkpoint_stop(ftct_run *run);

#endif
