/* Positions, weights, mass, errors and the built-in profiles, against their plain definitions. */
#include "src/grid/measure.h"

#include <math.h>

#include "src/solvers/profiles.h"
#include "tests/unit/unit.h"

enum { TRIALS = 300, MOST_POINTS = 6000 };

typedef struct {
    Domain domain;
    Workspace workspace;
    ftct_grid view;
} Slab;

/* Of any kinds of axis, some of them cut. What the slab does not own is NaN. */
static void choose_slab(Slab *slab)
{
    Domain *domain = &slab->domain;
    *domain = (Domain){.fields = 1 + unit_below(2)};
    Level level = {{0}}, coarsest = {{0}};
    const int dim = 1 + unit_below(8), most_level = dim < 3 ? 10 : 3;
    for (int axis = 0; axis < dim; axis++) {
        domain->axes[axis] = (Axis){(Boundary)unit_below(3), unit_below(6) == 0 ? 3 : 0};
        domain->lower[axis] = -unit_uniform();
        domain->upper[axis] = 1 + unit_uniform();
        level.at[axis] = (uint8_t)(1 + unit_below(most_level));
        coarsest.at[axis] = domain->axes[axis].passive_points ? level.at[axis] : 1;
        domain->dim++;
        if (axis > 0 && domain_points(domain, level) > MOST_POINTS) {
            level.at[axis] = coarsest.at[axis] = 0;
            domain->dim--;
            break;
        }
    }
    const SlabShape whole = domain_whole_grid(domain, level, coarsest);
    Box owned = slab_grid_box(&whole);
    int32_t halos[MAX_DIM] = {0};
    for (int axis = 0; axis < domain->dim; axis++) {
        if (unit_below(4) == 0) {
            owned.start[axis] = unit_below(owned.size[axis]);
            owned.size[axis] = 1 + unit_below(owned.size[axis] - owned.start[axis]);
            halos[axis] = 1;
        }
    }
    const SlabShape shape = slab_of_box(&whole, &owned, halos);
    ftct_grid *view = &slab->view;
    *view = view_of(domain, &shape);
    slab->workspace = (Workspace){.threads = unit_below(30) == 0 ? 3 : 1};
    view->workspace = &slab->workspace;
    REQUIRE_OK(ALLOCATE(view->values, (size_t)box_values(&view->stored)));
    for (int64_t i = 0; i < box_values(&view->stored); i++)
        view->values[i] =
            ftct_grid_weight(view, i % ftct_grid_points(view)) > 0 ? unit_uniform() : NAN;
}

static int64_t index_of(const ftct_grid *view, int64_t point, int axis)
{
    return point / ftct_grid_stride(view, axis) % ftct_grid_size(view, axis);
}

static double wave(void *user, const double *x, double time, int field)
{
    double phase = time + field;
    for (int axis = 0; axis < ((const Domain *)user)->dim; axis++)
        phase += (axis + 1) * x[axis];
    return sin(phase);
}

static void positions_weights_and_mass(void)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        Slab slab;
        choose_slab(&slab);
        const ftct_grid *view = &slab.view;
        double mass = 0;
        int wrong = 0;
        for (int64_t point = 0; point < ftct_grid_points(view); point++) {
            double x[MAX_DIM], weight = 1;
            ftct_grid_position(view, point, x);
            for (int axis = 0; axis < slab.domain.dim; axis++) {
                wrong += x[axis] != ftct_grid_coordinate(view, axis, index_of(view, point, axis));
                weight *= view_axis_weight(view, axis, index_of(view, point, axis));
            }
            wrong += fabs(ftct_grid_weight(view, point) - weight) > 1e-14 * weight;
            for (int field = 0; weight > 0 && field < slab.domain.fields; field++)
                mass += weight * ftct_grid_values(view, field)[point];
        }
        CU_ASSERT(wrong == 0);
        CU_ASSERT(fabs(measure_mass(view) - mass) <= 1e-12 * mass);
        free(view->values);
    }
}

static ErrorSums plain_errors(const ftct_grid *view, Exact exact)
{
    ErrorSums sums = {0};
    for (int64_t point = 0; point < ftct_grid_points(view); point++) {
        if (ftct_grid_weight(view, point) == 0)
            continue;
        double x[MAX_DIM], copies = 1;
        ftct_grid_position(view, point, x);
        for (int axis = 0; axis < ftct_grid_dim(view); axis++)
            copies *=
                ftct_grid_periodic(view, axis) && x[axis] == view->domain->lower[axis] ? 2 : 1;
        for (int field = 0; field < ftct_grid_fields(view); field++) {
            const double miss = fabs(ftct_grid_values(view, field)[point] -
                                     exact.value(exact.user, x, exact.time, field));
            sums = (ErrorSums){sums.error + copies * miss, sums.count + copies,
                               fmax(sums.greatest, miss)};
        }
    }
    return sums;
}

static void the_subspaces_errors_add_up(void)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        Slab slab;
        choose_slab(&slab);
        const Exact exact = {wave, &slab.domain, 0.3};
        ErrorSums sums = {0};
        Piece piece = slab_first_piece(&slab.view.shape);
        do
            measure_error(&slab.view, piece.subspace, exact, &sums);
        while (slab_next_piece(&slab.view.shape, &piece));
        const ErrorSums plain = plain_errors(&slab.view, exact);
        CU_ASSERT(sums.count == plain.count && sums.greatest == plain.greatest);
        CU_ASSERT(fabs(sums.error - plain.error) <= 1e-12 * plain.error);
        free(slab.view.values);
    }
}

static void profiles_follow_their_formulas(void)
{
    for (int trial = 0; trial < 10 * TRIALS; trial++) {
        const int first = unit_below(3), end = first + 1 + unit_below(trial % 2 ? 1 : 10);
        double s[MAX_DIM];
        long double sines = 1, gaussian = 1;
        for (int axis = first; axis < end; axis++) {
            s[axis] = unit_below(4) == 0 ? unit_below(17) / 16.0 : unit_uniform();
            sines *= sinl((axis == 0 ? 4 : 2) * acosl(-1) * s[axis]);
            gaussian *= expl(-9 * (s[axis] - 0.5L) * (s[axis] - 0.5L));
        }
        CU_ASSERT(fabsl(profile_sines(first, end, s) - sines) < 2e-15);
        CU_ASSERT(fabsl(profile_gaussian(first, end, s) / gaussian - 1) < 2e-14);
    }
}

int main(void)
{
    static const UnitTest tests[] = {
        UNIT_TEST(positions_weights_and_mass),
        UNIT_TEST(the_subspaces_errors_add_up),
        UNIT_TEST(profiles_follow_their_formulas),
    };
    return unit_run("measure", tests, COUNT_OF(tests));
}
