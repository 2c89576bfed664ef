/* The 3D Lax-Wendroff step, blocked in time so that a patch stays in L2 from one step to the next.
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
#include "codelets/kernels/lax_wendroff_patch.h"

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
} Offsets;

typedef struct {
    const Blocking *blocking;
    Mesh mesh;
    Offsets offsets;
    double *dense, *buffers;
} Wavefront;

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

static bool splits_rows(const Blocking *blocking)
{
    return blocking->patch_groups < blocking->packing.groups;
}

static Wavefront wavefront_of(const Blocking *blocking)
{
    const Packing *packing = &blocking->packing;
    const int64_t group_size = packing->columns * COLUMN;
    Wavefront wave = {blocking, .mesh = {.planes = packing->planes,
                                         .groups = packing->groups,
                                         .strip_groups = blocking->strip_groups,
                                         .group_size = group_size,
                                         .plane_size = packing->plane_size}};
    Offsets *offsets = &wave.offsets;
    offsets->strips[0] = take(&offsets->total, blocking->strip_groups * group_size);
    offsets->strips[1] = take(&offsets->total, blocking->strip_groups * group_size);
    offsets->spare = take(&offsets->total, groups_packed_at_once(blocking) * group_size);
    offsets->edges = take(&offsets->total, (blocking->patch_planes / ROWS + 1) * group_size);
    offsets->heads = take(&offsets->total, blocking->patch_planes * group_size);
    offsets->ring_size = offsets->total - offsets->edges;
    if (splits_rows(blocking))
        offsets->total += (blocking->pass_steps - 1) * offsets->ring_size;
    offsets->planes = take(&offsets->total, 2 * blocking->pass_steps * packing->plane_size);
    return wave;
}

static double *buffers_of(const Wavefront *wave, int member)
{
    return wave->buffers + member * wave->offsets.total;
}

/* The step's latest plane of centres follows this one. */
static double *first_centres(const Wavefront *wave, int member, int64_t step)
{
    return buffers_of(wave, member) + wave->offsets.planes + 2 * (step - 1) * wave->mesh.plane_size;
}

static void convert_span(const Wavefront *wave, double *spare, Range planes, Span span, bool packs)
{
    const Mesh *mesh = &wave->mesh;
    Packing part = wave->blocking->packing;
    part.groups = span.size / mesh->group_size;
    for (int64_t z = planes.begin; z < planes.end; z += part.planes) {
        double *packed = mesh_plane(mesh, z) + span.at;
        if (wave->blocking->in_place) {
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
                &part, wave->dense + plane * part.stride[2] + row * part.stride[1], packed);
        }
    }
}

static void convert(const Wavefront *wave, Member member, Range planes, Range groups, bool packs)
{
    const Blocking *blocking = wave->blocking;
    double *spare = buffers_of(wave, member.index) + wave->offsets.spare;
    const int64_t most = blocking->in_place ? groups_packed_at_once(blocking) : wave->mesh.groups;
    if (!splits_rows(blocking))
        groups = (Range){0, wave->mesh.groups};
    while (groups.begin < groups.end)
        convert_span(wave, spare, planes, take_span(&wave->mesh, &groups, most), packs);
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

static Patch patch_for(const Wavefront *wave, Member member, int64_t step, Range planes,
                       Range groups)
{
    const Offsets *offsets = &wave->offsets;
    const Range share = team_share(member, wave->mesh.planes);
    Range all = {share.begin + step, share.end + step};
    const bool meets_next = !wave->blocking->open || all.end < wave->mesh.planes - step;
    if (!meets_next)
        all.end = wave->mesh.planes - step;

    const int64_t lag = splits_rows(wave->blocking) ? step : 1;
    double *buffers = buffers_of(wave, member.index),
           *first = first_centres(wave, member.index, step);
    Patch patch = {.planes = behind(planes, step, all),
                   .ring = {lag, lag + wave->mesh.groups},
                   .latest = first + wave->mesh.plane_size,
                   .strips = {buffers + offsets->strips[0], buffers + offsets->strips[1]},
                   .edges = buffers + offsets->edges + (lag - 1) * offsets->ring_size,
                   .heads = buffers + offsets->heads + (lag - 1) * offsets->ring_size};
    patch.groups = behind(groups, lag, patch.ring);
    patch.finds_bottom = patch.planes.begin == all.begin;
    patch.bottom = patch.finds_bottom ? first : patch.latest;
    if (meets_next && patch.planes.end == all.end)
        patch.top = first_centres(wave, (member.index + 1) % member.count, step);
    return patch;
}

static void wish_for_groups(Wishes *wishes, const Mesh *mesh, const double *plane, Range groups)
{
    while (!is_empty(groups)) {
        const Span span = take_span(mesh, &groups, mesh->groups);
        wish_for(wishes, plane + span.at, span.size);
    }
}

/* What a patch needs beyond the one that was a step before it, in the order of its use. */
static void wish_for_patch(Wishes *wishes, const Wavefront *wave, const Patch *patch)
{
    const Mesh *mesh = &wave->mesh;
    const Range lowest = {patch->groups.begin, patch->groups.begin + 1};
    if (splits_rows(wave->blocking))
        for (int64_t z = patch->planes.begin + 1; z < patch->planes.end; z++)
            wish_for_groups(wishes, mesh, mesh_plane(mesh, z), lowest);
    wish_for_groups(wishes, mesh, patch->bottom, patch->groups);
    wish_for_groups(wishes, mesh, mesh_plane(mesh, patch->planes.begin), patch->groups);
}

static bool has_work(const Patch *patch)
{
    return !is_empty(patch->planes) && !is_empty(patch->groups);
}

/* Moves the wavefront over some groups of some planes. */
static void move_front(const Wavefront *wave, Member member, Pass pass, Range planes, Range groups)
{
    if (pass.first && planes.begin < team_share(member, wave->mesh.planes).end)
        convert(wave, member, planes, behind(groups, 0, (Range){0, wave->mesh.groups}), true);
    Patch patch = patch_for(wave, member, 1, planes, groups);
    for (int64_t step = 1; step <= pass.steps; step++) {
        const Patch next =
            step < pass.steps ? patch_for(wave, member, step + 1, planes, groups) : (Patch){0};
        if (has_work(&patch)) {
            Wishes wishes = {0};
            if (has_work(&next))
                wish_for_patch(&wishes, wave, &next);
            patch.wishes = &wishes;
            SIMD_NAME(step_patch)(&wave->mesh, &patch);
            if (pass.last && step == pass.steps)
                convert(wave, member, patch.planes, patch.groups, false);
        }
        patch = next;
    }
}

static void sweep(const Wavefront *wave, Member member, Pass pass, Range planes)
{
    const Blocking *blocking = wave->blocking;
    const int64_t height = blocking->patch_planes, end = wave->mesh.groups + 2 * pass.steps;
    const int64_t width = splits_rows(blocking) ? blocking->patch_groups : end;
    for (int64_t z = planes.begin; z < planes.end; z += height)
        for (int64_t group = 0; group < end; group += width)
            move_front(wave, member, pass, (Range){z, least(z + height, planes.end)},
                       (Range){group, group + width});
    team_wait(member);
}

static void work(const void *context, Member member)
{
    const Wavefront *wave = context;
    const Range share = team_share(member, wave->mesh.planes);
    int64_t left = wave->blocking->advection.steps;
    const int64_t passes = (left + wave->blocking->pass_steps - 1) / wave->blocking->pass_steps;
    for (int64_t done = 0; done < passes; done++) {
        const Pass pass = {left / (passes - done), done == 0, done == passes - 1};
        sweep(wave, member, pass, share);
        sweep(wave, member, pass, (Range){share.end, share.end + 2 * pass.steps});
        left -= pass.steps;
    }
}

size_t SIMD_NAME(wavefront_scratch)(const Blocking *blocking)
{
    const Advection *advection = &blocking->advection;
    return (size_t)((blocking->in_place ? 0 : advection->stride[3]) + PAGE +
                    advection->threads * wavefront_of(blocking).offsets.total);
}

void SIMD_NAME(wavefront_advance)(const Blocking *blocking, double *u, double *scratch)
{
    const Advection *advection = &blocking->advection;
    Wavefront wave = wavefront_of(blocking);
    Mesh *mesh = &wave.mesh;
    mesh->to_centres = weights_of(stage_to_centres(advection, FAR_IS_LOWER));
    mesh->to_nodes = weights_of(stage_to_nodes(advection, FAR_IS_LOWER));
    mesh->to_nodes.scale *= mesh->to_centres.scale; /* the centres are stored without theirs */

    wave.dense = u;
    mesh->values = blocking->in_place ? u : scratch;
    wave.buffers = blocking->in_place ? scratch : scratch + advection->stride[3];
    wave.buffers +=
        (((uintptr_t)mesh->values - (uintptr_t)wave.buffers) / sizeof *u + STAGGER) % PAGE;
    team_run(advection->threads, work, &wave);
}
