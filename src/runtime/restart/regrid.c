#include "src/runtime/restart/regrid.h"

#include "src/base/base.h"
#include "src/grid/resample.h"

typedef struct {
    const RegridSource *source;
    double factor;
    const ftct_grid *slab;
    Ticks ticks[MAX_DIM];
    ResampleRoom room;
    double *sums; /* on the owned box; NULL where both grids have the same nodes */
} Regrid;

static int64_t cells_of(const SlabShape *shape, int axis)
{
    return axis_cells(shape->axes[axis], shape->level.at[axis]);
}

static ftct_status interpolate_part(Regrid *job, const SlabShape *part, const double *values)
{
    const Domain *domain = job->slab->domain;
    const Quantity quantity = quantity_of_values(domain, part->order);
    Interpolant interpolant;
    ftct_status status = interpolant_create(domain, part, values, &quantity, &interpolant);
    if (status == FTCT_OK)
        status = resample_add(&interpolant, job->factor, job->ticks, &job->room, job->sums);
    interpolant_clear(&interpolant);
    return status;
}

static ftct_status add_part(Regrid *job, const Box *box)
{
    const RegridSource *source = job->source;
    const SlabShape part = slab_of_box(&source->grid, box, NULL);
    const size_t capacity = (size_t)slab_capacity(&part);
    double *values = array_allocate(capacity);
    if (!values)
        return FTCT_NO_MEMORY;
    ftct_status status = source->read(source->context, &part, job->slab->workspace, values);
    if (status == FTCT_OK && job->sums)
        status = interpolate_part(job, &part, values);
    else if (status == FTCT_OK)
        box_add(job->slab->values, &job->slab->stored, job->factor, values, box);
    array_free(values, capacity);
    return status;
}

/* The source's planes that have a share in the slab's. They may pass the ends of the axis. */
static Range planes_near(const Regrid *job, int axis)
{
    const SlabShape *from = &job->source->grid, *to = &job->slab->shape;
    const int64_t cells = cells_of(from, axis), own_cells = cells_of(to, axis);
    const int reach = cells % own_cells == 0 ? 0 : from->order;
    const Range nodes = slab_owned_nodes(to, axis);
    const Range near = {nodes.begin * cells / own_cells - reach,
                        (nodes.end - 1) * cells / own_cells + 1 + reach};
    return range_moved(near, -axis_first_node(from->axes[axis]));
}

/* Chooses the planes of `box` from this axis on. Those that wrap around make a part of their own.
 */
static ftct_status add_parts(Regrid *job, Box box, int axis)
{
    if (axis == box.dim)
        return add_part(job, &box);
    const int64_t points = box.size[axis];
    const Range near = planes_near(job, axis);
    const int wraps = axis_periodic(job->source->grid.axes[axis]);
    if (!slab_is_cut_along(&job->slab->shape, axis) || (wraps && range_length(near) >= points))
        return add_parts(job, box, axis + 1);
    for (int period = -wraps; period <= wraps; period++) {
        const Range planes = range_common(range_moved(near, period * points), (Range){0, points});
        box.start[axis] = (int32_t)planes.begin;
        box.size[axis] = (int32_t)(planes.end - planes.begin);
        if (box.size[axis] > 0)
            FTCT_TRY(add_parts(job, box, axis + 1));
    }
    return FTCT_OK;
}

ftct_status regrid_add(const RegridSource *source, double factor, const ftct_grid *slab)
{
    Regrid job = {.source = source, .factor = factor, .slab = slab};
    bool same_nodes = true;
    for (int axis = 0; axis < slab->shape.dim; axis++) {
        const Range nodes = slab_owned_nodes(&slab->shape, axis);
        const int64_t cells = cells_of(&slab->shape, axis);
        job.ticks[axis] = (Ticks){(double)nodes.begin, (double)cells, range_length(nodes)};
        same_nodes &= cells == cells_of(&source->grid, axis);
    }
    if (!same_nodes)
        FTCT_TRY(ALLOCATE(job.sums, (size_t)box_values(&slab->owned)));
    const ftct_status status = add_parts(&job, slab_grid_box(&source->grid), 0);
    if (status == FTCT_OK && job.sums)
        box_add(slab->values, &slab->stored, 1, job.sums, &slab->owned);
    resample_room_clear(&job.room);
    free(job.sums);
    return status;
}
