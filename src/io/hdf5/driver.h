/* How HDF5 reaches the disk. Its own driver has three faults that this one avoids:
 * - a file whose write failed cannot be closed, and crashes the program at exit;
 * - a damaged object header is parsed before it is checked, leaks, and prints at exit;
 * - it locks files, which many cluster file systems refuse. Ours never change once in place. */
#ifndef FTCT_HDF5_DRIVER_H
#define FTCT_HDF5_DRIVER_H

#include <hdf5.h>

/* Sets the driver in a file access list. The errno of the first failure goes to `error`, and HDF5
 * is not told of a failed write. Returns an identifier to release after the file has closed. */
hid_t hdf5_use_driver(hid_t access, int *error);

#endif
