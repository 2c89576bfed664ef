/* Dimension scales: the attributes by which xarray and netCDF find the coordinates of a dataset.
 * HDF5's high-level library would rewrite a scale's list of users for each, and fail at 4,096. */
#ifndef FTCT_HDF5_SCALES_H
#define FTCT_HDF5_SCALES_H

#include "src/base/text.h"
#include "src/io/hdf5/file.h"

ftct_status scale_write(const Hdf5File *file, const char *name, size_t count,
                        const double *coordinates);

/* Gives each of `count` datasets these scales, slowest axis first. Call it once a file. */
ftct_status scales_attach(const Hdf5File *file, int rank, const ColumnName *scales, size_t count,
                          const ColumnName *datasets);

#endif
