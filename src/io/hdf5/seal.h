/* Checksums of a file's contents that outlast h5repack, which drops those of HDF5. They are the
 * dataset `checksums`, with a row for each attribute and dataset of the root group. */
#ifndef FTCT_HDF5_SEAL_H
#define FTCT_HDF5_SEAL_H

#include "src/io/hdf5/file.h"

enum { SEAL_PIECE_ITEMS = 16384 };

/* A dataset's checksum is the sum of this over its pieces of SEAL_PIECE_ITEMS items. */
static inline uint32_t seal_term(size_t piece, uint32_t fletcher)
{
    return (uint32_t)(2 * piece + 1) * fletcher;
}

/* Call this last. It reads all back but the dataset `bulk`, whose checksum the caller gives. */
ftct_status seal_write(const Hdf5File *file, const char *bulk, uint32_t bulk_checksum);

/* Reads and checks whatever HDF5 no longer guards, which is nothing in a file as we wrote it.
 * A file without a seal passes. */
ftct_status seal_check(const Hdf5File *file);

#endif
