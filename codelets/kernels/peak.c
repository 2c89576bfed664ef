#include "codelets/kernels/peak.h"

PeakScan peak_of_portable, peak_of_avx2, peak_of_avx512;

double peak_of(Isa isa, const double *values, int64_t length)
{
    static PeakScan *const kernels[ISA_COUNT] = {
        peak_of_portable,
#ifdef HAVE_X86_KERNELS
        peak_of_avx2,
        peak_of_avx512,
#endif
    };
    return kernels[isa](values, length);
}
