/* How the program starts and ends MPI: at the least thread level that will do, and by a deadline.
 */
#ifndef FTCT_RANKS_H
#define FTCT_RANKS_H

#include "src/cli/arguments.h"

/* Reads the command's arguments, which tell what the solver may need, and then does as ftct_start.
 * A failure of either is every rank's. */
ftct_status start_ranks(const Command *command, int argc, char **argv, Arguments *arguments);

/* As ftct_finish. */
void finish_ranks(void);

#endif
