#include "codelets/kernels/advection_step.h"

extern const AdvectionKernel lax_wendroff_portable, lax_wendroff_avx2, lax_wendroff_avx512;
extern const AdvectionKernel upwind_portable, upwind_avx2, upwind_avx512;

void advection_add_axis(Advection *advection, int64_t size, double courant, int64_t halo)
{
    advection->stride[0] = 1;
    if (size == 1)
        return;
    const int axis = advection->dim++;
    advection->size[axis] = size;
    advection->courant[axis] = courant;
    advection->halo[axis] = halo;
    advection->stride[axis + 1] = advection->stride[axis] * size;
}

const AdvectionKernel *advection_kernel(AdvectionScheme scheme, Isa isa)
{
    static const AdvectionKernel *const kernels[ISA_COUNT][ADVECTION_SCHEME_COUNT] = {
        [ISA_PORTABLE] = {&lax_wendroff_portable, &upwind_portable},
#ifdef HAVE_X86_KERNELS
        [ISA_AVX2] = {&lax_wendroff_avx2, &upwind_avx2},
        [ISA_AVX512] = {&lax_wendroff_avx512, &upwind_avx512},
#endif
    };
    return kernels[isa][scheme];
}
