/* The Lax-Wendroff step in any dimension, blocked in time, on a packed copy of the array whose
 * longest axis is the last.
 *
 * One pass through the planes takes several steps, as a wavefront in which step t lags t planes
 * behind. In a share of the planes from a to b, step t updates those from a + t to b + t. It keeps
 * the centres below its first plane for the share before it, which ends there. */
#include "codelets/kernels/lax_wendroff_fold.h"
#include "codelets/kernels/team.h"

enum {
    MOST_PASS_STEPS = 16,
    BATCH_VALUES = 1024, /* small planes are taken several at a time */
    STAGGER = 40,        /* keeps planes of centres from sharing their low address bits */
    LEAST_SHARE = 4      /* of planes, for a member of a team */
};

/* How the lanes share an axis. One that they cannot share evenly goes on periodically, and a margin
 * at each end lets its values stay right for so many steps. */
typedef struct {
    int axis;
    int64_t length, margin, steps;
} LaneAxis;

typedef struct {
    const Advection *dense;
    Advection packed;
    LaneAxis lanes;
    int place[MAX_DIM]; /* of each dense axis among the packed ones */
    int64_t planes, plane, batch_planes, pass_steps;
    int64_t member_room;
    double *u, *values, *rooms;
} Sweep;

/* Planning */

static LaneAxis lane_axis(const Advection *advection, int axis)
{
    const int64_t size = advection->size[axis], steps = advection->steps;
    const bool fits = size % SIMD_LANES == 0 || SIMD_LANES % size == 0;
    const bool needs_margin = !fits && advection->halo[axis] < steps;
    const int64_t wanted = size + (needs_margin ? 2 * clamp(size / 16, 1, 32) : 0);
    const int64_t length = (wanted + SIMD_LANES - 1) / SIMD_LANES * SIMD_LANES;
    const int64_t margin = needs_margin ? (length - size) / 2 : 0;
    return (LaneAxis){axis, length, margin, needs_margin ? margin : steps};
}

/* The longest axis had better be the last. So the lanes take the next that wastes little. */
static LaneAxis choose_lanes(const Advection *advection, const int *by_size)
{
    const int dim = advection->dim;
    LaneAxis best = {0};
    double lowest = 0;
    for (int rank = dim - 1; rank >= 0; rank--) {
        const LaneAxis lanes = lane_axis(advection, by_size[rank]);
        const double waste = (double)lanes.length / (double)advection->size[lanes.axis];
        const double packing = lanes.margin > 0 ? 2 / (double)lanes.margin : 0;
        const double cost = waste + packing + (rank == dim - 1 ? 0.2 : 0);
        if (rank == dim - 1 || cost < lowest) {
            best = lanes;
            lowest = cost;
        }
    }
    return best;
}

static void append_axis(Advection *packed, int64_t size, double courant)
{
    const int axis = packed->dim++;
    packed->size[axis] = size;
    packed->courant[axis] = courant;
    packed->stride[axis + 1] = packed->stride[axis] * size;
}

/* An odd number of axes gains one of a single point, on which nothing moves. */
static void order_axes(Sweep *sweep)
{
    const Advection *dense = sweep->dense;
    int by_size[MAX_DIM] = {0};
    for (int axis = 0; axis < dense->dim; axis++) {
        int rank = axis;
        for (; rank > 0 && dense->size[by_size[rank - 1]] > dense->size[axis]; rank--)
            by_size[rank] = by_size[rank - 1];
        by_size[rank] = axis;
    }
    sweep->lanes = choose_lanes(dense, by_size);
    Advection *packed = &sweep->packed;
    packed->stride[0] = SIMD_LANES;
    append_axis(packed, sweep->lanes.length / SIMD_LANES, dense->courant[sweep->lanes.axis]);
    for (int rank = 0; rank < dense->dim; rank++) {
        const int axis = by_size[rank];
        if (axis == sweep->lanes.axis)
            continue;
        if (dense->dim % 2 != 0 && packed->dim == dense->dim - 1)
            append_axis(packed, 1, 0);
        sweep->place[axis] = packed->dim;
        append_axis(packed, dense->size[axis], dense->courant[axis]);
    }
    if (packed->dim == 1)
        append_axis(packed, 1, 0);
}

/* A pass works on about three batches for each step, which should fill half the cache. */
static Sweep sweep_of(const Advection *advection)
{
    Sweep sweep = {.dense = advection};
    order_axes(&sweep);
    Advection *packed = &sweep.packed;
    sweep.planes = packed->size[packed->dim - 1];
    sweep.plane = greatest(packed->stride[packed->dim - 1], 1);
    packed->threads = (int)clamp(sweep.planes / LEAST_SHARE, 1, advection->threads);
    const int64_t share = sweep.planes / packed->threads;
    sweep.batch_planes = clamp(BATCH_VALUES / sweep.plane, 1, share);
    const int64_t cached = advection->cache_bytes / (int64_t)sizeof(double) / 2;
    const int64_t steps =
        least(cached / (3 * sweep.batch_planes * sweep.plane), share / LEAST_SHARE);
    sweep.pass_steps = clamp(least(steps, sweep.lanes.steps), 1, MOST_PASS_STEPS);
    sweep.member_room = (2 * sweep.pass_steps + sweep.batch_planes) * (sweep.plane + STAGGER) +
                        SIMD_NAME(fold_room)(packed);
    return sweep;
}

/* Packing */

/* Vectors that follow each other along dense axis 0. */
typedef struct {
    double *dense, *packed; /* of the first; `dense` is at point 0 of the lane axis */
    int64_t index;          /* of its lane 0 along that axis */
    int64_t count;
} Line;

SPECIALISED void convert_even_line(const Sweep *sweep, Line line, bool packs)
{
    const int64_t stride = sweep->dense->stride[sweep->lanes.axis];
    const int64_t apart = sweep->packed.size[0] * stride,
                  step = sweep->packed.stride[sweep->place[0]];
    double *dense = line.dense + line.index * stride;
    for (int64_t i = 0; i < line.count; i++) {
        Vector vector = packs ? (Vector){0} : vector_load(line.packed + i * step);
        for (int lane = 0; lane < SIMD_LANES; lane++)
            if (packs)
                vector[lane] = dense[i + lane * apart];
            else
                dense[i + lane * apart] = vector[lane];
        if (packs)
            vector_store(line.packed + i * step, vector);
    }
}

static void convert_padded_line(const Sweep *sweep, Line line, bool packs)
{
    const LaneAxis lanes = sweep->lanes;
    const int64_t size = sweep->dense->size[lanes.axis], stride = sweep->dense->stride[lanes.axis];
    const int64_t segment = sweep->packed.size[0], step = sweep->packed.stride[sweep->place[0]];
    const int64_t along = lanes.axis == 0;
    for (int64_t i = 0; i < line.count; i++)
        for (int lane = 0; lane < SIMD_LANES; lane++) {
            const int64_t point = line.index + along * i + lane * segment - lanes.margin;
            const bool inside = point >= 0 && point < size;
            const int64_t source = inside ? point : (point + size) % size;
            double *dense = line.dense + (1 - along) * i + source * stride;
            if (packs)
                line.packed[i * step + lane] = *dense;
            else if (inside)
                *dense = line.packed[i * step + lane];
        }
}

/* Goes in the order of the dense array, as a packed vector is in one piece wherever it lies. */
static void convert(const Sweep *sweep, Range planes, int axis, Line line, bool packs)
{
    const int place = sweep->place[axis];
    const Range all = {0, sweep->packed.size[place]};
    const Range layers = place == sweep->packed.dim - 1 ? planes : all;
    const int64_t stride = place == 0 ? 0 : sweep->dense->stride[axis];
    line.count = range_length(layers);
    for (int64_t layer = layers.begin; layer < (axis > 0 ? layers.end : layers.begin + 1);
         layer++) {
        const Line part = {line.dense + layer * stride,
                           line.packed + layer * sweep->packed.stride[place],
                           place == 0 ? layer : line.index, line.count};
        if (axis > 0)
            convert(sweep, planes, axis - 1, part, packs);
        else if (sweep->lanes.length != sweep->dense->size[sweep->lanes.axis])
            convert_padded_line(sweep, part, packs);
        else if (packs)
            convert_even_line(sweep, part, true);
        else
            convert_even_line(sweep, part, false);
    }
}

/* The wavefront */

typedef struct {
    const Sweep *sweep;
    Member member;
    Fold to_centres, to_nodes;
    double *batch;                   /* room for the centres above the planes at hand */
    double *latest[MOST_PASS_STEPS]; /* for each step, those above the last plane that it updated */
} Front;

static double *first_centres(const Sweep *sweep, int member, int64_t step)
{
    return sweep->rooms + member * sweep->member_room + (step - 1) * (sweep->plane + STAGGER);
}

static Front front_of(const Sweep *sweep, Member member)
{
    Front front = {.sweep = sweep, .member = member};
    double *room = first_centres(sweep, member.index, sweep->pass_steps + 1);
    for (int step = 0; step < sweep->pass_steps; step++, room += sweep->plane + STAGGER)
        front.latest[step] = room;
    front.batch = room;
    room += sweep->batch_planes * (sweep->plane + STAGGER);
    front.to_centres = SIMD_NAME(fold_of)(&sweep->packed, false, room);
    front.to_nodes = SIMD_NAME(fold_of)(&sweep->packed, true, room);
    return front;
}

static double *plane_at(const Sweep *sweep, int64_t z)
{
    return sweep->values + z % sweep->planes * sweep->plane;
}

/* Updates planes that do not wrap around, given the centres below them, and keeps those above. */
static void update_planes(Front *front, int64_t step, double *below, int64_t z, int64_t count)
{
    const Sweep *sweep = front->sweep;
    const int64_t plane = sweep->plane;
    double *u = plane_at(sweep, z), *centres = front->batch, **latest = &front->latest[step - 1];
    SIMD_NAME(fold_planes)(&front->to_centres, centres, u, plane_at(sweep, z + 1), count);
    SIMD_NAME(fold_planes)(&front->to_nodes, u, below, centres, 1);
    if (count > 1)
        SIMD_NAME(fold_planes)(&front->to_nodes, u + plane, centres, centres + plane, count - 1);
    if (sweep->batch_planes > 1) {
        copy_values(*latest, centres + (count - 1) * plane, plane);
    } else {
        front->batch = *latest;
        *latest = centres;
    }
}

static void take_step(Front *front, int64_t step, Range reached)
{
    const Sweep *sweep = front->sweep;
    const Member member = front->member;
    const Range all = range_moved(team_share(member, sweep->planes), step);
    const Range planes = range_common(range_moved(reached, -step), all);
    for (int64_t z = planes.begin, count = 1; z < planes.end; z += count) {
        double *below = front->latest[step - 1];
        if (z == all.begin) {
            below = first_centres(sweep, member.index, step);
            SIMD_NAME(fold_planes)
            (&front->to_centres, below, plane_at(sweep, z - 1), plane_at(sweep, z), 1);
        }
        count = least(least(planes.end, all.end - 1) - z, sweep->planes - 1 - z % sweep->planes);
        count = greatest(count, 1);
        double *above = first_centres(sweep, (member.index + 1) % member.count, step);
        if (z == all.end - 1)
            SIMD_NAME(fold_planes)(&front->to_nodes, plane_at(sweep, z), below, above, 1);
        else
            update_planes(front, step, below, z, count);
    }
}

static void move_front(Front *front, int64_t steps, Range planes)
{
    const int64_t batch = front->sweep->batch_planes;
    for (int64_t z = planes.begin; z < planes.end; z += batch)
        for (int64_t step = 1; step <= steps; step++)
            take_step(front, step, (Range){z, least(z + batch, planes.end)});
    team_wait(front->member);
}

static void work(const void *context, Member member)
{
    const Sweep *sweep = context;
    const Range share = team_share(member, sweep->planes);
    const int last = sweep->dense->dim - 1;
    const Line first = {.dense = sweep->u, .packed = sweep->values};
    Front front = front_of(sweep, member);
    for (int64_t left = sweep->dense->steps; left > 0; left -= sweep->lanes.steps) {
        convert(sweep, share, last, first, true);
        team_wait(member);
        for (int64_t rest = least(left, sweep->lanes.steps); rest > 0; rest -= sweep->pass_steps) {
            const int64_t steps = least(rest, sweep->pass_steps);
            move_front(&front, steps, share);
            move_front(&front, steps, (Range){share.end, share.end + 2 * steps});
        }
        convert(sweep, share, last, first, false);
    }
}

/* The dense array is idle while the packed one steps, and most often holds the members' rooms. */
static int64_t rooms_in_scratch(const Sweep *sweep)
{
    const int64_t rooms = sweep->packed.threads * sweep->member_room;
    return rooms <= sweep->dense->stride[sweep->dense->dim] ? 0 : rooms;
}

static size_t scratch_size(const Advection *advection)
{
    const Sweep sweep = sweep_of(advection);
    return (size_t)(sweep.planes * sweep.plane + rooms_in_scratch(&sweep));
}

static void advance(const Advection *advection, double *u, double *scratch)
{
    Sweep sweep = sweep_of(advection);
    sweep.u = u;
    sweep.values = scratch;
    sweep.rooms = rooms_in_scratch(&sweep) > 0 ? scratch + sweep.planes * sweep.plane : u;
    team_run(sweep.packed.threads, work, &sweep);
}

extern const AdvectionKernel SIMD_NAME(lax_wendroff_nd);
const AdvectionKernel SIMD_NAME(lax_wendroff_nd) = {scratch_size, advance};
