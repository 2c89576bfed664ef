/* A combined solution to one file that all ranks write at once. */
#ifndef FTCT_COMBINED_PAGES_H
#define FTCT_COMBINED_PAGES_H

#include "src/runtime/restart/combined_file.h"

/* Collective, once the reduction has ended. Where a rank does not see rank 0's file, nothing is
 * written, and `shared` becomes false. */
ftct_status combined_write_pages(Combined *combined, const Metadata *metadata,
                                 Destination destination, bool *shared);

#endif
