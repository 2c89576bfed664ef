/* A launcher and all that it starts on this host. They have a session of their own, so Ctrl-C does
 * not reach them, and they can be told from every other process even as orphans. */
#ifndef FTCT_SESSION_H
#define FTCT_SESSION_H

#include <sys/types.h>

#include "src/launch/words.h"

enum { SIGNALLED = 128 }; /* a status above it tells of a signal */

typedef struct {
    pid_t leader;
    int output; /* a file in memory that collects standard output */
    int errors; /* the pipe of standard error; -1 once it has closed */
    bool ended; /* the launcher has, with `status` as a shell would give it */
    int status;
} Session;

/* FTCT_BAD_INPUT unless `program` is an executable file, directly or on the PATH. */
ftct_status session_check_program(const char *program);

ftct_status session_start(Session *session, const Words *command, const Words *environment);

/* Passes on standard error, and notices the launcher's end. Never waits. */
void session_attend(Session *session);

/* How many live processes of the session have no child: the ranks, and any line to other hosts. */
int session_leaves(const Session *session);

/* Gives the launcher `patience` seconds to end by itself, and then ends it and all that is left. */
void session_end(Session *session, double patience);

/* Writes what was collected to standard output. */
ftct_status session_print(const Session *session);
bool session_printed_nothing(const Session *session);

void session_close(Session *session);

#endif
