/* --start: the file that fills a run's slabs in place of its solver. */
#ifndef FTCT_START_H
#define FTCT_START_H

#include "src/io/archive/array_file.h"
#include "src/runtime/restart/start_solution.h"

typedef struct {
    double time;
    ArrayFile *array; /* NULL for a saved solution */
    StartSolution solution;
} StartFile;

/* FTCT_BAD_INPUT unless the file fits the domain. `start` starts zeroed. Call start_file_close
 * afterwards, even if this fails; again does no harm. */
ftct_status start_file_open(const char *path, const Domain *domain, StartFile *start);
void start_file_close(StartFile *start);

/* Gives a slab the values that it owns. The context is a StartFile. Any thread may call it. */
ftct_status start_file_fill(const void *context, const ftct_grid *slab);

#endif
