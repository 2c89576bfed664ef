/* The signals that ask a command to save what it can and stop. */
#ifndef FTCT_SIGNALS_H
#define FTCT_SIGNALS_H

/* Has SIGINT, SIGTERM, SIGUSR1 and SIGHUP call `handler`. */
void catch_stop_signals(void (*handler)(int signal_number));

#endif
