/* A user's values on a full grid: an HDF5 file with a dataset for each field. */
#ifndef FTCT_ARRAY_FILE_H
#define FTCT_ARRAY_FILE_H

#include "src/grid/domain.h"

typedef struct ArrayFile ArrayFile;

/* FTCT_BAD_INPUT unless the arrays cover the domain, which must outlive the file. `time` is 0
 * unless the file gives one. Call array_file_close afterwards, even if this fails. */
ftct_status array_file_open(const char *path, const Domain *domain, ArrayFile **array,
                            double *time);
void array_file_close(ArrayFile *array);

int32_t array_file_cells(const ArrayFile *array, int axis);

/* Reads a box of the grid that has every strides[axis]-th node of the array. Any thread may call
 * it. FTCT_BAD_INPUT for a value that is not finite. */
ftct_status array_file_read(const ArrayFile *array, const int64_t *strides, const Box *box,
                            double *values);

#endif
