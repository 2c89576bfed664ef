/* One level of lifting along one axis, out of place: the step that hierarchy.c repeats. */
#ifndef FTCT_LIFTING_H
#define FTCT_LIFTING_H

#include "codelets/kernels/basis.h"
#include "codelets/kernels/isa.h"
#include "codelets/kernels/slab.h"
#include "codelets/kernels/team.h"

/* The whole array is [block][node][inner]. Of its halves, one has the even nodes and the other the
 * odd ones. */
typedef struct {
    Basis basis;
    int order;
    Boundary boundary;
    int64_t pairs; /* of an even and an odd node: half the cells of the axis */
    int64_t inner;

    /* The nodes of the whole array, and those of its halves. They differ only on a cut axis, where
     * all other nodes count as zero, and nothing wraps around. */
    Range nodes, window;
    bool cut;

    /* The part to do. Rows count the pairs of the window, and an even node that ends it goes with
     * the last. */
    Range blocks, rows, columns;

    /* NULL, or as many values as the odd half has, which a merge may fetch for later use. */
    const double *ahead;
} Lifting;

typedef struct {
    int lanes; /* the columns must fill a vector, unless `inner` is 1 */

    /* False if it met a value that is not finite. */
    bool (*split)(const Lifting *lifting, const double *whole, double *even, double *odd);
    void (*merge)(const Lifting *lifting, double *whole, const double *even, const double *odd);
} LiftingKernels;

typedef bool FiniteScan(const double *values, int64_t length);

/* The kernels, from the fastest to the most general. */
typedef enum { LIFTING_LINEAR, LIFTING_ROWS, LIFTING_PANEL, LIFTING_METHODS } LiftingMethod;

/* The fastest that can do it. */
LiftingMethod lifting_method(const Lifting *lifting);

/* These take any shape, with vectors as wide as it allows. Inside an OpenMP team, `parts` above 1
 * makes that many tasks and waits for them. */
bool lifting_split(Isa isa, int parts, const Lifting *lifting, const double *whole, double *even,
                   double *odd);
void lifting_merge(Isa isa, int parts, const Lifting *lifting, double *whole, const double *even,
                   const double *odd);
bool all_finite(Isa isa, int parts, const double *values, int64_t length);

#endif
