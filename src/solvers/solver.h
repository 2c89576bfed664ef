/* What stands behind the public solver and grid handles. */
#ifndef FTCT_SOLVER_INTERNAL_H
#define FTCT_SOLVER_INTERNAL_H

#include "ftct/solver.h"

enum { MOST_SCALARS = 64, SCALAR_NAME_SIZE = 64 };

typedef struct {
    char name[SCALAR_NAME_SIZE];
    ftct_measure_fn *measure;
    void *user;
} NamedScalar;

struct ftct_solver {
    char name[128];
    void *user;
    void (*destroy)(void *user);
    void *plugin; /* from dlopen */

    ftct_grid_fn *setup, *fill;
    ftct_advance_fn *advance;
    ftct_release_fn *release;
    ftct_measure_fn *stable_step, *preferred_step, *cost;
    ftct_measure_fn *next_step;
    ftct_exact_fn *exact;
    bool needs_lock; /* it is not thread-safe */
    bool is_model;   /* it sleeps in place of computing */

    bool parallel;
    ftct_grid_fn *decompose;
    ftct_measure_fn *most_ranks;
    size_t scalar_count;
    NamedScalar scalars[MOST_SCALARS];
    int axis_kinds; /* bits of ftct_axis_kind */
    int halo;       /* 0 keeps grids whole */
};

#endif
