/* The metadata as attributes and datasets of an HDF5 file; see docs/file-formats.md. */
#ifndef FTCT_METADATA_FILE_H
#define FTCT_METADATA_FILE_H

#include "src/io/archive/metadata.h"
#include "src/io/hdf5/file.h"

/* The oldest format version that can hold it, so that older releases open all that they can. */
int metadata_version(const Metadata *metadata);

ftct_status metadata_write(const Hdf5File *file, const Metadata *metadata);

/* Checks all that it reads. The caller clears the zeroed `metadata`, even after a failure. */
ftct_status metadata_read(const Hdf5File *file, Metadata *metadata);

#endif
