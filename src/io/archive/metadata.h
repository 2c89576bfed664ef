/* What a solution or checkpoint says about itself, beside its values. */
#ifndef FTCT_METADATA_H
#define FTCT_METADATA_H

#include "codelets/kernels/hierarchy.h"
#include "src/grid/domain.h"
#include "src/recovery/suspects.h"

typedef enum {
    FAULT_LOSE,
    FAULT_RANDOM,
    FAULT_SOLVER,
    FAULT_NOT_FINITE,
    FAULT_RANK,
    FAULT_CORRUPT
} FaultCause;

/* A grid that failed in a round, once or more. */
typedef struct {
    int64_t round; /* from 1 */
    int stage;     /* the partial combinations of that round before its first failure */
    Level level;
    FaultCause cause; /* of its first failure */
    int failures;
    bool dropped; /* else it was computed again */
} Fault;

/* The error that the time step causes in a run of N steps is `of_one_step` over N to the `order`.
 */
typedef struct {
    double of_one_step, order;
} StepError;

typedef struct {
    /* The problem. A checkpoint resumes only where all of this is the same, or the end later. */
    Domain domain;
    Basis basis;
    Level lmin;
    size_t grid_count;
    Level *grids;
    int extrapolation; /* as in a scheme */
    char *solver, *parameters;
    char *start; /* the name of the start file, without its directory, or NULL */
    double start_time, end_time;
    int64_t steps, combinations;
    int partial_combinations;
    double compression;

    /* How far the run has come. */
    int64_t round; /* combinations done */
    double time;
    double *coefficients; /* of the latest combination, one a grid */
    double mass_initial;
    double bound_factor; /* the worst round's */
    size_t fault_count, fault_capacity;
    Fault *faults;
    SuspectCounts suspects;
    bool has_estimate;
    double error_estimate;
    size_t estimate_memory_length;
    double *estimate_memory; /* what the estimate needs to go on; only checkpoints have it */

    /* Under a tolerance. */
    int schemes_tried; /* with this one */
    StepError step_error;
} Metadata;

/* As files and options spell them. */
extern const char *const metadata_basis_names[BASIS_COUNT];
extern const char *const metadata_cause_names[FAULT_CORRUPT + 1];

ftct_status metadata_add_fault(Metadata *metadata, Fault fault);

/* Frees the arrays and texts, which the metadata owns. */
void metadata_clear(Metadata *metadata);

#endif
