/* A snapshot as attributes and datasets of an HDF5 file; see docs/file-formats.md. */
#ifndef FTCT_SNAPSHOT_FILE_H
#define FTCT_SNAPSHOT_FILE_H

#include "src/io/hdf5_file.h"
#include "src/io/snapshot.h"

ftct_status snapshot_write(const Hdf5File *file, const Snapshot *snapshot);

/* Checks all that it reads. The caller clears the zeroed `snapshot`, even after a failure. */
ftct_status snapshot_read(const Hdf5File *file, Snapshot *snapshot);

#endif
