/* A directory of checkpoints: whose it is, what its files are called, and which are kept. */
#ifndef FTCT_CHECKPOINT_DIR_H
#define FTCT_CHECKPOINT_DIR_H

#include "src/io/archive/metadata.h"

typedef struct CheckpointDir CheckpointDir;

/* Creates the directory if need be, and holds it against other jobs until it is released.
 * FTCT_BAD_INPUT if it cannot be written, if a running job holds it, or if it has checkpoints and
 * this run is not `resuming` from it. */
ftct_status checkpoint_dir_claim(const char *path, bool resuming, CheckpointDir **directory);
void checkpoint_dir_release(CheckpointDir *directory);

/* For the successor of a job that is known to be dead: a lost host's lock can outlive it. */
void checkpoint_dir_break_lock(const char *path);

/* Where the checkpoint after `round` combinations goes. The caller frees it. */
ftct_status checkpoint_path(const char *directory, int64_t round, char **path);

/* Once the checkpoint of `round` is safe: keeps it and the one before, and removes the rest. */
void checkpoint_dir_prune(CheckpointDir *directory, int64_t round);

/* The newest checkpoint that is whole, checksums and all; 0 if the directory is empty. `skipped`
 * receives NULL or a sentence on the damaged ones passed over, which the caller frees.
 * FTCT_BAD_INPUT if the directory is missing, holds another problem, or all are damaged. */
ftct_status checkpoint_find(const char *directory, const Metadata *wanted, int64_t *round,
                            char **skipped);

#endif
