#include "src/cli/plot/slice_plot.h"

#include <math.h>

#include "src/base/base.h"
#include "src/cli/plot/slice_chart.h"

enum { CURVE_LEVEL = 10, IMAGE_LEVEL = 8, PROBES = 1024, PROBE_CELLS = 16 };

/* One of the two is NULL. */
typedef struct {
    ftct_run *run;
    ftct_solution *solution;
} Source;

/* `status` tells how the points were made, which may have failed on one rank alone. */
static ftct_status evaluate(Source source, ftct_status status, SlicePicture *picture)
{
    if (status == FTCT_OK)
        status = ALLOCATE(picture->values, picture->count * (size_t)picture->fields);
    const ftct_status agreed = source.run ? ftct_agree(status) : status;
    if (status != FTCT_OK || agreed != FTCT_OK)
        return agreed != FTCT_OK ? agreed : status;
    return source.run
               ? ftct_run_evaluate(source.run, picture->count, picture->points, picture->values)
               : ftct_solution_evaluate(source.solution, picture->count, picture->points,
                                        picture->values);
}

/* Points spread evenly over the slice, at round coordinates: a Kronecker sequence. */
static ftct_status spread_probes(const Slice *slice, double **points)
{
    static const double primes[FTCT_MAX_DIM] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};
    FTCT_TRY(ALLOCATE(*points, PROBES * (size_t)slice->dim));
    double *x = *points;
    for (int probe = 0; probe < PROBES; probe++) {
        for (int axis = 0; axis < slice->dim; axis++) {
            const double share = fmod(0.5 + probe * sqrt(primes[axis]), 1);
            const SliceAxis *along = &slice->axes[axis];
            *x++ = along->held ? along->position
                               : slice_coordinate(along, round(share * PROBE_CELLS) / PROBE_CELLS);
        }
    }
    return FTCT_OK;
}

/* Holds all but the first two free axes where the solution is large. Any fixed choice would be a
 * plane of zeros for some problem. */
static ftct_status hold_surplus_axes(Source source, SlicePicture *picture)
{
    Slice *slice = &picture->slice;
    int axes[FTCT_MAX_DIM];
    const int rank = slice_free_axes(slice, axes);
    if (rank <= 2)
        return FTCT_OK;
    SlicePicture probes = {.fields = picture->fields, .count = PROBES};
    const ftct_status status = evaluate(source, spread_probes(slice, &probes.points), &probes);
    size_t largest = 0;
    for (size_t i = 0; i < PROBES * (size_t)probes.fields && status == FTCT_OK; i++)
        if (fabs(probes.values[i]) > 1.001 * fabs(probes.values[largest])) /* not by rounding */
            largest = i;
    for (int i = 2; i < rank && status == FTCT_OK; i++) {
        slice->axes[axes[i]].held = true;
        slice->axes[axes[i]].position =
            probes.points[largest / (size_t)probes.fields * (size_t)slice->dim + (size_t)axes[i]];
    }
    free(probes.points);
    free(probes.values);
    return status;
}

/* A point costs twice as much with each axis, and a solution of many axes is coarse anyway. */
static int picture_level(const Slice *slice)
{
    int axes[FTCT_MAX_DIM];
    if (slice_free_axes(slice, axes) == 1)
        return CURVE_LEVEL;
    return IMAGE_LEVEL - MAX(slice->dim - 5, 0) / 2;
}

/* Without a `path`, this rank only helps to evaluate. */
static ftct_status plot(Source source, SlicePicture *picture, const char *path)
{
    FTCT_TRY(hold_surplus_axes(source, picture));
    Slice *slice = &picture->slice;
    for (int axis = 0; axis < slice->dim; axis++)
        slice->axes[axis].cells = (size_t)1 << picture_level(slice);
    picture->count = (size_t)slice_grid_size(slice);
    ftct_status status = evaluate(source, slice_grid_points(slice, &picture->points), picture);
    if (status == FTCT_OK) {
        status = path ? slice_chart_draw(picture, path) : FTCT_OK;
        status = source.run ? ftct_agree(status) : status;
    }
    free(picture->points);
    free(picture->values);
    return status;
}

static ftct_status slice_of_run(const ftct_run *run, const char *text, Slice *slice)
{
    *slice = (Slice){.dim = ftct_scheme_dim(ftct_run_scheme(run))};
    for (int number = 0; number < slice->dim; number++) {
        SliceAxis *axis = &slice->axes[number];
        axis->number = number;
        ftct_run_axis(run, number, &axis->lower, &axis->upper, &axis->periodic);
    }
    return slice_parse(text, slice);
}

ftct_status plot_check_slice(const ftct_run *run, const char *slice)
{
    Slice parsed;
    return slice_of_run(run, slice, &parsed);
}

ftct_status plot_run(ftct_run *run, const ftct_solver *solver, const char *slice, const char *path,
                     bool draws)
{
    SlicePicture picture = {
        .fields = ftct_run_fields(run), .time = ftct_run_time(run), .solver = solver};
    FTCT_TRY(ftct_agree(slice_of_run(run, slice, &picture.slice)));
    return plot((Source){.run = run}, &picture, draws ? path : NULL);
}

ftct_status plot_solution(ftct_solution *solution, const ftct_solver *solver, const int *operations,
                          const Slice *slice, const char *path)
{
    SlicePicture picture = {.slice = *slice,
                            .fields = ftct_solution_fields(solution),
                            .time = ftct_solution_time(solution),
                            .operations = operations,
                            .solver = solver};
    return plot((Source){.solution = solution}, &picture, path);
}
