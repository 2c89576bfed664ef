#include "codelets/kernels/digest.h"

DigestScan digest_of_portable, digest_of_avx2, digest_of_avx512;

Digest digest_of(Isa isa, const double *values, int64_t length)
{
    static DigestScan *const kernels[ISA_COUNT] = {
        digest_of_portable,
#ifdef HAVE_X86_KERNELS
        digest_of_avx2,
        digest_of_avx512,
#endif
    };
    return kernels[isa](values, length);
}
