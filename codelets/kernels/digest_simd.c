#include "codelets/kernels/digest.h"

#include <math.h>

#include "codelets/kernels/simd.h"

#ifdef __AVX__
#include <immintrin.h>
#endif

enum { CHAINS = 4 }; /* of dependent operations, to hide their latency */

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

static inline Digest joined(Digest digest, double magnitude, double value)
{
    return (Digest){magnitude > digest.peak ? magnitude : digest.peak, digest.sum + value};
}

DigestScan SIMD_NAME(digest_of);
Digest SIMD_NAME(digest_of)(const double *values, int64_t length)
{
    Vector peaks[CHAINS] = {{0}}, sums[CHAINS] = {{0}};
    const double *end = values + length;
    while (end - values >= (int64_t)CHAINS * SIMD_LANES)
        for (int chain = 0; chain < CHAINS; chain++, values += SIMD_LANES) {
            const Vector next = vector_load(values);
            peaks[chain] = greater(peaks[chain], (Vector)((Bits)next & UINT64_MAX >> 1));
            sums[chain] += next;
        }
    for (int chain = 1; chain < CHAINS; chain++) {
        peaks[0] = greater(peaks[0], peaks[chain]);
        sums[0] += sums[chain];
    }

    Digest digest = {0};
    for (int lane = 0; lane < SIMD_LANES; lane++)
        digest = joined(digest, peaks[0][lane], sums[0][lane]);
    for (; values < end; values++)
        digest = joined(digest, fabs(*values), *values);
    return digest;
}
