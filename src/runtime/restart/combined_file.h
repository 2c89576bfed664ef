/* A combined solution to and from a file. */
#ifndef FTCT_COMBINED_FILE_H
#define FTCT_COMBINED_FILE_H

#include "src/io/archive/archive.h"
#include "src/runtime/combine/combined.h"

typedef struct {
    const char *path;
    bool durable; /* wait for the disk */
    bool sweep;   /* an earlier job may have been killed while it wrote there */
} Destination;

/* Collective: writes one file, once the reduction has ended. */
ftct_status combined_write(Combined *combined, const Metadata *metadata, Destination destination);

/* Reads this rank's bundles. What the file lacks is zero. */
ftct_status combined_read(Combined *combined, ArchiveReader *reader);

#endif
