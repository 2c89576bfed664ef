/* The 3D Lax-Wendroff step, blocked in time so that a tile stays in L2 from one step to the next.
 *
 * One pass through the planes takes several steps, as a wavefront in which step t lags t planes
 * behind. In a share of the planes from a to b, step t updates those from a + t to b + t. It keeps
 * the centres below its first plane, since the share before it, which is itself in a team of one,
 * ends there after that plane has moved on. So no point is computed twice.
 *
 * Where a few planes would overflow L2, a second wavefront of the same kind runs across them, in
 * which step t lags t groups of rows behind.
 *
 * Planes are packed as the first pass reaches them, and unpacked as the last one leaves them. */
#include "codelets/kernels/lax_wendroff_3d.h"
#include "codelets/kernels/lax_wendroff_tile.h"

/* A load waits for a recent store whose address is the same modulo a page. So the buffers start
 * well away from the planes, in that sense. */
enum { PAGE = 512, STAGGER = 384 };

/* A member's buffers, as offsets from its part of the scratch array. */
typedef struct {
    int64_t strips[2];
    int64_t spare;        /* for packing in place */
    int64_t edges, heads; /* of a ring that is open; the next ring's lie `ring_size` further on */
    int64_t ring_size;
    int64_t planes; /* for each step of a pass, its first plane of centres and its latest */
    int64_t total;
} Layout;

typedef struct {
    const Blocking *blocking;
    Mesh mesh;
    Layout layout;
    double *dense, *buffers;
} Job;

typedef struct {
    int64_t steps;
    bool first, last;
} Pass;

static int64_t take(int64_t *total, int64_t size)
{
    const int64_t start = *total;
    *total += (size + PAGE - 1) / PAGE * PAGE;
    return start;
}

/* Packing in place goes strip by strip, unless a strip is scattered over the dense plane. */
static int64_t groups_packed_at_once(const Blocking *blocking)
{
    return blocking->packing.stride[0] == 1 ? blocking->strip_groups : blocking->packing.groups;
}

static bool tiles_rows(const Blocking *blocking)
{
    return blocking->tile_groups < blocking->packing.groups;
}

static Job job_of(const Blocking *blocking)
{
    const Packing *packing = &blocking->packing;
    const int64_t group_size = packing->columns * COLUMN;
    Job job = {blocking, .mesh = {.planes = packing->planes,
                                  .groups = packing->groups,
                                  .strip_groups = blocking->strip_groups,
                                  .group_size = group_size,
                                  .plane_size = packing->plane_size}};
    Layout *layout = &job.layout;
    layout->strips[0] = take(&layout->total, blocking->strip_groups * group_size);
    layout->strips[1] = take(&layout->total, blocking->strip_groups * group_size);
    layout->spare = take(&layout->total, groups_packed_at_once(blocking) * group_size);
    layout->edges = take(&layout->total, (blocking->tile_planes / ROWS + 1) * group_size);
    layout->heads = take(&layout->total, blocking->tile_planes * group_size);
    layout->ring_size = layout->total - layout->edges;
    if (tiles_rows(blocking))
        layout->total += (blocking->pass_steps - 1) * layout->ring_size;
    layout->planes = take(&layout->total, 2 * blocking->pass_steps * packing->plane_size);
    return job;
}

static double *buffers_of(const Job *job, int member)
{
    return job->buffers + member * job->layout.total;
}

/* The step's latest plane of centres follows this one. */
static double *first_centres(const Job *job, int member, int64_t step)
{
    return buffers_of(job, member) + job->layout.planes + 2 * (step - 1) * job->mesh.plane_size;
}

static void convert_span(const Job *job, double *spare, Range planes, Span span, bool packs)
{
    const Mesh *mesh = &job->mesh;
    Packing part = job->blocking->packing;
    part.groups = span.size / mesh->group_size;
    for (int64_t z = planes.begin; z < planes.end; z += part.planes) {
        double *packed = mesh_plane(mesh, z) + span.at;
        if (job->blocking->in_place) {
            part.planes = 1;
            copy_values(spare, packed, span.size); /* in order, as memory likes to be read */
            if (packs)
                SIMD_NAME(pack)(&part, spare, packed);
            else
                SIMD_NAME(unpack)(&part, packed, spare);
        } else {
            const int64_t plane = z % mesh->planes, row = span.at / mesh->group_size * ROWS;
            part.planes = least(planes.end - z, mesh->planes - plane);
            (packs ? SIMD_NAME(pack) : SIMD_NAME(unpack))(
                &part, job->dense + plane * part.stride[2] + row * part.stride[1], packed);
        }
    }
}

static void convert(const Job *job, Member member, Range planes, Range groups, bool packs)
{
    const Blocking *blocking = job->blocking;
    double *spare = buffers_of(job, member.index) + job->layout.spare;
    const int64_t most = blocking->in_place ? groups_packed_at_once(blocking) : job->mesh.groups;
    if (!tiles_rows(blocking))
        groups = (Range){0, job->mesh.groups};
    while (groups.begin < groups.end)
        convert_span(job, spare, planes, take_span(&job->mesh, &groups, most), packs);
}

/* The part of `all` that a step reaches, when it is `lag` behind the front. */
static Range behind(Range front, int64_t lag, Range all)
{
    return (Range){greatest(front.begin - lag, all.begin), least(front.end - lag, all.end)};
}

static bool is_empty(Range range)
{
    return range.begin >= range.end;
}

static Tile tile_for(const Job *job, Member member, int64_t step, Range planes, Range groups)
{
    const Layout *layout = &job->layout;
    const Range share = team_share(member, job->mesh.planes);
    Range all = {share.begin + step, share.end + step};
    const bool meets_next = !job->blocking->open || all.end < job->mesh.planes - step;
    if (!meets_next)
        all.end = job->mesh.planes - step;

    const int64_t lag = tiles_rows(job->blocking) ? step : 1;
    double *buffers = buffers_of(job, member.index),
           *first = first_centres(job, member.index, step);
    Tile tile = {.planes = behind(planes, step, all),
                 .ring = {lag, lag + job->mesh.groups},
                 .latest = first + job->mesh.plane_size,
                 .strips = {buffers + layout->strips[0], buffers + layout->strips[1]},
                 .edges = buffers + layout->edges + (lag - 1) * layout->ring_size,
                 .heads = buffers + layout->heads + (lag - 1) * layout->ring_size};
    tile.groups = behind(groups, lag, tile.ring);
    tile.finds_bottom = tile.planes.begin == all.begin;
    tile.bottom = tile.finds_bottom ? first : tile.latest;
    if (meets_next && tile.planes.end == all.end)
        tile.top = first_centres(job, (member.index + 1) % member.count, step);
    return tile;
}

static void wish_for_groups(Wishes *wishes, const Mesh *mesh, const double *plane, Range groups)
{
    while (!is_empty(groups)) {
        const Span span = take_span(mesh, &groups, mesh->groups);
        wish_for(wishes, plane + span.at, span.size);
    }
}

/* What a tile needs beyond the one that was a step before it, in the order of its use. */
static void wish_for_tile(Wishes *wishes, const Job *job, const Tile *tile)
{
    const Mesh *mesh = &job->mesh;
    const Range lowest = {tile->groups.begin, tile->groups.begin + 1};
    if (tiles_rows(job->blocking))
        for (int64_t z = tile->planes.begin + 1; z < tile->planes.end; z++)
            wish_for_groups(wishes, mesh, mesh_plane(mesh, z), lowest);
    wish_for_groups(wishes, mesh, tile->bottom, tile->groups);
    wish_for_groups(wishes, mesh, mesh_plane(mesh, tile->planes.begin), tile->groups);
}

static bool has_work(const Tile *tile)
{
    return !is_empty(tile->planes) && !is_empty(tile->groups);
}

/* Moves the wavefront over some groups of some planes. */
static void move_front(const Job *job, Member member, Pass pass, Range planes, Range groups)
{
    if (pass.first && planes.begin < team_share(member, job->mesh.planes).end)
        convert(job, member, planes, behind(groups, 0, (Range){0, job->mesh.groups}), true);
    Tile tile = tile_for(job, member, 1, planes, groups);
    for (int64_t step = 1; step <= pass.steps; step++) {
        const Tile next =
            step < pass.steps ? tile_for(job, member, step + 1, planes, groups) : (Tile){0};
        if (has_work(&tile)) {
            Wishes wishes = {0};
            if (has_work(&next))
                wish_for_tile(&wishes, job, &next);
            tile.wishes = &wishes;
            SIMD_NAME(step_tile)(&job->mesh, &tile);
            if (pass.last && step == pass.steps)
                convert(job, member, tile.planes, tile.groups, false);
        }
        tile = next;
    }
}

static void sweep(const Job *job, Member member, Pass pass, Range planes)
{
    const Blocking *blocking = job->blocking;
    const int64_t height = blocking->tile_planes, end = job->mesh.groups + 2 * pass.steps;
    const int64_t width = tiles_rows(blocking) ? blocking->tile_groups : end;
    for (int64_t z = planes.begin; z < planes.end; z += height)
        for (int64_t group = 0; group < end; group += width)
            move_front(job, member, pass, (Range){z, least(z + height, planes.end)},
                       (Range){group, group + width});
    team_wait(member);
}

static void work(const void *untyped, Member member)
{
    const Job *job = untyped;
    const Range share = team_share(member, job->mesh.planes);
    int64_t left = job->blocking->advection.steps;
    const int64_t passes = (left + job->blocking->pass_steps - 1) / job->blocking->pass_steps;
    for (int64_t done = 0; done < passes; done++) {
        const Pass pass = {left / (passes - done), done == 0, done == passes - 1};
        sweep(job, member, pass, share);
        sweep(job, member, pass, (Range){share.end, share.end + 2 * pass.steps});
        left -= pass.steps;
    }
}

size_t SIMD_NAME(wavefront_scratch)(const Blocking *blocking)
{
    const Advection *advection = &blocking->advection;
    return (size_t)((blocking->in_place ? 0 : advection->stride[3]) + PAGE +
                    advection->threads * job_of(blocking).layout.total);
}

void SIMD_NAME(wavefront_advance)(const Blocking *blocking, double *u, double *scratch)
{
    const Advection *advection = &blocking->advection;
    Job job = job_of(blocking);
    Mesh *mesh = &job.mesh;
    mesh->to_centres = weights_of(stage_to_centres(advection, FAR_IS_LOWER));
    mesh->to_nodes = weights_of(stage_to_nodes(advection));
    mesh->to_nodes.scale *= mesh->to_centres.scale; /* the centres are stored without theirs */

    job.dense = u;
    mesh->values = blocking->in_place ? u : scratch;
    job.buffers = blocking->in_place ? scratch : scratch + advection->stride[3];
    job.buffers +=
        (((uintptr_t)mesh->values - (uintptr_t)job.buffers) / sizeof *u + STAGGER) % PAGE;
    team_run(advection->threads, work, &job);
}
