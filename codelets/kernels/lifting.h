/* One level of lifting along one axis, out of place: the step that hierarchy.c repeats. */
#ifndef FTCT_LIFTING_H
#define FTCT_LIFTING_H

#include "codelets/kernels/hierarchy.h"
#include "codelets/kernels/team.h"

/* The whole array is [block][2 * pairs][inner], and its halves are [block][pairs][inner]. On a
 * closed axis the whole and the even half have one more row, which goes with the last pair. */
typedef struct {
    Basis basis;
    bool periodic;
    int64_t pairs, inner;
    Range blocks, rows, columns; /* the part to do; rows count pairs */
} Lifting;

typedef struct {
    /* The columns must fill a vector, unless `inner` is 1. */
    int lanes;

    /* False if it met a value that is not finite. */
    bool (*split)(const Lifting *lifting, const double *whole, double *even, double *odd);
    void (*merge)(const Lifting *lifting, double *whole, const double *even, const double *odd);

    bool (*all_finite)(const double *values, int64_t length);
} LiftingKernels;

/* These take any shape, with vectors as wide as it allows. Inside an OpenMP team, `parts` above 1
 * makes that many tasks and waits for them. */
bool lifting_split(Isa isa, int parts, const Lifting *lifting, const double *whole, double *even,
                   double *odd);
void lifting_merge(Isa isa, int parts, const Lifting *lifting, double *whole, const double *even,
                   const double *odd);
bool all_finite(Isa isa, int parts, const double *values, int64_t length);

#endif
