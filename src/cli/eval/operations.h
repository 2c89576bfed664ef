/* The flags that choose a quantity: --integrate, --derivative and --order. */
#ifndef FTCT_EVAL_OPERATIONS_H
#define FTCT_EVAL_OPERATIONS_H

#include "ftct/solution.h"

/* Each is the flag's text, or NULL. */
typedef struct {
    const char *integrate, *derivative, *order;
} QuantityFlags;

/* Sets the solution's quantity, and gives the operation along each axis. */
ftct_status eval_choose_quantity(ftct_solution *solution, QuantityFlags flags, int *operations);

#endif
