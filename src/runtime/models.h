/* What is remembered about a host between runs: the speed of each kind of task, and StarPU's
 * measurements of the memory bus. It is only a cache. StarPU aborts on files that are cut, shared
 * or unwritable, so it never sees these; and no failure here fails a run. */
#ifndef FTCT_MODELS_H
#define FTCT_MODELS_H

#include "codelets/graph.h"

void models_load_rates(const char *solver, Rate *rates);
void models_save_rates(const char *solver, const Rate *rates);

/* Makes a private directory for StarPU to start from, with the bus files if they are known. */
ftct_status models_lend_directory(char **directory);

/* Remembers the bus files if `keep`, and removes the directory. */
void models_take_back_directory(char *directory, bool keep);

#endif
