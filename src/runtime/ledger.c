#include "src/runtime/ledger.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "src/base/base.h"
#include "src/base/directory.h"
#include "src/launch/link.h"
#include "src/launch/note.h"
#include "src/runtime/run.h"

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
    sum->began = fmin(sum->began, entry.began);
    sum->ended = fmax(sum->ended, entry.began + entry.effort.wall);
}

void ledger_open(ftct_run *run)
{
    Sum sum = {.directory = run->checkpoints.scratch, .began = INFINITY};
    if (run->group.rank > 0 || link_generation() == 0)
        return;
    directory_visit(run->checkpoints.scratch, prefix, "", add_entry, &sum);
    const double ended = ftct_run_rounds_left(run) > 0 ? calendar_seconds() : sum.ended;
    sum.effort.wall = fmax(ended - sum.began, 0);
    run->ledger.earlier = sum.effort;
}

void ledger_write(ftct_run *run, bool now)
{
    const double clock = seconds_now();
    if (!run->checkpoints.scratch || run->figures.started == 0 ||
        (!now && clock - run->ledger.written_at < 1))
        return;
    run->ledger.written_at = clock;
    Entry entry = {.effort = report_own_effort(run)};
    entry.effort.wall = clock - run->figures.started;
    entry.began = calendar_seconds() - entry.effort.wall;
    note_write(run->checkpoints.scratch, prefix, link_name(), &entry, sizeof entry);
}
