#include "src/runtime/platform/cores.h"

#include <omp.h>
#include <sched.h>
#include <string.h>

#include "src/base/base.h"

static ftct_status no_topology(void)
{
    return ftct_fail(FTCT_RUNTIME_ERROR,
                     "hwloc cannot describe this machine; check the HWLOC_ variables");
}

static hwloc_obj_t core_at(hwloc_topology_t topology, int number)
{
    return hwloc_get_obj_by_depth(topology, hwloc_get_type_or_below_depth(topology, HWLOC_OBJ_CORE),
                                  (unsigned)number);
}

/* Under OMP_PROC_BIND the OpenMP library has narrowed this thread to the first of its places. */
static void add_openmp_places(hwloc_bitmap_t allowed)
{
    int processors[MOST_CORES];
    for (int place = 0; place < omp_get_num_places(); place++) {
        const int count = omp_get_place_num_procs(place);
        if (count <= MOST_CORES)
            omp_get_place_proc_ids(place, processors);
        for (int i = 0; count <= MOST_CORES && i < count; i++)
            (void)hwloc_bitmap_set(allowed, (unsigned)processors[i]);
    }
}

static ftct_status find_allowed(Cores *cores, bool *allowed)
{
    if (hwloc_topology_init(&cores->topology) != 0) {
        cores->topology = NULL;
        return no_topology();
    }
    cores->allowed = hwloc_bitmap_alloc();
    /* Ranks in different cpusets must number the cores alike, so each sees the whole host. */
    if (!cores->allowed ||
        hwloc_topology_set_flags(cores->topology, HWLOC_TOPOLOGY_FLAG_WHOLE_SYSTEM) != 0 ||
        hwloc_topology_load(cores->topology) != 0)
        return no_topology();
    if (hwloc_get_cpubind(cores->topology, cores->allowed, HWLOC_CPUBIND_THREAD) != 0)
        hwloc_bitmap_fill(cores->allowed);
    add_openmp_places(cores->allowed);
    (void)hwloc_bitmap_and(cores->allowed, cores->allowed,
                           hwloc_topology_get_allowed_cpuset(cores->topology));
    for (int number = 0; number < MOST_CORES && core_at(cores->topology, number); number++)
        allowed[number] =
            hwloc_bitmap_intersects(core_at(cores->topology, number)->cpuset, cores->allowed);
    return FTCT_OK;
}

ftct_status cores_share_out(int ranks, const bool *allowed, int *owners)
{
    /* A rank is due an equal part of every core that it may use. */
    double *due = NULL;
    FTCT_TRY(ALLOCATE(due, 2 * (size_t)ranks));
    double *left = due + ranks;
    for (int core = 0; core < MOST_CORES; core++) {
        int users = 0;
        for (int rank = 0; rank < ranks; rank++)
            users += allowed[rank * MOST_CORES + core];
        for (int rank = 0; rank < ranks; rank++)
            if (allowed[rank * MOST_CORES + core])
                left[rank] = due[rank] += 1.0 / users;
    }
    /* Whole cores first, so that a rank's lie together; then the rest, to who is owed most. */
    const double whole = 1 - 1e-9;
    for (int core = 0; core < MOST_CORES; core++) {
        int owner = -1;
        for (int rank = 0; rank < ranks && (owner < 0 || left[owner] < whole); rank++)
            if (allowed[rank * MOST_CORES + core] && due[rank] >= whole &&
                (owner < 0 || left[rank] > left[owner]))
                owner = rank;
        owners[core] = owner;
        if (owner >= 0)
            left[owner] -= 1;
    }
    free(due);
    return FTCT_OK;
}

/* Starts from the core that the system chose, so that separate runs do not all take the first. */
static void keep_only(Cores *cores, int owned, int kept)
{
    const int processor = sched_getcpu();
    int first = 0;
    for (int i = 0; processor >= 0 && i < owned; i++)
        if (hwloc_bitmap_isset(core_at(cores->topology, cores->numbers[i])->cpuset,
                               (unsigned)processor))
            first = MIN(i, owned - kept);
    memmove(cores->numbers, cores->numbers + first, (size_t)kept * sizeof *cores->numbers);
}

static void meet_request(Cores *cores, int owned, CoreRequest request)
{
    const int per_core = MAX(request.threads_per_core, 1);
    cores->reserved = MAX(MIN(request.reserved, owned - 1), 0);
    const int usable = owned - cores->reserved, room = MAX(usable * per_core, 1);
    cores->count =
        request.wanted > 0 ? MIN(request.wanted, request.may_share ? MOST_CORES : room) : room;
    cores->held = MIN((cores->count + per_core - 1) / per_core, usable);
    keep_only(cores, owned, cores->held + cores->reserved);
}

static ftct_status take_share(const HostRanks *host, bool *allowed, CoreRequest request,
                              Cores *cores)
{
    if (host->size > 1)
        FTCT_TRY(mpi_check(MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, allowed, MOST_CORES,
                                         MPI_C_BOOL, host->communicator)));
    int owners[MOST_CORES];
    FTCT_TRY(cores_share_out(host->size, allowed, owners));
    int owned = 0;
    for (int core = 0; core < MOST_CORES; core++)
        if (owners[core] == host->rank)
            cores->numbers[owned++] = core;
    meet_request(cores, owned, request);
    return FTCT_OK;
}

ftct_status cores_claim(const HostRanks *host, CoreRequest request, Cores *cores)
{
    *cores = (Cores){0};
    bool *allowed = NULL;
    ftct_status status = ALLOCATE(allowed, (size_t)host->size * MOST_CORES);
    if (status == FTCT_OK)
        status = find_allowed(cores, allowed + (size_t)host->rank * MOST_CORES);
    status = mpi_agree(host->communicator, status);
    if (status == FTCT_OK && allowed)
        status = take_share(host, allowed, request, cores);
    free(allowed);
    return status;
}

void cores_release(Cores *cores)
{
    hwloc_bitmap_free(cores->allowed);
    if (cores->topology)
        hwloc_topology_destroy(cores->topology);
    *cores = (Cores){0};
}

/* StarPU numbers only what the job may use. */
static hwloc_obj_t place_at(const Cores *cores, const Places *places, int index)
{
    const int depth = hwloc_get_type_or_below_depth(
        cores->topology, places->are_cores ? HWLOC_OBJ_CORE : HWLOC_OBJ_PU);
    int left = places->numbers[index % places->count];
    hwloc_obj_t place = NULL;
    while ((place = hwloc_get_next_obj_by_depth(cores->topology, depth, place)))
        if (hwloc_bitmap_intersects(place->cpuset,
                                    hwloc_topology_get_allowed_cpuset(cores->topology)) &&
            left-- == 0)
            break;
    return place;
}

ftct_status cores_check_places(const Cores *cores, const Places *places)
{
    for (int i = 0; i < places->count; i++)
        if (!place_at(cores, places, i))
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s names %s %d, which this job lacks; give the logical numbers that "
                             "`lstopo` shows",
                             places->variable, places->are_cores ? "core" : "processor",
                             places->numbers[i]);
    return FTCT_OK;
}

/* To all that is allowed, if the range of `numbers` is empty. */
static void bind_numbers(const Cores *cores, int first, int end)
{
    hwloc_bitmap_t set = hwloc_bitmap_alloc();
    if (!set)
        return;
    if (first == end)
        hwloc_bitmap_fill(set);
    for (int i = first; i < end; i++)
        (void)hwloc_bitmap_or(set, set, core_at(cores->topology, cores->numbers[i])->cpuset);
    (void)hwloc_bitmap_and(set, set, cores->allowed);
    (void)hwloc_set_cpubind(cores->topology, set, HWLOC_CPUBIND_THREAD);
    hwloc_bitmap_free(set);
}

void cores_bind(const Cores *cores, int first, int count)
{
    const int last = (first + count - 1) * cores->held / cores->count;
    bind_numbers(cores, first * cores->held / cores->count, MIN(last + 1, cores->held));
}

void cores_bind_reserved(const Cores *cores)
{
    bind_numbers(cores, cores->held, cores->held + cores->reserved);
}

void cores_bind_place(const Cores *cores, const Places *places, int index)
{
    const struct hwloc_obj *place = place_at(cores, places, index);
    if (place)
        (void)hwloc_set_cpubind(cores->topology, place->cpuset, HWLOC_CPUBIND_THREAD);
}
