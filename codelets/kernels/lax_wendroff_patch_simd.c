/* A step goes through a patch's planes one strip of rows at a time, so that the centres never leave
 * two small buffers in L1. */
#include "codelets/kernels/lax_wendroff_patch.h"

typedef enum {
    STRIP_INNER,
    STRIP_HEAD,
    STRIP_WHOLE /* a small plane is one strip, and its own edge */
} StripKind;

/* The centres above plane z. */
static __attribute__((noinline)) void find_centres(const Mesh *mesh, double *centres, int64_t z,
                                                   Span span, const double *ahead)
{
    const double *low = mesh_plane(mesh, z), *high = mesh_plane(mesh, z + 1);
    const int64_t next = span.at + span.size < mesh->plane_size ? span.at + span.size : 0;
    fold_strip(mesh->to_centres, (Strip){low + span.at, low + next},
               (Strip){high + span.at, high + next}, centres, span.size, mesh->group_size, ahead,
               false);
}

static __attribute__((noinline)) void update_nodes(const Mesh *mesh, double *nodes,
                                                   const Strip *below, const Strip *above,
                                                   int64_t size, const double *ahead)
{
    fold_strip(mesh->to_nodes, *below, *above, nodes, size, mesh->group_size, ahead, true);
}

/* The edge rows of ROWS planes are interleaved as the rows of a group are. */
static double *edge_above(const Mesh *mesh, const Patch *patch, int64_t z)
{
    const int64_t slot = z + 1 - patch->planes.begin;
    return patch->edges + slot / ROWS * mesh->group_size + slot % ROWS * SIMD_LANES;
}

static void keep_edge(const Mesh *mesh, const Patch *patch, int64_t z, const double *end)
{
    const double *row = last_row(end, mesh->group_size);
    double *edge = edge_above(mesh, patch, z);
    for (int64_t at = 0; at < mesh->group_size; at += COLUMN)
        vector_store(edge + at, vector_load(row + at));
}

/* Where the centres above plane z are kept. */
static double *room_above(const Mesh *mesh, const Patch *patch, int64_t z, Span span,
                          StripKind kind)
{
    if (z < patch->planes.begin)
        return patch->bottom + span.at;
    if (kind == STRIP_HEAD)
        return patch->heads + (z - patch->planes.begin) * mesh->group_size;
    /* The latest may lie where the bottom does, which the first plane still needs. */
    if (z == patch->planes.end - 1 && z > patch->planes.begin)
        return patch->latest + span.at;
    return patch->strips[z & 1];
}

/* The centres above plane z. They are found now, unless they are known or `were_found`. */
static const double *centres_above(const Mesh *mesh, const Patch *patch, int64_t z, Span span,
                                   StripKind kind, bool were_found)
{
    if (patch->top && z == patch->planes.end - 1)
        return patch->top + span.at;
    double *room = room_above(mesh, patch, z, span, kind);
    if (!were_found && (z >= patch->planes.begin || patch->finds_bottom))
        find_centres(mesh, room, z, span,
                     next_wish(patch->wishes, span.size / PREFETCH_SHARE, room));
    return room;
}

static inline Strip strip_above(const Mesh *mesh, const Patch *patch, int64_t z, Span span,
                                StripKind kind)
{
    const double *groups = centres_above(mesh, patch, z, span, kind, kind == STRIP_HEAD);
    return (Strip){groups, kind == STRIP_WHOLE ? last_row(groups + span.size, mesh->group_size)
                                               : edge_above(mesh, patch, z)};
}

static void step_strip(const Mesh *mesh, const Patch *patch, Span span, StripKind kind)
{
    Strip below = strip_above(mesh, patch, patch->planes.begin - 1, span, kind);
    for (int64_t z = patch->planes.begin; z < patch->planes.end; z++) {
        const Strip above = strip_above(mesh, patch, z, span, kind);
        update_nodes(mesh, mesh_plane(mesh, z) + span.at, &below, &above, span.size,
                     next_wish(patch->wishes, span.size / PREFETCH_SHARE, above.groups));
        if (kind == STRIP_INNER)
            keep_edge(mesh, patch, z - 1, below.groups + span.size);
        below = above;
    }
    if (kind == STRIP_INNER)
        keep_edge(mesh, patch, patch->planes.end - 1, below.groups + span.size);
    if (!patch->top && below.groups != patch->latest + span.at)
        copy_values(patch->latest + span.at, below.groups, span.size);
}

void SIMD_NAME(step_patch)(const Mesh *mesh, const Patch *patch)
{
    if (mesh->strip_groups == mesh->groups) {
        step_strip(mesh, patch, (Span){0, mesh->plane_size}, STRIP_WHOLE);
        return;
    }
    const Span head = take_span(mesh, &(Range){patch->ring.end - 1, patch->ring.end}, 1);
    if (patch->groups.begin == patch->ring.begin)
        for (int64_t z = patch->planes.begin - 1; z < patch->planes.end; z++)
            keep_edge(mesh, patch, z,
                      centres_above(mesh, patch, z, head, STRIP_HEAD, false) + head.size);

    Range inner = {patch->groups.begin, least(patch->groups.end, patch->ring.end - 1)};
    while (inner.begin < inner.end)
        step_strip(mesh, patch, take_span(mesh, &inner, mesh->strip_groups), STRIP_INNER);
    if (patch->groups.end == patch->ring.end)
        step_strip(mesh, patch, head, STRIP_HEAD);
}
