/* Large arrays, and what a worker lends to the task that it runs. */
#ifndef FTCT_WORKSPACE_H
#define FTCT_WORKSPACE_H

#include "codelets/kernels/isa.h"
#include "ftct/status.h"

enum { HUGE_PAGE_VALUES = (2 << 20) / sizeof(double) };

/* Aligned for any vector, on huge pages where they help. NULL, with a message, on failure. */
double *array_allocate(size_t count);
void array_free(double *array, size_t count);

typedef struct {
    int rank, worker;
    int threads; /* of its OpenMP team */
    Isa isa;
    double *scratch;
    size_t capacity;
} Workspace;

/* Room for `count` doubles; what it held before is lost. NULL, with a message, on failure. */
double *workspace_scratch(Workspace *workspace, size_t count);
void workspace_clear(Workspace *workspace);

#endif
