/* Building a Gather from the places where pieces and tiles meet, found in any order. */
#ifndef FTCT_GATHER_BUILDER_H
#define FTCT_GATHER_BUILDER_H

#include "codelets/gather.h"

/* One input's share of one target. */
typedef struct {
    size_t target, key; /* the key names the input, and orders the inputs */
    Data *input;
    int64_t offset;
    Overlap *overlap;
} Contribution;

typedef struct {
    size_t count, capacity;
    Contribution *contributions;
} GatherBuilder;

/* `overlap` is copied; it is NULL where the share and its target are the same box. */
ftct_status gather_builder_add(GatherBuilder *builder, Contribution contribution,
                               const Overlap *overlap);

/* Gives a gather that has its targets their parts, and empties the builder. */
ftct_status gather_builder_finish(GatherBuilder *builder, Gather *gather);
void gather_builder_clear(GatherBuilder *builder);

/* Frees all of a gather, its targets too. */
void gather_clear(Gather *gather);

#endif
