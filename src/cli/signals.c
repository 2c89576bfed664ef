#include "src/cli/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/cli/arguments.h"

/* These calls fail only for a number that is no signal. */
void catch_stop_signals(void (*handler)(int signal_number))
{
    static const int stops[] = {SIGINT, SIGTERM, SIGUSR1, SIGHUP};
    const struct sigaction stop = {.sa_handler = handler, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(stops); i++) {
        struct sigaction before = {0};
        (void)sigaction(stops[i], &stop, &before);
        if (stops[i] == SIGHUP && before.sa_handler == SIG_IGN) /* under nohup */
            (void)sigaction(SIGHUP, &before, NULL);
    }
}

static ftct_run *_Atomic stoppable_run;
static atomic_bool stop_asked;

/* Ctrl-C again ends the program at once, unless it is an echo: one signal sent to a process and to
 * its group, as timeout(1) does. */
static void ask_to_stop(int signal_number)
{
    static _Atomic double asked_at;
    if (!atomic_exchange(&stop_asked, true))
        asked_at = seconds_now();
    else if (signal_number == SIGINT && asked_at > 0 && seconds_now() - asked_at > 1)
        _exit(EXIT_FAILED);
    ftct_run *run = atomic_load(&stoppable_run);
    if (run)
        ftct_run_stop(run);
}

void stop_runs_on_signals(void)
{
    catch_stop_signals(ask_to_stop);
}

ftct_status finish_unless_stopped(ftct_run *run)
{
    atomic_store(&stoppable_run, run);
    if (atomic_load(&stop_asked))
        ftct_run_stop(run);
    const ftct_status status = ftct_run_finish(run);
    atomic_store(&stoppable_run, NULL);
    return status;
}
