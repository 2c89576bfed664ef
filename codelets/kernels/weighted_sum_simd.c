#include "codelets/kernels/simd.h"
#include "codelets/kernels/team.h"
#include "codelets/kernels/weighted_sum.h"

/* A stretch of the sum stays in the first-level cache while the terms stream past, a few at once.
 */
enum { STRETCH = 2048, STREAMS = 4 };

static inline void add_terms(double *restrict sum, Range range, bool fresh, size_t count,
                             const double *const *terms, const double *weights)
{
    for (int64_t i = range.begin; i < range.end; i++) {
        double total = fresh ? 0 : sum[i];
        for (size_t term = 0; term < count; term++)
            total += weights[term] * terms[term][i];
        sum[i] = total;
    }
}

WeightedSum SIMD_NAME(weighted_sum);
void SIMD_NAME(weighted_sum)(double *sum, int64_t length, size_t count, const double *const *terms,
                             const double *weights)
{
    for (int64_t begin = 0; begin < length; begin += STRETCH) {
        const Range range = {begin, least(begin + STRETCH, length)};

        /* Each call has a constant count, so that the compiler vectorises it. */
        size_t done = count == 0 ? 0 : (count - 1) % STREAMS + 1;
        if (done == 0)
            add_terms(sum, range, true, 0, terms, weights);
        else if (done == 1)
            add_terms(sum, range, true, 1, terms, weights);
        else if (done == 2)
            add_terms(sum, range, true, 2, terms, weights);
        else if (done == 3)
            add_terms(sum, range, true, 3, terms, weights);
        else
            add_terms(sum, range, true, STREAMS, terms, weights);
        for (; done < count; done += STREAMS)
            add_terms(sum, range, false, STREAMS, terms + done, weights + done);
    }
}
