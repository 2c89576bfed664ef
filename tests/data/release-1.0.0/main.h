#ifndef EXAMPLES_MAIN_H
#define EXAMPLES_MAIN_H

#include <ftct.h>

/* What a program does with its run, on every rank. */
ftct_status simulate(ftct_run *run);

#endif
