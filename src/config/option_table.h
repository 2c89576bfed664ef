/* Every option, with its help and its parser. Flags, parameter files and the API share the table.
 */
#ifndef FTCT_OPTION_TABLE_H
#define FTCT_OPTION_TABLE_H

#include "src/config/option.h"

typedef enum {
    OPTION_DIM,
    OPTION_LEVEL,
    OPTION_TRUNCATION,
    OPTION_LMIN,
    OPTION_LMAX,
    OPTION_SCHEME,
    OPTION_SOLVER,
    OPTION_INITIAL,
    OPTION_VELOCITY,
    OPTION_PARAM,
    OPTION_BOUNDARY,
    OPTION_DOMAIN,
    OPTION_FIELDS,
    OPTION_END_TIME,
    OPTION_STEPS,
    OPTION_DT,
    OPTION_COMBINATIONS,
    OPTION_BASIS,
    OPTION_RECOVERY,
    OPTION_DROP_LAYERS,
    OPTION_MAX_BOUND_FACTOR,
    OPTION_COEFFICIENTS,
    OPTION_MAX_TRIES,
    OPTION_LOSE,
    OPTION_FAULTS,
    OPTION_SEED,
    OPTION_CORES,
    OPTION_SCHEDULER,
    OPTION_MAX_SLAB_POINTS,
    OPTION_BLOCK_STEPS,
    OPTION_TEAM_SIZE,
    OPTION_REBALANCE,
    OPTION_PARTIAL_COMBINATIONS,
    OPTION_COMPRESS,
    OPTION_OUTPUT,
    OPTION_TRACE,
    OPTION_GRAPH,
    OPTION_CHECKPOINT,
    OPTION_CHECKPOINT_INTERVAL,
    OPTION_RESUME,
    OPTION_NSTEPS,
    OPTION_STARPU_MPI,
    OPTION_COUNT
} OptionId;

/* The most steps of a run. A double still counts them exactly. */
#define MAX_STEPS INT64_C(1000000000000000)

extern const Option option_table[OPTION_COUNT];

/* OPTION_COUNT if there is none of this name. */
OptionId option_named(const char *name);

#endif
