#include "codelets/kernels/peak.h"

#include <math.h>

#include "codelets/kernels/simd.h"

#ifdef __AVX__
#include <immintrin.h>
#endif

enum { CHAINS = 4 }; /* of dependent operations, to hide their latency */

/* A lane of `a` that is NaN gives that of `b`. */
static inline Vector greater(Vector a, Vector b)
{
#if SIMD_LANES == 8 && defined __AVX512F__
    return _mm512_max_pd(a, b);
#elif SIMD_LANES == 4 && defined __AVX__
    return _mm256_max_pd(a, b);
#else
    const Bits first = (Bits)(a > b);
    return (Vector)(((Bits)a & first) | ((Bits)b & ~first));
#endif
}

PeakScan SIMD_NAME(peak_of);
double SIMD_NAME(peak_of)(const double *values, int64_t length)
{
    Vector peaks[CHAINS] = {{0}};
    const double *end = values + length;
    while (end - values >= (int64_t)CHAINS * SIMD_LANES)
        for (int chain = 0; chain < CHAINS; chain++, values += SIMD_LANES)
            peaks[chain] =
                greater((Vector)((Bits)vector_load(values) & UINT64_MAX >> 1), peaks[chain]);
    for (int chain = 1; chain < CHAINS; chain++)
        peaks[0] = greater(peaks[0], peaks[chain]);

    double peak = 0;
    for (int lane = 0; lane < SIMD_LANES; lane++)
        peak = peaks[0][lane] > peak ? peaks[0][lane] : peak;
    for (; values < end; values++)
        peak = fabs(*values) > peak ? fabs(*values) : peak;
    return peak;
}
