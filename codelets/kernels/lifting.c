#include "codelets/kernels/lifting.h"

#include <stdatomic.h>

enum { FEWEST_COLUMNS = 8 }; /* in a part: the widest vector */

extern const LiftingKernels linear_lifting_portable, linear_lifting_avx2, linear_lifting_avx512;
extern const LiftingKernels row_lifting_portable, row_lifting_avx2, row_lifting_avx512;
extern const LiftingKernels panel_lifting_portable, panel_lifting_avx2, panel_lifting_avx512;
FiniteScan all_finite_portable, all_finite_avx2, all_finite_avx512;

static const struct {
    const LiftingKernels *methods[LIFTING_METHODS];
    FiniteScan *all_finite;
} KERNELS[ISA_COUNT] = {
    {{&linear_lifting_portable, &row_lifting_portable, &panel_lifting_portable},
     all_finite_portable},
#ifdef HAVE_X86_KERNELS
    {{&linear_lifting_avx2, &row_lifting_avx2, &panel_lifting_avx2}, all_finite_avx2},
    {{&linear_lifting_avx512, &row_lifting_avx512, &panel_lifting_avx512}, all_finite_avx512},
#endif
};

LiftingMethod lifting_method(const Lifting *lifting)
{
    if (lifting->cut)
        return LIFTING_PANEL;
    if (lifting->order == LINEAR_ORDER && lifting->boundary != BOUNDARY_ZERO)
        return LIFTING_LINEAR;
    const bool whole_poles = range_length(lifting->rows) == lifting->pairs;
    return whole_poles && lifting->inner > 1 ? LIFTING_ROWS : LIFTING_PANEL;
}

static const LiftingKernels *kernels_that_fit(Isa isa, const Lifting *lifting)
{
    const LiftingMethod method = lifting_method(lifting);
    const int64_t length = range_length(lifting->inner == 1 ? lifting->rows : lifting->columns);
    while (isa > ISA_PORTABLE && KERNELS[isa].methods[method]->lanes > length)
        isa--;
    return KERNELS[isa].methods[method];
}

/* Cuts the range that has the most to share out. A part may be empty. */
static Lifting lifting_part(const Lifting *lifting, int index, int parts)
{
    Lifting part = *lifting;
    Range *cut = range_length(part.rows) > range_length(part.blocks) ? &part.rows : &part.blocks;
    const int64_t vectors = range_length(part.columns) / FEWEST_COLUMNS;
    if (vectors > range_length(*cut) && vectors >= parts)
        cut = &part.columns;
    const Range share = team_share((Member){index, parts}, range_length(*cut));
    *cut = (Range){cut->begin + share.begin, cut->begin + share.end};
    return part;
}

bool lifting_split(Isa isa, int parts, const Lifting *lifting, const double *whole, double *even,
                   double *odd)
{
    if (parts <= 1)
        return kernels_that_fit(isa, lifting)->split(lifting, whole, even, odd);
    atomic_bool finite = true;
#pragma omp taskgroup
    for (int index = 0; index < parts; index++) {
        const Lifting part = lifting_part(lifting, index, parts);
#pragma omp task shared(finite)
        if (!kernels_that_fit(isa, &part)->split(&part, whole, even, odd))
            finite = false;
    }
    return finite;
}

void lifting_merge(Isa isa, int parts, const Lifting *lifting, double *whole, const double *even,
                   const double *odd)
{
    if (parts <= 1) {
        kernels_that_fit(isa, lifting)->merge(lifting, whole, even, odd);
        return;
    }
#pragma omp taskgroup
    for (int index = 0; index < parts; index++) {
        const Lifting part = lifting_part(lifting, index, parts);
#pragma omp task
        kernels_that_fit(isa, &part)->merge(&part, whole, even, odd);
    }
}

bool all_finite(Isa isa, int parts, const double *values, int64_t length)
{
    if (parts <= 1)
        return KERNELS[isa].all_finite(values, length);
    atomic_bool finite = true;
#pragma omp taskgroup
    for (int index = 0; index < parts; index++) {
        const Range part = team_share((Member){index, parts}, length);
#pragma omp task shared(finite)
        if (!KERNELS[isa].all_finite(values + part.begin, range_length(part)))
            finite = false;
    }
    return finite;
}
