/* How the dimensions of a user's HDF5 array lie on the axes of a domain. */
#ifndef FTCT_ARRAY_AXES_H
#define FTCT_ARRAY_AXES_H

#include "src/grid/domain.h"
#include "src/io/hdf5/file.h"

typedef struct {
    int dimension; /* of the dataset, whose last is contiguous */
    int32_t cells;
    int first_node; /* that the array holds */
} ArrayAxis;

/* One for each axis of the domain. The last dimension is x1, unless labels or dimension scales say
 * otherwise. FTCT_BAD_INPUT if the array or its coordinates do not fit. */
ftct_status array_axes_read(const Hdf5File *file, const char *name, const Domain *domain,
                            ArrayAxis *axes);

#endif
