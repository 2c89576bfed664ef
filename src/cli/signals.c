#include "src/cli/signals.h"

#include <signal.h>

#include "src/base/base.h"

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
