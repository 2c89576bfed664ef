#include "codelets/kernels/lifting.h"

enum { FEWEST_COLUMNS = 8 }; /* in a part: the widest vector */

const LiftingKernels *lifting_kernels(Isa isa)
{
    static const LiftingKernels *const kernels[ISA_COUNT] = {
        &lifting_portable,
#ifdef HAVE_X86_KERNELS
        &lifting_avx2,
        &lifting_avx512,
#endif
    };
    return kernels[isa];
}

static int64_t range_length(Range range)
{
    return range.end - range.begin;
}

static const LiftingKernels *kernels_that_fit(Isa isa, const Lifting *lifting)
{
    const int64_t length = range_length(lifting->inner == 1 ? lifting->rows : lifting->columns);
    while (isa > ISA_PORTABLE && lifting_kernels(isa)->lanes > length)
        isa--;
    return lifting_kernels(isa);
}

/* Cuts the range that has the most to share out. A part may be empty. */
static Lifting lifting_part(const Lifting *lifting, int index, int parts)
{
    Lifting part = *lifting;
    Range *cut = range_length(part.rows) > range_length(part.blocks) ? &part.rows : &part.blocks;
    const int64_t vectors = range_length(part.columns) / FEWEST_COLUMNS;
    if (vectors > range_length(*cut) && vectors >= parts)
        cut = &part.columns;
    const int64_t length = range_length(*cut);
    *cut = (Range){cut->begin + length * index / parts, cut->begin + length * (index + 1) / parts};
    return part;
}

bool lifting_split(Isa isa, int parts, const Lifting *lifting, const double *whole, double *even,
                   double *odd)
{
    if (parts <= 1)
        return kernels_that_fit(isa, lifting)->split(lifting, whole, even, odd);
    int spoiled = 0;
#pragma omp taskloop grainsize(1) shared(spoiled)
    for (int index = 0; index < parts; index++) {
        const Lifting part = lifting_part(lifting, index, parts);
        if (!kernels_that_fit(isa, &part)->split(&part, whole, even, odd)) {
#pragma omp atomic
            spoiled++;
        }
    }
    return spoiled == 0;
}

void lifting_merge(Isa isa, int parts, const Lifting *lifting, double *whole, const double *even,
                   const double *odd)
{
    if (parts <= 1) {
        kernels_that_fit(isa, lifting)->merge(lifting, whole, even, odd);
        return;
    }
#pragma omp taskloop grainsize(1)
    for (int index = 0; index < parts; index++) {
        const Lifting part = lifting_part(lifting, index, parts);
        kernels_that_fit(isa, &part)->merge(&part, whole, even, odd);
    }
}

void weighted_sum(Isa isa, double *sum, int64_t length, size_t count, const double *const *terms,
                  const double *weights)
{
    lifting_kernels(isa)->weighted_sum(sum, length, count, terms, weights);
}
