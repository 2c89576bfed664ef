#include "src/runtime/simulation/calibration.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include "codelets/kernels/hierarchy.h"
#include "codelets/kernels/weighted_sum.h"
#include "src/base/base.h"
#include "src/grid/view.h"

enum {
    MOST_SPECIMENS = 64,
    MOST_SPECIMEN_VALUES = 1 << 23, /* far beyond any cache, so that larger slabs are no slower */
    SAMPLE_VALUES = 1 << 24,        /* of all specimens together, roughly */
    MOST_STEPS = 64,                /* of a block */
    PASSES = 4                      /* the first touches the memory, and the best other counts */
};

typedef struct {
    ftct_grid view;
    double cost;
    bool is_set_up;
    size_t length;
    double *values, *combined;
    int64_t *offsets; /* of the pieces */
} Specimen;

typedef struct {
    const Problem *problem;
    Workspace workspace;
    size_t count;
    Specimen specimens[MOST_SPECIMENS];
    double dt;
} Bench;

/* The slab itself if it is small enough, and else a whole grid with about its proportions. */
static SlabShape shrink(SlabShape shape)
{
    while (slab_capacity(&shape) > MOST_SPECIMEN_VALUES) {
        if (slab_is_cut(&shape)) {
            memset(shape.cuts, 0, sizeof shape.cuts);
            continue;
        }
        int finest = -1;
        for (int axis = 0; axis < shape.dim; axis++)
            if (shape.axes[axis].passive_points == 0 && shape.level.at[axis] > 1 &&
                (finest < 0 || shape.level.at[axis] > shape.level.at[finest]))
                finest = axis;
        if (finest < 0)
            break;
        shape.level.at[finest]--;
        if (shape.coarsest.at[finest] > MIN(shape.level.at[finest], 2))
            shape.coarsest.at[finest]--;
    }
    return shape;
}

static ftct_status check_solver(const Bench *bench, ftct_status status)
{
    if (status == FTCT_OK)
        return FTCT_OK;
    return ftct_fail(status == FTCT_GRID_FAILED ? FTCT_SOLVER_ERROR : status,
                     "the solver %s failed while it was timed: %s", bench->problem->solver->name,
                     ftct_message());
}

static ftct_status add_specimen(Bench *bench, const SlabSpec *slab)
{
    const ftct_solver *solver = bench->problem->solver;
    const SlabShape shape = shrink(slab->shape);
    const Box stored = slab_stored_box(&slab->shape);
    Specimen *specimen = &bench->specimens[bench->count++];
    *specimen = (Specimen){.view = view_of(&bench->problem->settings.domain, &shape),
                           .length = (size_t)slab_capacity(&shape)};
    specimen->cost =
        slab->cost * (double)box_values(&specimen->view.stored) / (double)box_values(&stored);
    FTCT_TRY(ALLOCATE(specimen->offsets, slab_piece_count(&shape)));
    Piece piece = slab_first_piece(&shape);
    do
        specimen->offsets[piece.index] = piece.offset;
    while (slab_next_piece(&shape, &piece));
    specimen->values = array_allocate(specimen->length);
    specimen->combined = array_allocate(specimen->length);
    if (!specimen->values || !specimen->combined)
        return FTCT_NO_MEMORY;
    memset(specimen->values, 0, specimen->length * sizeof *specimen->values);

    specimen->view.values = specimen->values;
    specimen->view.workspace = &bench->workspace;
    if (solver->stable_step)
        bench->dt = MIN(bench->dt, problem_ask(bench->problem, solver->stable_step, slab->grid));
    if (solver->setup)
        FTCT_TRY(check_solver(bench, solver->setup(solver->user, &specimen->view)));
    specimen->is_set_up = true;
    return check_solver(bench, solver->fill(solver->user, &specimen->view));
}

/* Takes slabs at even distances in their summed cost, and no more values than a rank has. */
static ftct_status choose_specimens(Bench *bench, const ftct_plan *plan)
{
    const Layout *layout = &plan->layout;
    double total_cost = 0, values = 0, typical = 0;
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        const double capacity = (double)slab_capacity(&layout->slabs[slab].shape);
        total_cost += layout->slabs[slab].cost;
        values += capacity;
        typical += MIN(capacity, MOST_SPECIMEN_VALUES) * layout->slabs[slab].cost;
    }
    const double wanted = MIN(values / plan->ranks, 2 * SAMPLE_VALUES) / (typical / total_cost);
    const size_t count = (size_t)MIN(ceil(wanted), MOST_SPECIMENS);
    double reached = 0;
    for (size_t slab = 0; slab < layout->slab_count; slab++) {
        reached += layout->slabs[slab].cost / total_cost * (double)count;
        while (bench->count < count && (double)bench->count + 0.5 <= reached)
            FTCT_TRY(add_specimen(bench, &layout->slabs[slab]));
    }
    return FTCT_OK;
}

// NOLINTNEXTLINE(readability-non-const-parameter): the type of a PieceSource
static const double *find_piece(const void *context, size_t piece, double *room)
{
    const Specimen *specimen = context;
    (void)room;
    return specimen->combined + specimen->offsets[piece];
}

typedef struct {
    double wall, core;
    long waits;
} Clock;

static Clock read_clock(void)
{
    struct timespec core = {0};
    struct rusage usage = {0};
    (void)clock_gettime(CLOCK_THREAD_CPUTIME_ID, &core); /* neither fails with these arguments */
    (void)getrusage(RUSAGE_THREAD, &usage);
    return (Clock){seconds_now(), (double)core.tv_sec + 1e-9 * (double)core.tv_nsec,
                   usage.ru_nvcsw};
}

/* On a busy login node, the time that others take of the core must not count. But a solver that
 * waits of its own accord would wait in a run too. */
static double lap(Clock *clock)
{
    const Clock before = *clock;
    *clock = read_clock();
    return clock->waits == before.waits ? clock->core - before.core : clock->wall - before.wall;
}

/* Takes a specimen through a round, and adds its rates to `sums`. The first pass has its values. */
static ftct_status time_chain(Bench *bench, Specimen *specimen, int pass, int64_t steps,
                              Calibration *sums)
{
    const ftct_solver *solver = bench->problem->solver;
    const SlabShape *shape = &specimen->view.shape;
    const size_t scratch = (size_t)hierarchy_scratch(shape);
    Transform transform = {.shape = shape,
                           .basis = bench->problem->settings.basis,
                           .isa = bench->workspace.isa,
                           .threads = 1,
                           .values = specimen->values,
                           .scratch = workspace_scratch(&bench->workspace, scratch)};
    if (!transform.scratch)
        return FTCT_NO_MEMORY;
    Clock clock = read_clock();
    if (pass > 0)
        dehierarchise(&transform, find_piece, specimen);
    sums->sample += lap(&clock) / (double)specimen->length;
    if (steps > 0) {
        const double time = bench->dt * (double)(steps * pass);
        FTCT_TRY(check_solver(
            bench, solver->advance(solver->user, &specimen->view, time, bench->dt, steps)));
        sums->step += lap(&clock) / specimen->cost / (double)steps;
    }
    transform.scratch = workspace_scratch(&bench->workspace, scratch); /* the solver may move it */
    if (!transform.scratch)
        return FTCT_NO_MEMORY;
    (void)hierarchise(&transform); /* only its time matters */
    sums->hierarchise += lap(&clock) / (double)specimen->length;
    return FTCT_OK;
}

static int64_t block_steps(const Bench *bench, const SlabShape *shape, int64_t steps)
{
    steps = MIN(steps, cuts_block_steps(bench->problem, shape));
    return MIN(steps, slab_capacity(shape) > SAMPLE_VALUES / 8 ? MOST_STEPS / 4 : MOST_STEPS);
}

static ftct_status time_passes(Bench *bench, int64_t steps, Calibration *best)
{
    const double count = (double)bench->count;
    *best = (Calibration){INFINITY, INFINITY, INFINITY, INFINITY};
    for (int pass = 0; pass < PASSES; pass++) {
        Calibration sums = {0};
        for (Specimen *each = bench->specimens; each < bench->specimens + bench->count; each++)
            FTCT_TRY(
                time_chain(bench, each, pass, block_steps(bench, &each->view.shape, steps), &sums));
        Clock clock = read_clock();
        for (Specimen *each = bench->specimens; each < bench->specimens + bench->count; each++) {
            weighted_sum(bench->workspace.isa, each->combined, (int64_t)each->length, 1,
                         (const double *[]){each->values}, (double[]){1});
            sums.sum += lap(&clock) / 2 / (double)each->length;
        }
        if (pass > 0)
            *best = (Calibration){
                MIN(best->step, sums.step / count), MIN(best->sample, sums.sample / count),
                MIN(best->hierarchise, sums.hierarchise / count), MIN(best->sum, sums.sum / count)};
    }
    return FTCT_OK;
}

static void clear_bench(Bench *bench)
{
    const ftct_solver *solver = bench->problem->solver;
    for (Specimen *each = bench->specimens; each < bench->specimens + bench->count; each++) {
        if (each->is_set_up && solver->release)
            solver->release(solver->user, &each->view);
        array_free(each->values, each->length);
        array_free(each->combined, each->length);
        free(each->offsets);
    }
    workspace_clear(&bench->workspace);
}

ftct_status calibrate(const ftct_plan *plan, int64_t steps, double dt, Calibration *calibration)
{
    Isa isa = ISA_PORTABLE;
    if (!isa_choose(&isa))
        return ftct_fail(FTCT_BAD_INPUT,
                         "FTCT_KERNEL names no kernel that this machine can run; unset it");
    Bench *bench = NULL;
    FTCT_TRY(ALLOCATE(bench, 1));
    bench->problem = &plan->problem;
    bench->workspace = (Workspace){.threads = 1, .isa = isa};
    bench->dt = dt;
    ftct_status status = choose_specimens(bench, plan);
    if (status == FTCT_OK)
        status = time_passes(bench, steps, calibration);
    clear_bench(bench);
    free(bench);
    return status;
}
