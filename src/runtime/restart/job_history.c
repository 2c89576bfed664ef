#include "src/runtime/restart/job_history.h"

#include <math.h>
#include <time.h>

#include "src/base/base.h"
#include "src/launch/marker_file.h"
#include "src/runtime/restart/earlier_ranks.h"

static const char prefix[] = "work-";

typedef struct {
    Effort effort;
    double began; /* on the calendar's clock, which hosts share */
} Entry;

static double calendar_seconds(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_REALTIME, &now); /* cannot fail for this clock */
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

Effort job_history_read(const Platform *platform, const char *scratch, bool goes_on)
{
    Effort sum = {0};
    double began = 0, ended = 0;
    for (int i = 0; i < earlier_rank_count(platform); i++) {
        Entry entry;
        const JobRankName name = job_rank_name(earlier_rank(platform, i));
        if (!marker_file_read(scratch, prefix, name.text, &entry, sizeof entry))
            continue;
        sum.updates += entry.effort.updates;
        sum.solve += entry.effort.solve;
        sum.combine += entry.effort.combine;
        began = began > 0 ? fmin(began, entry.began) : entry.began;
        ended = fmax(ended, entry.began + entry.effort.wall);
    }
    if (began > 0)
        sum.wall = fmax((goes_on ? calendar_seconds() : ended) - began, 0);
    return sum;
}

void job_history_write(const Platform *platform, const char *scratch, Effort effort)
{
    const Entry entry = {effort, calendar_seconds() - effort.wall};
    if (scratch)
        marker_file_write(scratch, prefix, job_rank_name(job_rank_of(platform)).text, &entry,
                          sizeof entry);
}
