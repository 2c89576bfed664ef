/* The ranks of a launch's earlier jobs. They are dealt out to this job's, so that each looks at the
 * files of only a few. */
#ifndef FTCT_EARLIER_RANKS_H
#define FTCT_EARLIER_RANKS_H

#include "src/runtime/platform/platform.h"

typedef struct {
    int job, rank;
} JobRank;

/* How the names of its files end. */
typedef struct {
    char text[24];
} JobRankName;
JobRankName job_rank_name(JobRank rank);

JobRank job_rank_of(const Platform *platform);

/* This rank's share. Some of them may never have existed. */
int earlier_rank_count(const Platform *platform);
JobRank earlier_rank(const Platform *platform, int index);

#endif
