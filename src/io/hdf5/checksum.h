/* The two checksums of the HDF5 format, which its library does not offer to callers. */
#ifndef FTCT_HDF5_CHECKSUM_H
#define FTCT_HDF5_CHECKSUM_H

#include <stdbool.h>
#include <stddef.h>

enum { CHECKSUM_BYTES = 4, FLETCHER_TILE = 4096 };

/* Stores the Fletcher-32 sum of `size` bytes of data, a multiple of FLETCHER_TILE, behind them. */
void fletcher_append(unsigned char *bytes, size_t size);

/* True if `size` bytes of metadata, at least one, are followed by their lookup3 hash. */
bool lookup3_matches(const unsigned char *bytes, size_t size);

#endif
