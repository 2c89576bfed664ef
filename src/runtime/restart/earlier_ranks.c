#include "src/runtime/restart/earlier_ranks.h"

#include <stdio.h>

JobRankName job_rank_name(JobRank rank)
{
    JobRankName name;
    (void)snprintf(name.text, sizeof name.text, "%d-%d", rank.job, rank.rank);
    return name;
}

JobRank job_rank_of(const Platform *platform)
{
    return (JobRank){platform->launch.earlier_jobs, platform->comm.rank};
}

/* No job had more ranks than this one and all that were lost. */
static int share_of_a_job(const Platform *platform)
{
    const Communicator *comm = &platform->comm;
    return 1 + (comm->size + platform->launch.ranks_lost - 1 - comm->rank) / comm->size;
}

int earlier_rank_count(const Platform *platform)
{
    return platform->launch.earlier_jobs * share_of_a_job(platform);
}

JobRank earlier_rank(const Platform *platform, int index)
{
    const int share = share_of_a_job(platform);
    return (JobRank){index / share, platform->comm.rank + index % share * platform->comm.size};
}
