#include "codelets/kernels/weighted_sum.h"

WeightedSum weighted_sum_portable, weighted_sum_avx2, weighted_sum_avx512;

void weighted_sum(Isa isa, double *sum, int64_t length, size_t count, const double *const *terms,
                  const double *weights)
{
    static WeightedSum *const kernels[ISA_COUNT] = {
        weighted_sum_portable,
#ifdef HAVE_X86_KERNELS
        weighted_sum_avx2,
        weighted_sum_avx512,
#endif
    };
    kernels[isa](sum, length, count, terms, weights);
}
