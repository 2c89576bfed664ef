/* Every option, with its help and its parser. Flags, parameter files and the API share the table.
 */
#ifndef FTCT_OPTION_TABLE_H
#define FTCT_OPTION_TABLE_H

#include "src/config/settings.h"
#include "src/io/text/scheme_file.h"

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

/* DisCoTec's numbers. */
typedef enum { FACES_NONE, FACES_PERIODIC, FACES_CLOSED } Faces;

typedef struct {
    size_t axes; /* how many values a list has */
    union {
        int64_t integer; /* a choice too */
        double number;
        int64_t integers[MAX_DIM];
        double ends[MAX_DIM][2];
        FaultModel faults;
        PlannedLoss loss;
        GridList grids; /* owned */
    };
} OptionValue;

typedef struct Option Option;
typedef ftct_status OptionParser(const Option *option, const char *what, const char *text,
                                 OptionValue *value);

struct Option {
    const char *name;
    const char *group; /* NULL for an option that is no flag */
    const char *argument, *help;
    OptionParser *parse;
    int64_t least, most;        /* of integers; `least` of numbers too */
    const char *const *choices; /* ends with NULL */
    bool is_path;               /* in a parameter file it is relative to the file */
    bool is_parameter;          /* it sets a solver's parameter */
    bool collects;              /* it may be given many times */
};

extern const Option option_table[OPTION_COUNT];

/* OPTION_COUNT if there is none of this name. */
OptionId option_named(const char *name);

#endif
