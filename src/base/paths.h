/* Questions about file names. */
#ifndef FTCT_PATHS_H
#define FTCT_PATHS_H

#include "ftct/status.h"

/* In any letter case. */
bool path_ends_in(const char *path, const char *ending);

/* True for the usual endings of HDF5 files. */
bool path_names_hdf5(const char *path);

/* FTCT_BAD_INPUT if `output` is the file `input` under any name. `input` may be NULL. */
ftct_status path_check_apart(const char *output, const char *input);

/* The same, and unless `output` can be written. */
ftct_status path_check_output(const char *output, const char *input);

#endif
