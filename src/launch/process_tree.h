/* A launcher and all that it starts on this host. They have a session of their own, so Ctrl-C does
 * not reach them, and they can be told from every other process even as orphans. */
#ifndef FTCT_PROCESS_TREE_H
#define FTCT_PROCESS_TREE_H

#include <sys/types.h>

#include "src/launch/argv.h"

enum { SIGNALLED = 128 }; /* a status above it tells of a signal */

typedef struct {
    pid_t leader;
    int output; /* a file in memory that collects standard output */
    int errors; /* the pipe of standard error; -1 once it has closed */
    bool ended; /* the launcher has, with `status` as a shell would give it */
    int status;
} ProcessTree;

/* FTCT_BAD_INPUT unless `program` is an executable file, directly or on the PATH. */
ftct_status process_tree_check_program(const char *program);

ftct_status process_tree_start(ProcessTree *tree, const Argv *command, const Argv *environment);

/* Passes on standard error, and notices the launcher's end. Never waits. */
void process_tree_attend(ProcessTree *tree);

/* How many live processes of the session have no child: the ranks, and any line to other hosts. */
int process_tree_leaves(const ProcessTree *tree);

/* Gives the launcher `patience` seconds to end by itself, and then ends it and all that is left. */
void process_tree_end(ProcessTree *tree, double patience);

/* Writes what was collected to standard output. */
ftct_status process_tree_print(const ProcessTree *tree);
bool process_tree_printed_nothing(const ProcessTree *tree);

void process_tree_close(ProcessTree *tree);

#endif
