/* A program that the supervisor runs, such as the launcher. It has a session of its own, so Ctrl-C
 * does not reach it, and all that it starts on this host can be found and ended. */
#ifndef FTCT_CHILD_H
#define FTCT_CHILD_H

#include "src/launch/argv.h"
#include "src/launch/descendants.h"

enum { SIGNALLED = 128 }; /* a status above it tells of a signal */

typedef struct {
    Descendants descendants; /* the child is their leader */
    int output;              /* a file in memory that collects standard output */
    int errors;              /* the pipe of standard error; -1 once it has closed */
    bool ended;              /* with `status`, as a shell would give it */
    bool overdue;            /* it had to be ended */
    int status;
} Child;

/* `environment` ends with NULL. */
ftct_status child_start(Child *child, const Argv *command, char *const *environment);

/* Passes on standard error, and notices the child's end. Never waits. */
void child_attend(Child *child);

/* Gives the child `patience` seconds to end by itself, and then ends it and all that is left. */
void child_end(Child *child, double patience);

/* What it wrote to standard output: printed on ours, or as a string that the caller frees. */
ftct_status child_print(const Child *child);
ftct_status child_output(const Child *child, char **text);
bool child_printed_nothing(const Child *child);

void child_close(Child *child);

#endif
