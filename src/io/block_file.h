/* The HDF5 file of solutions and checkpoints: a snapshot, and boxes of values keyed by a level.
 * Call these from one thread. */
#ifndef FTCT_BLOCK_FILE_H
#define FTCT_BLOCK_FILE_H

#include "src/io/snapshot.h"

typedef enum {
    BLOCKS_SUBSPACES, /* the combined solution: boxes of subspaces, in the snapshot's basis */
    BLOCKS_GRIDS      /* saved after a rank's death: boxes of grids at the end of the next round */
} BlockContent;

typedef struct BlockWriter BlockWriter;

ftct_status block_writer_open(const char *path, BlockContent content, const Snapshot *snapshot,
                              BlockWriter **writer);

/* Boxes come in any order; those of one level do not overlap. */
ftct_status block_writer_add(BlockWriter *writer, Level level, const Box *box,
                             const double *values);

/* Ends the writer, which may be NULL, as whole_file_end does. */
ftct_status block_writer_close(BlockWriter *writer, ftct_status status, bool durable);

typedef struct BlockReader BlockReader;

/* FTCT_BAD_INPUT for a file that is missing, cut, altered, foreign or of a later version. */
ftct_status block_reader_open(const char *path, BlockContent content, BlockReader **reader);
void block_reader_close(BlockReader *reader);

const Snapshot *block_reader_snapshot(const BlockReader *reader);

/* How many values the file holds for this level. */
int64_t block_reader_values(const BlockReader *reader, Level level);

/* Copies what the file holds of `box` into `values`, leaving the rest. Checks the checksums. */
ftct_status block_reader_read(BlockReader *reader, Level level, const Box *box, double *values);

/* Reads all values, to check their checksums. */
ftct_status block_reader_verify(BlockReader *reader);

/* True if the file is of a later version than this release reads. */
bool block_file_is_newer(const char *path);

#endif
