/* When a run saves its combined solution, and how it goes on from one. All of it is collective. */
#ifndef FTCT_CHECKPOINT_H
#define FTCT_CHECKPOINT_H

#include "src/io/archive/archive.h"
#include "src/io/archive/checkpoint_dir.h"
#include "src/runtime/combine/combined.h"
#include "src/runtime/restart/checkpoint_pace.h"

typedef struct {
    Platform *platform;
    const Problem *problem;
    char *scratch;        /* this run's part of the launch's directory; NULL outside a launch */
    char *survivors;      /* where in `scratch` the grids of this scheme go after a death */
    const char *resume;   /* the directory to go on from, or NULL */
    char *directory;      /* the user's, or else one in `scratch` */
    CheckpointDir *claim; /* on rank 0 */
    int64_t saved_round;  /* the latest that a new job could go on from */
    int64_t first_round;  /* that this job started from */
    double opened_at, saved_at;
    CheckpointPace pace;
    bool written_by_all; /* else by rank 0, in the format of --output */
    bool pending;        /* the latest combination is still to be saved */
} Checkpoints;

/* Claims the directory. Call checkpoints_close afterwards, even if this fails. */
ftct_status checkpoints_open(Platform *platform, const Problem *problem, Checkpoints *checkpoints);
void checkpoints_close(Checkpoints *checkpoints);

/* Loads the checkpoint to go on from, if there is one, and sets how far the run has come. */
ftct_status checkpoint_resume(Checkpoints *checkpoints, Combined *combined, Metadata *state);

/* Before that, for a run whose scheme grows: opens the newest checkpoint, or gives NULL. */
ftct_status checkpoint_open_latest(Checkpoints *checkpoints, ArchiveReader **reader);

/* Once such a run has taken up a scheme. Before its first round, a checkpoint without values names
 * the scheme, and replaces those of the one before. */
ftct_status checkpoint_begin_scheme(Checkpoints *checkpoints, const Metadata *state);

/* By rank 0's clock, so not collective: the ranks reduce their answers. */
bool checkpoint_is_due(const Checkpoints *checkpoints, bool is_last_round);

/* Saves the latest combination. */
ftct_status checkpoint_save(Checkpoints *checkpoints, Combined *combined, const Metadata *state);

/* Saves it unless that is done, and gives FTCT_STOPPED with how to go on. */
ftct_status checkpoint_stop(Checkpoints *checkpoints, Combined *combined, const Metadata *state);

#endif
