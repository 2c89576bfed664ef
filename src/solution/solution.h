/* What stands behind the public solution handle. */
#ifndef FTCT_SOLUTION_INTERNAL_H
#define FTCT_SOLUTION_INTERNAL_H

#include "ftct/solution.h"
#include "src/grid/quantity.h"
#include "src/io/archive/archive.h"
#include "src/io/hdf5/file.h"
#include "src/scheme/scheme.h"

struct ftct_solution {
    char *path;
    ArchiveReader *reader;
    const Metadata *metadata;
    const Domain *domain;
    char *report;

    ftct_scheme *scheme;  /* has a grid for each subspace that the file may hold */
    double *coefficients; /* to read with, one for each grid of `scheme` */
    Quantity quantity;
};

/* FTCT_BAD_INPUT if `what` needs more doubles than the machine has room for. */
ftct_status solution_check_fits(const char *what, double doubles, const char *cure);

/* Starts a file of the solution's quantity. Then call hdf5_close, even after a failure. */
ftct_status solution_create_export(const ftct_solution *solution, const char *format,
                                   const char *path, Hdf5File *file);

#endif
