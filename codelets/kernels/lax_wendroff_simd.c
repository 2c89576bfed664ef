/* Chooses the Lax-Wendroff kernel for an array and, in 3D, the roles of its axes and its blocks. */
#include <float.h>
#include <math.h>

#include "codelets/kernels/lax_wendroff_3d.h"
#include "codelets/kernels/team.h"

extern const AdvectionKernel SIMD_NAME(lax_wendroff_nd);

enum {
    /* Values in a strip; a step works on four at a time. L2 keeps up with four lanes, but eight
     * need them in L1. */
    STRIP = SIMD_LANES > 4 ? 1024 : 4096,
    KEPT_CENTRES = 1 << 20,  /* values, beyond which a pass takes fewer steps */
    CACHED_VALUES = 1 << 20, /* beyond which a copy of the array goes through main memory */
    PATCH_PLANES = 6,        /* where fewer fit the cache, patches take only some rows of each */
};

/* A patch fills three eighths of L2, beside its centres and what is prefetched for the next. */
static void choose_patches(Blocking *blocking, int64_t cache_bytes, int64_t share)
{
    const Packing *packing = &blocking->packing;
    const int64_t room = cache_bytes / (int64_t)sizeof(double) * 3 / 8;
    const int64_t group = packing->columns * COLUMN;
    blocking->strip_groups = clamp(STRIP / group, 1, packing->groups);

    const bool packs_whole_planes = blocking->in_place && packing->stride[0] != 1;
    blocking->patch_groups = blocking->strip_groups == packing->groups || packs_whole_planes
                                 ? packing->groups
                                 : clamp(room / PATCH_PLANES / group, 2, packing->groups);
    blocking->patch_planes = least(clamp(room / (blocking->patch_groups * group), 4, 32), share);
}

static Blocking blocking_for(const Advection *advection, const int *order)
{
    Blocking blocking = {.advection.steps = advection->steps, .in_place = order[2] == 2};
    Packing *packing = &blocking.packing;
    for (int role = 0; role < 3; role++) {
        const int axis = order[role];
        advection_add_axis(&blocking.advection, advection->size[axis], advection->courant[axis],
                           advection->halo[axis]);
        packing->stride[role] = advection->stride[axis];
    }
    const int64_t *size = blocking.advection.size;
    packing->columns = size[0] / SIMD_LANES;
    packing->groups = size[1] / ROWS;
    packing->planes = size[2];
    packing->plane_size = size[0] * size[1];
    blocking.open = blocking.advection.halo[2] >= advection->steps;

    blocking.advection.threads = (int)clamp(size[2] / 4, 1, advection->threads);
    const int64_t share = size[2] / blocking.advection.threads;
    const int64_t steps = clamp(KEPT_CENTRES / 2 / packing->plane_size, 8, 32);
    blocking.pass_steps = clamp(share / 4, 1, least(steps, advection->steps));
    choose_patches(&blocking, advection->cache_bytes, share);
    return blocking;
}

/* In steps at full speed, roughly as measured. */
static double cost_of(const Blocking *blocking)
{
    const Packing *packing = &blocking->packing;
    const double plane = (double)blocking->advection.stride[2];
    const double row_ends = 0.4 / (double)packing->columns, calls = 40 / plane;
    const double wide_rows = 0.3 * fmax(log2((double)(packing->columns * COLUMN) / 768), 0);
    const double misses =
        wide_rows + 0.1 * fmin(fmax(log2(plane / 1024), 0), 5) + 0.5 / (double)blocking->pass_steps;

    const bool rows_contiguous = packing->stride[0] == 1;
    const bool by_points = rows_contiguous && packing->columns < SIMD_LANES;
    const bool from_memory = blocking->advection.stride[3] > CACHED_VALUES;
    const double copy = blocking->in_place ? 0 : (from_memory ? 5 : 1);
    const double packing_cost = 1 + copy + (rows_contiguous ? 0 : 0.4) + (by_points ? 2 : 0);

    const double work =
        (double)blocking->advection.steps * (1 + row_ends + calls + misses) + packing_cost;
    return work / blocking->advection.threads;
}

/* False if the array has no two axes that fill vectors and groups of rows. */
static bool plan(const Advection *advection, Blocking *best)
{
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                     {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};
    double lowest = DBL_MAX;
    for (int i = 0; i < 6 && advection->dim == 3; i++) {
        if (advection->size[orders[i][0]] % SIMD_LANES != 0 ||
            advection->size[orders[i][1]] % ROWS != 0)
            continue;
        const Blocking blocking = blocking_for(advection, orders[i]);
        const double cost = cost_of(&blocking);
        if (cost < lowest) {
            lowest = cost;
            *best = blocking;
        }
    }
    return lowest < DBL_MAX;
}

static size_t scratch_size(const Advection *advection)
{
    Blocking blocking;
    return plan(advection, &blocking) ? SIMD_NAME(wavefront_scratch)(&blocking)
                                      : SIMD_NAME(lax_wendroff_nd).scratch(advection);
}

static void advance(const Advection *advection, double *u, double *scratch)
{
    Blocking blocking;
    if (plan(advection, &blocking))
        SIMD_NAME(wavefront_advance)(&blocking, u, scratch);
    else
        SIMD_NAME(lax_wendroff_nd).advance(advection, u, scratch);
}

const AdvectionKernel SIMD_NAME(lax_wendroff) = {scratch_size, advance};
