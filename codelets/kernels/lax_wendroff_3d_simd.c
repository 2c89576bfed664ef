/* The 3D Lax-Wendroff step, blocked for each cache.
 *
 * L1: a step goes through a chunk of planes one strip of rows at a time, so that the centres never
 * leave two small buffers.
 *
 * L2: one pass through the planes takes several steps, as a wavefront in which step t lags t planes
 * behind. In a share of the planes from a to b, step t updates those from a + t to b + t. It keeps
 * the centres below its first plane, since the share before it, which is itself in a team of one,
 * ends there after that plane has moved on. So no point is computed twice.
 *
 * Planes are packed as the first pass reaches them, and unpacked as the last one leaves them. */
#include "codelets/kernels/lax_wendroff_3d.h"
#include "codelets/kernels/lax_wendroff_strip.h"
#include "codelets/kernels/team.h"

/* A load waits for a recent store whose address is the same modulo a page. So the buffers start
 * well away from the planes, in that sense. */
enum { PAGE = 512, STAGGER = 384 };

/* A member's buffers, as offsets from its part of the scratch array. */
typedef struct {
    int64_t strips[2]; /* of centres, for even and odd planes */
    int64_t edges;     /* for each plane of a chunk, the row of centres before the strip at hand */
    int64_t heads;     /* for each plane of a chunk, its first group of centres */
    int64_t spare;     /* for packing in place */
    int64_t planes;    /* for each step of a pass, its first plane of centres and its latest */
    int64_t total;
} Layout;

typedef struct {
    const Blocking *blocking;
    int64_t group_size, strip_size, plane_size;
    Layout layout;
    Weights to_centres, to_nodes;
    double *dense, *packed, *buffers;
} Job;

/* One step on some planes, with the centres below them and, if they are known, those above. */
typedef struct {
    const Job *job;
    double *buffers;
    Range planes;
    const double *bottom, *top;
    double *latest; /* receives the centres above, if they are not known */
} Chunk;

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

static Job job_of(const Blocking *blocking)
{
    Job job = {.blocking = blocking, .group_size = blocking->packing.columns * COLUMN};
    job.strip_size = blocking->strip_groups * job.group_size;
    job.plane_size = blocking->packing.groups * job.group_size;

    Layout *layout = &job.layout;
    layout->strips[0] = take(&layout->total, job.strip_size);
    layout->strips[1] = take(&layout->total, job.strip_size);
    layout->edges = take(&layout->total, (blocking->chunk_planes / ROWS + 1) * job.group_size);
    layout->heads = take(&layout->total, blocking->chunk_planes * job.group_size);
    layout->spare = take(&layout->total, groups_packed_at_once(blocking) * job.group_size);
    layout->planes = take(&layout->total, 2 * blocking->pass_steps * job.plane_size);
    return job;
}

static int64_t wrapped(const Job *job, int64_t z)
{
    return z < job->blocking->packing.planes ? z : z - job->blocking->packing.planes;
}

static double *plane_at(const Job *job, int64_t z)
{
    return job->packed + wrapped(job, z) * job->plane_size;
}

/* The centres above plane z, for `size` values from `at`. */
static __attribute__((noinline)) void find_centres(const Job *job, double *centres, int64_t z,
                                                   int64_t at, int64_t size)
{
    const double *low = plane_at(job, z), *high = plane_at(job, z + 1);
    const int64_t next = at + size < job->plane_size ? at + size : 0;
    fold_strip(job->to_centres, (Strip){low + at, low + next}, (Strip){high + at, high + next},
               centres, size, job->group_size, false);
}

static __attribute__((noinline)) void
update_nodes(const Job *job, double *nodes, const Strip *below, const Strip *above, int64_t size)
{
    fold_strip(job->to_nodes, *below, *above, nodes, size, job->group_size, true);
}

static bool in_strips(const Job *job)
{
    return job->strip_size < job->plane_size;
}

/* The edge rows of ROWS planes are interleaved as the rows of a group are. */
static double *edge_above(const Chunk *chunk, int64_t z)
{
    const int64_t slot = z + 1 - chunk->planes.begin;
    return chunk->buffers + chunk->job->layout.edges + slot / ROWS * chunk->job->group_size +
           slot % ROWS * SIMD_LANES;
}

static void keep_edge(const Chunk *chunk, int64_t z, const double *end)
{
    const int64_t group_size = chunk->job->group_size;
    const double *row = last_row(end, group_size);
    double *edge = edge_above(chunk, z);
    for (int64_t at = 0; at < group_size; at += COLUMN)
        vector_store(edge + at, vector_load(row + at));
}

static double *head_above(const Chunk *chunk, int64_t z)
{
    return chunk->buffers + chunk->job->layout.heads +
           (z - chunk->planes.begin) * chunk->job->group_size;
}

/* The whole plane of centres above plane z, if it is known already. */
static const double *known_above(const Chunk *chunk, int64_t z)
{
    if (z < chunk->planes.begin)
        return chunk->bottom;
    return z == chunk->planes.end - 1 ? chunk->top : NULL;
}

static inline Strip centres_above(const Chunk *chunk, int64_t z, int64_t at, int64_t size)
{
    const Job *job = chunk->job;
    const double *groups = known_above(chunk, z);
    if (groups) {
        groups += at;
    } else if (at == 0 && in_strips(job)) {
        groups = head_above(chunk, z);
    } else {
        double *buffer = chunk->buffers + job->layout.strips[z & 1];
        find_centres(job, buffer, z, at, size);
        groups = buffer;
    }
    return (Strip){groups, in_strips(job) ? edge_above(chunk, z)
                                          : last_row(groups + size, job->group_size)};
}

static void step_strip(const Chunk *chunk, int64_t at, int64_t size)
{
    const Job *job = chunk->job;
    Strip below = centres_above(chunk, chunk->planes.begin - 1, at, size);
    for (int64_t z = chunk->planes.begin; z < chunk->planes.end; z++) {
        const Strip above = centres_above(chunk, z, at, size);
        update_nodes(job, plane_at(job, z) + at, &below, &above, size);
        if (at > 0)
            keep_edge(chunk, z - 1, below.groups + size);
        below = above;
    }
    if (at > 0)
        keep_edge(chunk, chunk->planes.end - 1, below.groups + size);
    if (!chunk->top)
        copy_values(chunk->latest + at, below.groups, size);
}

/* The rows wrap around as the planes do: the first group's centres are found first, and its nodes
 * are updated last. */
static void step_chunk(const Chunk *chunk)
{
    const Job *job = chunk->job;
    if (!in_strips(job)) {
        step_strip(chunk, 0, job->plane_size);
        return;
    }
    for (int64_t z = chunk->planes.begin - 1; z < chunk->planes.end; z++) {
        const double *known = known_above(chunk, z);
        if (!known)
            find_centres(job, head_above(chunk, z), z, 0, job->group_size);
        keep_edge(chunk, z, (known ? known : head_above(chunk, z)) + job->group_size);
    }
    for (int64_t at = job->group_size; at < job->plane_size; at += job->strip_size)
        step_strip(chunk, at, least(job->strip_size, job->plane_size - at));
    step_strip(chunk, 0, job->group_size);
}

static void convert_in_place(const Job *job, double *spare, double *plane, bool packs)
{
    Packing part = job->blocking->packing;
    part.planes = 1;
    const int64_t most = groups_packed_at_once(job->blocking) * job->group_size;
    for (int64_t at = 0; at < job->plane_size; at += most) {
        const int64_t size = least(most, job->plane_size - at);
        part.groups = size / job->group_size;
        if (packs)
            SIMD_NAME(pack)(&part, plane + at, spare);
        else
            SIMD_NAME(unpack)(&part, spare, plane + at);
        copy_values(plane + at, spare, size);
    }
}

static void convert(const Job *job, double *buffers, Range planes, bool packs)
{
    Packing part = job->blocking->packing;
    for (int64_t z = planes.begin; z < planes.end; z += part.planes) {
        if (job->blocking->in_place) {
            part.planes = 1;
            convert_in_place(job, buffers + job->layout.spare, plane_at(job, z), packs);
        } else {
            part.planes = least(planes.end - z, job->blocking->packing.planes - wrapped(job, z));
            (packs ? SIMD_NAME(pack) : SIMD_NAME(unpack))(
                &part, job->dense + wrapped(job, z) * part.stride[2], plane_at(job, z));
        }
    }
}

typedef struct {
    int64_t steps;
    bool first, last;
} Pass;

static double *buffers_of(const Job *job, int member)
{
    return job->buffers + member * job->layout.total;
}

/* The step's latest plane of centres follows this one. */
static double *first_centres(const Job *job, int member, int64_t step)
{
    return buffers_of(job, member) + job->layout.planes + 2 * (step - 1) * job->plane_size;
}

/* Moves the wavefront over a chunk. */
static void move_front(const Job *job, Member member, Pass pass, Range front)
{
    const Range share = team_share(member, job->blocking->packing.planes);
    Chunk chunk = {.job = job, .buffers = buffers_of(job, member.index)};
    if (pass.first && front.begin < share.end)
        convert(job, chunk.buffers, front, true);
    for (int64_t t = 1; t <= pass.steps; t++) {
        const Range all = {share.begin + t, share.end + t};
        double *first = first_centres(job, member.index, t);
        if (front.begin - t < all.begin && all.begin <= front.end - t)
            find_centres(job, first, all.begin - 1, 0, job->plane_size);

        chunk.planes = (Range){greatest(front.begin - t, all.begin), least(front.end - t, all.end)};
        chunk.latest = first + job->plane_size;
        chunk.bottom = chunk.planes.begin == all.begin ? first : chunk.latest;
        chunk.top = chunk.planes.end == all.end
                        ? first_centres(job, (member.index + 1) % member.count, t)
                        : NULL;
        if (chunk.planes.begin < chunk.planes.end)
            step_chunk(&chunk);
    }
    if (pass.last)
        convert(job, chunk.buffers, chunk.planes, false);
}

static void sweep(const Job *job, Member member, Pass pass, Range planes)
{
    const int64_t chunk = job->blocking->chunk_planes;
    for (int64_t z = planes.begin; z < planes.end; z += chunk)
        move_front(job, member, pass, (Range){z, least(z + chunk, planes.end)});
    team_wait(member);
}

static void work(const void *untyped, Member member)
{
    const Job *job = untyped;
    const Range share = team_share(member, job->blocking->packing.planes);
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
    job.to_centres = weights_of(stage_to_centres(advection, FAR_IS_LOWER));
    job.to_nodes = weights_of(stage_to_nodes(advection));
    job.to_nodes.scale *= job.to_centres.scale; /* the centres are stored without theirs */

    job.dense = u;
    job.packed = blocking->in_place ? u : scratch;
    job.buffers = blocking->in_place ? scratch : scratch + advection->stride[3];
    job.buffers += (((uintptr_t)job.packed - (uintptr_t)job.buffers) / sizeof *u + STAGGER) % PAGE;
    team_run(advection->threads, work, &job);
}
