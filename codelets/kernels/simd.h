/* Vectors for the *_simd.c files. The build sets SIMD_ISA and SIMD_LANES for each compilation. */
#ifndef FTCT_SIMD_H
#define FTCT_SIMD_H

#include <string.h>

#define SIMD_PASTE(name, isa) name##_##isa
#define SIMD_EXPAND(name, isa) SIMD_PASTE(name, isa)

/* `name` with this compilation's suffix, such as name_avx2. */
#define SIMD_NAME(name) SIMD_EXPAND(name, SIMD_ISA)

typedef double Vector __attribute__((vector_size(SIMD_LANES * sizeof(double))));

static inline Vector vector_load(const double *from)
{
    Vector vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

static inline void vector_store(double *to, Vector vector)
{
    memcpy(to, &vector, sizeof vector);
}

#endif
