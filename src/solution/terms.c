#include "src/solution/terms.h"

#include <string.h>

#include "src/base/base.h"
#include "src/scheme/downset.h"

typedef struct {
    ftct_solution *solution;
    SlabShape shape;
    Transform transform;

    /* Where grids nest, the share of each subspace that no term has taken yet. Otherwise NULL. */
    double *untaken;
} Walk;

/* True if a subspace makes the same function in every grid that has it. Then each is needed only
 * once, and the finest grids can hold them all: 28 terms in place of 64 in the default run. */
static bool grids_nest(const ftct_solution *solution)
{
    const Metadata *stored = solution->metadata;
    bool nest = solution->quantity.order == LINEAR_ORDER && stored->basis != BASIS_FULLWEIGHTING &&
                stored->domain.order == LINEAR_ORDER;
    for (int axis = 0; axis < solution->domain->dim; axis++)
        nest &= solution->quantity.operations[axis] != FTCT_SECOND_DERIVATIVE;
    return nest;
}

double terms_largest_grid(const ftct_solution *solution)
{
    double points = 0;
    for (size_t grid = 0; grid < solution->scheme->grid_count; grid++)
        if (solution->coefficients[grid] != 0)
            points = MAX(points, domain_points(solution->domain, solution->scheme->grids[grid]));
    return points * solution->domain->fields;
}

static SlabShape shape_of(const ftct_solution *solution, size_t grid)
{
    return domain_whole_grid(solution->domain, solution->scheme->grids[grid],
                             solution->metadata->lmin);
}

static ftct_status prepare(Walk *walk)
{
    const ftct_solution *solution = walk->solution;
    const ftct_scheme *scheme = solution->scheme;
    const double largest = terms_largest_grid(solution);
    FTCT_TRY(solution_check_fits("one grid of the solution with its scratch space", 2 * largest,
                                 "evaluate it on a larger machine"));
    int64_t scratch = 0;
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        if (solution->coefficients[grid] != 0) {
            const SlabShape shape = shape_of(solution, grid);
            scratch = MAX(scratch, hierarchy_scratch(&shape));
        }
    }
    FTCT_TRY(ALLOCATE(walk->transform.values, (size_t)largest));
    FTCT_TRY(ALLOCATE(walk->transform.scratch, (size_t)scratch));
    if (!grids_nest(solution))
        return FTCT_OK;
    FTCT_TRY(ALLOCATE(walk->untaken, scheme->subspace_count));
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        walk->untaken[scheme->grid_subspaces[grid]] = solution->coefficients[grid];
    downset_shares(scheme, walk->untaken);
    return FTCT_OK;
}

static bool take_subspace(Walk *walk, Level level)
{
    if (!walk->untaken)
        return true;
    double *share = &walk->untaken[scheme_subspace_index(walk->solution->scheme, level)];
    const bool wanted = *share > 0.5;
    *share = 0;
    return wanted;
}

// NOLINTNEXTLINE(readability-non-const-parameter): the type of a PieceSource
static const double *already_in_place(const void *context, size_t piece, double *room)
{
    (void)context;
    (void)piece;
    (void)room;
    return NULL;
}

static ftct_status restore_grid(Walk *walk)
{
    Piece piece = slab_first_piece(&walk->shape);
    do {
        double *values = walk->transform.values + piece.offset;
        memset(values, 0, (size_t)box_values(&piece.box) * sizeof *values);
        if (take_subspace(walk, piece.subspace))
            FTCT_TRY(
                archive_reader_read(walk->solution->reader, piece.subspace, &piece.box, values));
    } while (slab_next_piece(&walk->shape, &piece));
    dehierarchise(&walk->transform, already_in_place, NULL);
    return FTCT_OK;
}

static ftct_status visit_grid(Walk *walk, size_t grid, TermVisitor *visit, void *context)
{
    const ftct_solution *solution = walk->solution;
    double coefficient = solution->coefficients[grid];
    if (walk->untaken) /* finer grids come first, and take all that lies below them */
        coefficient = walk->untaken[solution->scheme->grid_subspaces[grid]] > 0.5;
    if (coefficient == 0)
        return FTCT_OK;
    walk->shape = shape_of(solution, grid);
    FTCT_TRY(restore_grid(walk));
    Interpolant interpolant;
    ftct_status status = interpolant_create(solution->domain, &walk->shape, walk->transform.values,
                                            &solution->quantity, &interpolant);
    if (status == FTCT_OK)
        status = visit(context, &interpolant, coefficient);
    interpolant_clear(&interpolant);
    return status;
}

ftct_status terms_visit(ftct_solution *solution, TermVisitor *visit, void *context)
{
    Walk walk = {.solution = solution};
    walk.transform =
        (Transform){.shape = &walk.shape, .basis = solution->metadata->basis, .threads = 1};
    if (!isa_choose(&walk.transform.isa))
        walk.transform.isa = ISA_PORTABLE;
    ftct_status status = prepare(&walk);
    for (size_t grid = 0; grid < solution->scheme->grid_count && status == FTCT_OK; grid++)
        if (solution->coefficients[grid] != 0)
            status = visit_grid(&walk, grid, visit, context);
    free(walk.transform.values);
    free(walk.transform.scratch);
    free(walk.untaken);
    return status;
}
