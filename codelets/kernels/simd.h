/* Vectors for the *_simd.c files. The build sets SIMD_ISA and SIMD_LANES for each compilation. */
#ifndef FTCT_SIMD_H
#define FTCT_SIMD_H

#include <stdint.h>
#include <string.h>

#if defined __clang__ && defined __AVX2__
#include <immintrin.h>
#endif

#include "codelets/kernels/finite.h"

#define SIMD_PASTE(name, isa) name##_##isa
#define SIMD_EXPAND(name, isa) SIMD_PASTE(name, isa)

/* `name` with this compilation's suffix, such as name_avx2. */
#define SIMD_NAME(name) SIMD_EXPAND(name, SIMD_ISA)

/* Inlined under constant arguments, such a function makes a loop of its own for each case. */
#define SPECIALISED static inline __attribute__((always_inline))

typedef double Vector __attribute__((vector_size(SIMD_LANES * sizeof(double))));
typedef uint64_t Bits __attribute__((vector_size(sizeof(Vector))));

/* `lanes` is EACH_LANE of a macro that says which lane of a, or then of b, goes to lane i. */
#ifdef __clang__
#define SHUFFLE(a, b, lanes) __builtin_shufflevector(a, b, lanes)
#else
#define SHUFFLE(a, b, lanes) __builtin_shuffle(a, b, (Bits){lanes})
#endif

#if SIMD_LANES == 2
#define EACH_LANE(lane) lane(0), lane(1)
#elif SIMD_LANES == 4
#define EACH_LANE(lane) lane(0), lane(1), lane(2), lane(3)
#else
#define EACH_LANE(lane) lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7)
#endif

/* For shuffles that turn a vector by one lane. */
#define LANE_BEFORE(i) (((i) + SIMD_LANES - 1) % SIMD_LANES)
#define LANE_AFTER(i) (((i) + 1) % SIMD_LANES)

/* A shuffle whose lanes are known only at run time. */
static inline Vector vector_permute(Vector a, Vector b, Bits lanes)
{
#ifndef __clang__
    return __builtin_shuffle(a, b, lanes);
#elif SIMD_LANES == 8 && defined __AVX512F__
    return _mm512_permutex2var_pd(a, (__m512i)lanes, b);
#elif SIMD_LANES == 4 && defined __AVX2__
    const __m256i halves = (__m256i)(2 * lanes | (2 * lanes + 1) << 32);
    return _mm256_blendv_pd((Vector)_mm256_permutevar8x32_ps((__m256)a, halves),
                            (Vector)_mm256_permutevar8x32_ps((__m256)b, halves),
                            (Vector)(lanes << 61));
#else
    Vector result;
    for (int i = 0; i < SIMD_LANES; i++)
        result[i] = (lanes[i] & SIMD_LANES ? b : a)[lanes[i] % SIMD_LANES];
    return result;
#endif
}

/* Not through memcpy, after which GCC takes the lanes for integers and loads them again. */
typedef double LooseVector
    __attribute__((vector_size(sizeof(Vector)), aligned(sizeof(double)), may_alias));

static inline Vector vector_load(const double *from)
{
    return *(const LooseVector *)from;
}

static inline void vector_store(double *to, Vector vector)
{
    *(LooseVector *)to = vector;
}

SPECIALISED void add_to(double *out, Vector term)
{
    vector_store(out, vector_load(out) + term);
}

/* Sets the top bit of each lane that is not finite: only a full exponent carries into it. */
static inline Bits taint(Vector values)
{
    return ((Bits)values & EXPONENT_BITS) + (UINT64_C(1) << 52);
}

static inline bool untainted(Bits taints)
{
    for (int lane = 0; lane < SIMD_LANES; lane++)
        if (taints[lane] >> 63)
            return false;
    return true;
}

/* For data in cache, where memcpy's string instructions can take ten times as long. */
static inline void copy_values(double *to, const double *from, int64_t count)
{
    int64_t i = 0;
    for (; i + 2 * SIMD_LANES <= count; i += 2 * SIMD_LANES) {
        const Vector a = vector_load(from + i), b = vector_load(from + i + SIMD_LANES);
        vector_store(to + i, a);
        vector_store(to + i + SIMD_LANES, b);
    }
    for (; i < count; i++)
        to[i] = from[i];
}

#endif
