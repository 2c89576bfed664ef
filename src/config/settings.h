/* The options as checked, typed values, with their defaults filled in. */
#ifndef FTCT_SETTINGS_H
#define FTCT_SETTINGS_H

#include "codelets/kernels/hierarchy.h"
#include "ftct/options.h"
#include "src/config/timing.h"
#include "src/grid/domain.h"
#include "src/recovery/faults.h"
#include "src/recovery/policy.h"

enum { POINTS_AUTOMATIC = -1 };

/* Its pointers lead into the options that it came from. A text that was not set is NULL. */
typedef struct {
    Domain domain;
    Basis basis;
    const char *start;
    double start_time, end_time;
    int64_t steps; /* in all, or STEPS_AUTOMATIC */
    int64_t combinations;
    double tolerance; /* 0 for none */

    Policy policy;
    int max_tries;
    bool check; /* for silent corruption */
    FaultModel faults;
    uint64_t seed;
    size_t loss_count;
    const PlannedLoss *losses;
    size_t flip_count;
    const PlannedFlip *flips;

    int cores, team_size;                 /* 0 for automatic */
    int64_t block_steps, max_slab_points; /* 0 for automatic */
    int ranks_per_grid;
    const char *scheduler;
    bool rebalance;
    bool guard;
    bool host_starpu_mpi; /* the program has started StarPU-MPI itself */

    int partial_combinations; /* between two full ones */
    double compression;       /* zfp's absolute tolerance; 0 for none */

    const char *output, *trace, *graph;
    const char *series, *snapshots;
    int64_t snapshot_every;
    int estimate_points; /* or POINTS_AUTOMATIC */
    const char *checkpoint, *resume;
    double checkpoint_interval; /* seconds; 0 for every combination */
} Settings;

/* Checks the options against each other. Whether a planned loss names a grid is the caller's to
 * check. */
ftct_status options_settings(const ftct_options *options, Settings *settings);

/* With a start file, the times and steps hold only once this has been given the file's time. */
ftct_status settings_start_at(const ftct_options *options, double time, Settings *settings);

/* A part of the settings, for callers that need no more. */
Policy options_policy(const ftct_options *options);

/* FTCT_BAD_INPUT if the options ask for something that would change the answer and that a run
 * lacks, or set a parameter that the solver never asked for. */
ftct_status options_check_runnable(const ftct_options *options);

/* The parameters that the solver asked for, as sorted lines of "name = value" in a canonical form.
 * The caller frees the text. */
ftct_status options_solver_parameters(const ftct_options *options, char **text);

#endif
