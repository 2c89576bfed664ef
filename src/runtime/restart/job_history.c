#include "src/runtime/restart/job_history.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "src/base/base.h"
#include "src/base/directory.h"
#include "src/launch/note.h"

static const char prefix[] = "work-";

typedef struct {
    Effort effort;
    double began; /* on the calendar's clock, which hosts share */
} Entry;

typedef struct {
    const char *directory;
    Effort effort;
    double began, ended;
} Sum;

static double calendar_seconds(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_REALTIME, &now); /* cannot fail for this clock */
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void add_entry(const char *path, void *context)
{
    Sum *sum = context;
    Entry entry;
    if (!note_read(sum->directory, basename(path), "", &entry, sizeof entry))
        return;
    sum->effort.updates += entry.effort.updates;
    sum->effort.solve += entry.effort.solve;
    sum->effort.combine += entry.effort.combine;
    sum->began = sum->began > 0 ? fmin(sum->began, entry.began) : entry.began;
    sum->ended = fmax(sum->ended, entry.began + entry.effort.wall);
}

Effort job_history_read(const JobHistory *history, bool goes_on)
{
    Sum sum = {.directory = history->directory};
    directory_visit(history->directory, prefix, "", add_entry, &sum);
    if (sum.began > 0)
        sum.effort.wall = fmax((goes_on ? calendar_seconds() : sum.ended) - sum.began, 0);
    return sum.effort;
}

bool job_history_is_due(const JobHistory *history)
{
    return history->directory && seconds_now() - history->written_at >= 1;
}

void job_history_write(JobHistory *history, Effort effort)
{
    if (!history->directory)
        return;
    history->written_at = seconds_now();
    const Entry entry = {effort, calendar_seconds() - effort.wall};
    note_write(history->directory, prefix, history->rank_name, &entry, sizeof entry);
}
