/* Which grids look silently corrupted, and what computing them again has shown. Pure, so that every
 * rank finds the same. docs/corruption.md explains the rule. */
#ifndef FTCT_SUSPECTS_H
#define FTCT_SUSPECTS_H

#include "codelets/kernels/slab_peaks.h"
#include "src/scheme/scheme.h"

/* What the ranks share about one group of fields on one grid. Each is a greatest surplus, so the
 * shares of slabs and ranks join by taking the greater. */
typedef struct {
    double finest, interior; /* as in Peaks */
    double from_above;       /* of the same subspace, on the grids one level finer */
    double overall;          /* of all pieces that were read */
} Evidence;

typedef struct {
    double allowance; /* how far past the limit the grid may go; repeated values raise it */
    int corruptions;  /* confirmed in this round, */
    int first_stage;  /* the first of them after so many partial combinations */

    bool pending; /* it is being computed again, because of this: */
    int stage, group;
    Evidence evidence;
} Suspicion;

/* What has come of the check. */
typedef struct {
    int64_t suspected; /* times that a grid was computed again */
    int64_t repeated;  /* times that it then looked as bad, and was accepted */
    Level first_repeated;
} SuspectCounts;

typedef struct {
    const ftct_scheme *scheme;
    int groups;             /* of fields; 0 if nothing is checked */
    size_t *coarser;        /* for each grid and axis: the grid one level down, or NOT_IN_SCHEME */
    Suspicion *suspicions;  /* one a grid */
    bool *failed;           /* one a grid: the caller marks those that have no result */
    bool *accused;          /* one a grid: by the latest judgement */
    SuspectCounts in_round; /* since suspects_begin_round */
} Suspects;

/* False where the check is off, or the scheme has no two grids to compare. */
bool suspects_are_sought(const ftct_scheme *scheme, bool check);

/* Call suspects_clear afterwards, even if this fails. */
ftct_status suspects_create(const ftct_scheme *scheme, int groups, Suspects *suspects);
void suspects_clear(Suspects *suspects);

void suspects_begin_round(Suspects *suspects);

/* Adds a slab of `grid` to `evidence`, which has `groups` entries for each grid. */
void suspects_add_slab(const Suspects *suspects, size_t grid, const SlabPeaks *peaks,
                       Evidence *evidence);

/* After an attempt up to `stage`, with the evidence of all slabs. Sets
 * `accused`, and says whether any grid is. */
bool suspects_judge(Suspects *suspects, const Evidence *evidence, int stage);

#endif
