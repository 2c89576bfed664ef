#include "codelets/kernels/isa.h"

#include <stdlib.h>
#include <string.h>

const char *isa_name(Isa isa)
{
    static const char *const names[ISA_COUNT] = {"portable", "avx2", "avx512"};
    return names[isa];
}

bool isa_available(Isa isa)
{
#ifdef HAVE_X86_KERNELS
    if (isa == ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (isa == ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && isa_available(ISA_AVX2);
#endif
    return isa == ISA_PORTABLE;
}

bool isa_choose(Isa *isa)
{
    const char *forced = getenv("FTCT_KERNEL");
    for (int candidate = ISA_COUNT - 1; candidate >= 0; candidate--) {
        *isa = (Isa)candidate;
        if (isa_available(*isa) && (!forced || !*forced || strcmp(forced, isa_name(*isa)) == 0))
            return true;
    }
    return false;
}
