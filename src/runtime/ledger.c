#include "src/runtime/ledger.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <time.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/directory.h"
#include "src/launch/link.h"
#include "src/runtime/run.h"

static const char prefix[] = "work-";

typedef struct {
    Effort effort;
    double began; /* on the calendar's clock, which hosts share */
} Entry;

typedef struct {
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
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return;
    if (read(file, &entry, sizeof entry) == sizeof entry) {
        sum->effort.updates += entry.effort.updates;
        sum->effort.solve += entry.effort.solve;
        sum->effort.combine += entry.effort.combine;
        sum->began = fmin(sum->began, entry.began);
        sum->ended = fmax(sum->ended, entry.began + entry.effort.wall);
    }
    (void)close(file);
}

void ledger_open(ftct_run *run)
{
    Sum sum = {.began = INFINITY};
    if (run->group.rank > 0 || link_generation() == 0)
        return;
    directory_visit(run->checkpoints.scratch, prefix, "", add_entry, &sum);
    const double ended = ftct_run_rounds_left(run) > 0 ? calendar_seconds() : sum.ended;
    sum.effort.wall = fmax(ended - sum.began, 0);
    run->ledger.earlier = sum.effort;
}

/* The figures are not worth failing a run for. */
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

    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s%d-%d", run->checkpoints.scratch, prefix,
                   link_generation(), run->group.rank);
    const int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (file >= 0) {
        (void)!write(file, &entry, sizeof entry);
        (void)close(file);
    }
}
