/* Which survivor of a death saved which box of which grid. Each rank opens a few of their files,
 * and the ranks pool what they find. */
#ifndef FTCT_SURVIVOR_CATALOGUE_H
#define FTCT_SURVIVOR_CATALOGUE_H

#include "src/runtime/grids/grid_context.h"
#include "src/runtime/restart/earlier_ranks.h"

typedef struct {
    JobRank saver;
    size_t grid;
    Box box;
} SavedBox;

typedef struct {
    size_t count;
    SavedBox *boxes; /* those of one file follow each other */
} Catalogue;

/* Collective, for the context's round. A file that cannot be read counts for nothing. The caller
 * frees the boxes, even after a failure. */
ftct_status survivor_catalogue(const GridContext *context, const char *scratch,
                               Catalogue *catalogue);

#endif
