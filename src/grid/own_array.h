/* An array that the solver keeps for itself, in a layout of its own, and the copies to and from it.
 */
#ifndef FTCT_OWN_ARRAY_H
#define FTCT_OWN_ARRAY_H

#include "codelets/kernels/box.h"
#include "ftct/status.h"

typedef struct {
    double *first; /* the first stored point's first field; NULL where there is no such array */
    int64_t strides[MAX_DIM], field_stride;
} OwnArray;

/* FTCT_BAD_INPUT unless the strides give each value of the box a place of its own. */
ftct_status own_array_check(const OwnArray *array, const Box *box);

/* `dense` lies on the box. */
void own_array_load(const OwnArray *array, const Box *box, const double *dense, int threads);
void own_array_store(const OwnArray *array, const Box *box, double *dense, int threads);

#endif
