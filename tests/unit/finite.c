/* Built with -ffinite-math-only, under which the C library's tests see only finite values. */
#include "codelets/kernels/finite.h"

#include <float.h>

#include "tests/unit/unit.h"

static double number(const char *text)
{
    return strtod(text, NULL);
}

static void numbers_are_finite(void)
{
    const double numbers[] = {0, number("-0"), 1, DBL_MAX, -DBL_MAX, DBL_MIN, number("5e-324")};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        CU_ASSERT(is_finite(numbers[i]) && !is_nan(numbers[i]) && !is_infinite(numbers[i]));
}

static void others_are_told_apart(void)
{
    const double infinities[] = {number("inf"), number("-inf"), number("1e308") * number("10")};
    const double nans[] = {number("nan"), number("-nan"), number("inf") * number("0")};
    for (size_t i = 0; i < COUNT_OF(nans); i++) {
        CU_ASSERT(!is_finite(infinities[i]) && is_infinite(infinities[i]) &&
                  !is_nan(infinities[i]));
        CU_ASSERT(!is_finite(nans[i]) && !is_infinite(nans[i]) && is_nan(nans[i]));
    }
}

int main(void)
{
    const UnitTest tests[] = {UNIT_TEST(numbers_are_finite), UNIT_TEST(others_are_told_apart)};
    return unit_run("finite", tests, COUNT_OF(tests));
}
