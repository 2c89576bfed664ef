#include "src/solvers/overflow.h"

#include <fenv.h>

/* Reading the flag is cheap, and clearing it is not. */
static bool take_flag(void)
{
    const bool raised = fetestexcept(FE_OVERFLOW) != 0;
    if (raised)
        (void)feclearexcept(FE_OVERFLOW);
    return raised;
}

bool overflow_has_occurred(int threads)
{
    if (threads == 1)
        return take_flag();
    bool raised = false;
#pragma omp parallel num_threads(threads) reduction(|| : raised)
    raised = take_flag();
    return raised;
}
