#include "src/runtime/restart/start_solution.h"

#include <string.h>

#include "codelets/hierarchise.h"
#include "src/base/base.h"
#include "src/io/archive/same_problem.h"
#include "src/runtime/restart/regrid.h"
#include "src/scheme/downset.h"

ftct_status start_solution_open(const char *path, const Domain *domain, StartSolution *solution)
{
    FTCT_TRY(archive_reader_open(path, ARCHIVE_SUBSPACES, &solution->reader));
    const Metadata *saved = solution->metadata = archive_reader_metadata(solution->reader);
    if (metadata_same_box(&saved->domain, domain) != FTCT_OK)
        return ftct_fail(FTCT_BAD_INPUT,
                         "cannot start from %s, as %s; give this run the file's axes and fields, "
                         "which `ftct eval` prints",
                         path, ftct_message());
    FTCT_TRY(
        scheme_below(domain->dim, saved->lmin, saved->grid_count, saved->grids, &solution->scheme));
    FTCT_TRY(ALLOCATE(solution->coefficients, solution->scheme->subspace_count));
    for (size_t subspace = 0; subspace < solution->scheme->subspace_count; subspace++)
        solution->coefficients[subspace] = 1;
    downset_coefficients(solution->scheme, solution->coefficients);
    return archive_reader_keep_values(solution->reader); /* a rank's grids share most subspaces */
}

void start_solution_close(StartSolution *solution)
{
    archive_reader_close(solution->reader);
    ftct_scheme_free(solution->scheme);
    free(solution->coefficients);
}

/* A piece's window may pass the ends of periodic axes. Then it is read once for each period that it
 * meets, on the axes from this one on. */
static ftct_status read_window(ArchiveReader *reader, const SlabShape *shape, Piece piece, int axis,
                               double *values)
{
    if (axis == shape->dim)
        return archive_reader_read(reader, piece.subspace, &piece.box, values);
    if (!axis_periodic(shape->axes[axis]) || !slab_is_cut_along(shape, axis))
        return read_window(reader, shape, piece, axis + 1, values);
    const int32_t period = subspace_box(shape, piece.subspace).size[axis];
    int32_t *start = &piece.box.start[axis];
    for (*start = (*start % period + period) % period; *start + piece.box.size[axis] > 0;
         *start -= period)
        FTCT_TRY(read_window(reader, shape, piece, axis + 1, values));
    return FTCT_OK;
}

static ftct_status sample(const void *context, const SlabShape *shape, Workspace *workspace,
                          double *values)
{
    const StartSolution *solution = context;
    Transform transform;
    FTCT_TRY(transform_in(workspace, shape, solution->metadata->basis, values, &transform));
    memset(values, 0, (size_t)slab_capacity(shape) * sizeof *values);
    Piece piece = slab_first_piece(shape);
    do
        FTCT_TRY(read_window(solution->reader, shape, piece, 0, values + piece.offset));
    while (slab_next_piece(shape, &piece));
    dehierarchise(&transform, NULL, NULL);
    return FTCT_OK;
}

/* Whether the slab's pieces are the file's subspaces. Those that the file lacks count as zero,
 * which is linear interpolation in two of the bases. */
static bool shares_subspaces(const StartSolution *solution, const SlabShape *slab)
{
    const Metadata *saved = solution->metadata;
    const SlabShape coarsest = domain_whole_grid(&saved->domain, saved->lmin, saved->lmin);
    bool same = level_equal(slab->coarsest, saved->lmin) && slab->order == coarsest.order;
    for (int axis = 0; axis < slab->dim; axis++)
        same &= slab->axes[axis].passive_points == coarsest.axes[axis].passive_points;
    return same && (scheme_subspace_index(solution->scheme, slab->level) != NOT_IN_SCHEME ||
                    (slab->order == LINEAR_ORDER && saved->basis != BASIS_FULLWEIGHTING));
}

/* The saved combination, with each grid made no finer than the slab. Most of them then cancel. */
static void coarsen_combination(const StartSolution *solution, const SlabShape *slab,
                                double *coefficients)
{
    const ftct_scheme *scheme = solution->scheme;
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        if (solution->coefficients[subspace] == 0)
            continue;
        Level level = scheme->subspaces[subspace];
        for (int axis = 0; axis < slab->dim; axis++)
            if (slab->axes[axis].passive_points == 0)
                level.at[axis] =
                    MAX(MIN(level.at[axis], slab->level.at[axis]), scheme->lmin.at[axis]);
        coefficients[scheme_subspace_index(scheme, level)] += solution->coefficients[subspace];
    }
}

ftct_status start_solution_fill(const StartSolution *solution, const ftct_grid *slab)
{
    if (shares_subspaces(solution, &slab->shape))
        return sample(solution, &slab->shape, slab->workspace, slab->values);

    const ftct_scheme *scheme = solution->scheme;
    double *coefficients = NULL;
    FTCT_TRY(ALLOCATE(coefficients, scheme->subspace_count));
    coarsen_combination(solution, &slab->shape, coefficients);
    memset(slab->values, 0, (size_t)box_values(&slab->stored) * sizeof *slab->values);
    ftct_status status = FTCT_OK;
    for (size_t i = 0; i < scheme->subspace_count && status == FTCT_OK; i++) {
        if (coefficients[i] == 0)
            continue;
        const SlabShape grid =
            domain_whole_grid(&solution->metadata->domain, scheme->subspaces[i], scheme->lmin);
        status = regrid_add(&(RegridSource){grid, sample, solution}, coefficients[i], slab);
    }
    free(coefficients);
    return status;
}
