/* The XDMF file that tells ParaView and VisIt what an HDF5 file of a full grid holds. */
#ifndef FTCT_XDMF_H
#define FTCT_XDMF_H

#include <stdio.h>

#include "ftct/status.h"

enum { XDMF_AXES = 3 };

/* A full grid or slice. Its first axis is contiguous, and is the viewer's X. */
typedef struct {
    int rank;
    int axis[FTCT_MAX_DIM]; /* of the domain */
    size_t size[FTCT_MAX_DIM];
    int fields;
    double time;
} Mesh;

/* Where the XDMF file of `hdf5_path` goes, which the caller frees. FTCT_BAD_INPUT if XDMF cannot
 * refer to a file of that name. */
ftct_status xdmf_path(const char *hdf5_path, char **path);

/* The mesh has from 1 to XDMF_AXES axes. */
void xdmf_write(FILE *stream, const Mesh *mesh, const char *hdf5_path);

#endif
