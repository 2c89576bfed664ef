/* Filling slabs from a saved solution, which may be of another scheme, basis and order. */
#ifndef FTCT_START_SOLUTION_H
#define FTCT_START_SOLUTION_H

#include "src/grid/view.h"
#include "src/io/archive/archive.h"
#include "src/scheme/scheme.h"

typedef struct {
    ArchiveReader *reader;
    const Metadata *metadata;
    ftct_scheme *scheme;
    double *coefficients; /* one a subspace; they count each once */
} StartSolution;

/* Reads no values yet. Call start_solution_close afterwards, even if this fails. */
ftct_status start_solution_open(const char *path, const Domain *domain, StartSolution *solution);
void start_solution_close(StartSolution *solution);

/* A grid that the saved scheme covers is sampled in the saved basis, as that run would have sampled
 * it for its next round. Where a grid is finer, it interpolates between such samples. */
ftct_status start_solution_fill(const StartSolution *solution, const ftct_grid *slab);

#endif
