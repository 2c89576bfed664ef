/* Which instruction set the kernels use. Each *_simd.c is compiled once for every one of them. */
#ifndef FTCT_ISA_H
#define FTCT_ISA_H

#include <stdbool.h>

typedef enum { ISA_PORTABLE, ISA_AVX2, ISA_AVX512, ISA_COUNT } Isa;

const char *isa_name(Isa isa);

/* True if this build has kernels for it and this CPU runs them. */
bool isa_available(Isa isa);

/* The one that FTCT_KERNEL names, or else the widest. False if it names none that is available. */
bool isa_choose(Isa *isa);

#endif
