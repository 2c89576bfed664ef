/* The two checksums of the HDF5 format, which its library does not offer to callers. */
#ifndef FTCT_HDF5_CHECKSUM_H
#define FTCT_HDF5_CHECKSUM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { CHECKSUM_BYTES = 4, FLETCHER_TILE = 4096 };

/* The sum of HDF5's Fletcher-32 filter, of the data with zeros up to a whole FLETCHER_TILE. */
uint32_t fletcher32(const unsigned char *bytes, size_t size);

/* True if `size` bytes of metadata, at least one, are followed by their lookup3 hash. */
bool lookup3_matches(const unsigned char *bytes, size_t size);

#endif
