/* Where the parts of one array are found in others: a bundle's tiles in the pieces of slabs, or a
 * slab's pieces in the tiles of bundles. */
#ifndef FTCT_GATHER_H
#define FTCT_GATHER_H

#include "codelets/data.h"
#include "codelets/kernels/box.h"

typedef struct {
    Box target, part;
} Overlap;

typedef struct {
    size_t input;
    int64_t offset;
    Overlap *overlap; /* NULL where the part and its target are the same box */
} Part;

typedef struct {
    int64_t offset, length;
    size_t first_part, part_count;
} Target;

typedef struct {
    size_t input_count, target_count, part_count;
    Data **inputs;
    size_t *keys; /* one an input: where accumulation finds its weight */
    Target *targets;
    Part *parts;
} Gather;

#endif
