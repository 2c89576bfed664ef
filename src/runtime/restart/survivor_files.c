#include "src/runtime/restart/survivor_files.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"
#include "src/launch/link.h"
#include "src/launch/marker_file.h"

static const char list_prefix[] = "held-";

typedef struct {
    RankName name; /* by which the launch knows the rank */
    int64_t round;
    bool held[];
} List;

ftct_status survivor_grids_path(const char *scratch, int64_t round, JobRank rank, char **path)
{
    return format_text(path, "%s/grids-%" PRId64 "-%s.h5", scratch, round,
                       job_rank_name(rank).text);
}

void survivor_list_write(const Platform *platform, const char *scratch, int64_t round,
                         const bool *held, size_t count)
{
    List *list = allocate_zeroed(1, sizeof *list + count);
    if (!list)
        return;
    (void)snprintf(list->name.text, sizeof list->name.text, "%s", platform->launch.rank_name);
    list->round = round;
    if (count > 0)
        memcpy(list->held, held, count);
    marker_file_write(scratch, list_prefix, job_rank_name(job_rank_of(platform)).text, list,
                      sizeof *list + count);
    free(list);
}

void survivor_list_withdraw(const Platform *platform, const char *scratch)
{
    survivor_list_write(platform, scratch, 0, NULL, 0);
}

void survivor_list_mark_lost(const char *scratch, JobRank rank, int64_t round, double *lost,
                             size_t count)
{
    List *list = allocate_zeroed(1, sizeof *list + count);
    if (list &&
        marker_file_read(scratch, list_prefix, job_rank_name(rank).text, list,
                         sizeof *list + count) &&
        list->round == round && link_has_died(list->name.text))
        for (size_t grid = 0; grid < count; grid++)
            lost[grid] = list->held[grid] ? 1 : lost[grid];
    free(list);
}
