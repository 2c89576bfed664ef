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

/* Once the checkpoint of `round` is safe: keeps it and the last good one before, which is that of
 * round `previous`, and removes the rest. */
void checkpoint_dir_prune(const CheckpointDir *directory, int64_t round, int64_t previous);

/* The round of the newest checkpoint that opens, whatever its problem; -1 if there is none. */
int64_t checkpoint_dir_newest(const char *directory);

/* The search for the newest checkpoint that is whole. It starts zeroed. */
typedef struct {
    int64_t round; /* of the latest candidate */
    char *damage;  /* NULL, or why newer ones were passed over; the caller frees it */
} CheckpointSearch;

/* Goes on to the next candidate, or to round 0 if the directory is empty. It checks all but the
 * values, which are checked by those who read them. FTCT_BAD_INPUT if the directory is missing,
 * holds another problem, or has only damaged checkpoints left. */
ftct_status checkpoint_search_next(CheckpointSearch *search, const char *directory,
                                   const Metadata *wanted);

/* Passes over the candidate, for the cause in this thread's latest message. */
ftct_status checkpoint_search_reject(CheckpointSearch *search);

#endif
