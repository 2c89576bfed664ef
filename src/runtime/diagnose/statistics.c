#include "src/runtime/diagnose/statistics.h"

#include <sys/resource.h>

#include "src/base/base.h"

static double core_seconds(const Graph *graph)
{
    double seconds = 0;
    for (TaskKind kind = 0; kind < TASK_KIND_COUNT; kind++)
        seconds += graph_core_seconds(graph, kind);
    return seconds;
}

void statistics_start_clock(Statistics *statistics)
{
    if (statistics->started == 0)
        statistics->started = seconds_now();
}

void statistics_read_clock(Statistics *statistics, const Platform *platform)
{
    statistics->own_wall = seconds_now() - statistics->started;
    statistics->own_busy =
        MIN(core_seconds(platform->graph), platform->workers.cores * statistics->own_wall);
    statistics->own_path = MIN(graph_critical_path(platform->graph), statistics->own_wall);
}

Effort statistics_own_effort(const Statistics *statistics, const GridContext *grids)
{
    const Graph *graph = grids->platform->graph;
    double seconds[TASK_KIND_COUNT];
    for (TaskKind kind = 0; kind < TASK_KIND_COUNT; kind++)
        seconds[kind] = graph_core_seconds(graph, kind);
    return (Effort){.updates = work_counts_total(&grids->counts, COUNT_UPDATES),
                    .solve = seconds[TASK_BLOCK] + seconds[TASK_HALO] -
                             work_counts_total(&grids->counts, COUNT_COPY_SECONDS_IN_BLOCKS),
                    .combine = seconds[TASK_HIERARCHISE] + seconds[TASK_ACCUMULATE] +
                               seconds[TASK_REDUCE] + seconds[TASK_COMPRESS] + seconds[TASK_SAMPLE],
                    .wall = statistics->started > 0 ? seconds_now() - statistics->started : 0};
}

ftct_status statistics_gather(Statistics *statistics, const GridContext *grids)
{
    Platform *platform = grids->platform;
    Communicator *comm = &platform->comm;
    const Effort own = statistics_own_effort(statistics, grids), earlier = statistics->earlier;
    double *totals = statistics->totals;
    totals[TOTAL_UPDATES] = own.updates + earlier.updates;
    totals[TOTAL_SOLVE] = own.solve + earlier.solve;
    totals[TOTAL_COMBINE] = own.combine + earlier.combine;
    totals[TOTAL_COPY] = work_counts_total(&grids->counts, COUNT_COPY_SECONDS);
    totals[TOTAL_BYTES_COPIED] = work_counts_total(&grids->counts, COUNT_BYTES_COPIED);
    totals[TOTAL_GRIDS_BORROWED] = (double)grids->grids_borrowed;
    totals[TOTAL_BUSY] = statistics->own_busy;
    totals[TOTAL_IDLE] = platform->workers.cores * statistics->own_wall - statistics->own_busy;
    totals[TOTAL_BYTES_SENT] = (double)atomic_load(&comm->sent[CHANNEL_BUNDLE].bytes);
    totals[TOTAL_MESSAGES] = (double)atomic_load(&comm->sent[CHANNEL_BUNDLE].messages);
    totals[TOTAL_HALO_BYTES] = (double)atomic_load(&comm->sent[CHANNEL_HALO].bytes);
    totals[TOTAL_WORKERS] = platform->workers.cpu_count;
    totals[TOTAL_CORES] = platform->workers.cores;
    FTCT_TRY(comm_allreduce(comm, FTCT_OK, ALLREDUCE_SUM, totals, TOTAL_COUNT));

    struct rusage usage = {0};
    (void)getrusage(RUSAGE_SELF, &usage); /* cannot fail with these arguments */
    statistics->peaks[PEAK_WALL] = statistics->own_wall + earlier.wall;
    statistics->peaks[PEAK_PATH] = statistics->own_path;
    statistics->peaks[PEAK_MEMORY] = 1024 * (double)usage.ru_maxrss;
    return comm_allreduce(comm, FTCT_OK, ALLREDUCE_MAX, statistics->peaks, PEAK_COUNT);
}
