/* The little of CUnit that the kernels' tests use, for a machine whose CUnit is not installed. The
 * first failure ends the program. */
#ifndef FTCT_CUNIT_STAND_IN_H
#define FTCT_CUNIT_STAND_IN_H

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { CU_FALSE, CU_TRUE };
enum { CUE_SUCCESS };
typedef void (*CU_pSuite)(void); /* all that a suite needs is its set-up */

static inline void check_or_exit(bool holds, unsigned line, const char *what, const char *file)
{
    if (holds)
        return;
    (void)fprintf(stderr, "%s:%u: %s\n", file, line, what);
    exit(EXIT_FAILURE);
}

#define CU_assertImplementation(holds, line, what, file, function, fatal) \
    check_or_exit(holds, line, what, file)
#define CU_ASSERT(condition) check_or_exit(condition, __LINE__, #condition, __FILE__)
#define CU_ASSERT_EQUAL(a, b) CU_ASSERT((a) == (b))
#define CU_ASSERT_DOUBLE_EQUAL(a, b, tolerance) CU_ASSERT(fabs((a) - (b)) <= (tolerance))
#define CU_PASS(message) (void)0

/* A test runs as it is added. */
#define CU_add_suite_with_setup_and_teardown(name, first, last, set_up, tear_down) \
    (puts(name), set_up)
#define CU_add_test(suite, name, test) ((suite)(), (test)(), printf("  %s: passed\n", name) > 0)
#define CU_initialize_registry() CUE_SUCCESS
#define CU_basic_set_mode(mode) (void)0
#define CU_basic_run_tests() CUE_SUCCESS
#define CU_get_number_of_failures() 0
#define CU_cleanup_registry() (void)0

#endif
