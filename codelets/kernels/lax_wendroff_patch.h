/* One 3D Lax-Wendroff step on a patch: some groups of rows, in some planes of a packed array. */
#ifndef FTCT_LAX_WENDROFF_PATCH_H
#define FTCT_LAX_WENDROFF_PATCH_H

#include "codelets/kernels/lax_wendroff_strip.h"
#include "codelets/kernels/prefetch.h"
#include "codelets/kernels/team.h"

/* A packed array. Indices of planes and groups may run past its ends, and wrap around. */
typedef struct {
    double *values;
    int64_t planes, groups, strip_groups;
    int64_t group_size, plane_size;
    Weights to_centres, to_nodes;
} Mesh;

/* A step goes once around each plane, through the groups of `ring`. The last of them is the head:
 * its centres are found before any node changes, and kept until the ring closes. */
typedef struct {
    Range planes, groups, ring;

    /* Whole planes of centres, of which a patch uses its own groups. */
    double *bottom;    /* below the planes */
    bool finds_bottom; /* since no earlier patch has left them */
    const double *top; /* above the planes, or NULL if they are not known */
    double *latest;    /* receives them then */

    double *strips[2]; /* room for centres, above even and odd planes */
    double *edges;     /* for each plane, the row of centres before the group at hand */
    double *heads;     /* for each plane, the head's centres */

    Wishes *wishes; /* of the patch that comes next */
} Patch;

/* Values of a plane that lie in one piece. */
typedef struct {
    int64_t at, size;
} Span;

static inline double *mesh_plane(const Mesh *mesh, int64_t z)
{
    return mesh->values + (z < mesh->planes ? z : z - mesh->planes) * mesh->plane_size;
}

/* Takes up to `most` groups off the front of a range. */
static inline Span take_span(const Mesh *mesh, Range *groups, int64_t most)
{
    const int64_t first = groups->begin % mesh->groups;
    const int64_t count = least(least(groups->end - groups->begin, mesh->groups - first), most);
    groups->begin += count;
    return (Span){first * mesh->group_size, count * mesh->group_size};
}

void SIMD_NAME(step_patch)(const Mesh *mesh, const Patch *patch);

#endif
