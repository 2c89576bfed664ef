#include "tests/unit/unit.h"

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

static uint64_t random_state;

static void restart_random(void)
{
    random_state = 1;
}

double unit_uniform(void)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (double)(random_state >> 11) * 0x1p-53;
}

int unit_below(int bound)
{
    return (int)(unit_uniform() * bound);
}

void unit_pass(void)
{
    CU_PASS("required");
}

_Noreturn void unit_end(const char *why, const char *file, unsigned line)
{
    CU_assertImplementation(CU_FALSE, line, why, file, "", CU_TRUE);
    abort(); /* CUnit has jumped out of the test */
}

void unit_check_refused(ftct_status status, const char *words, const char *file, unsigned line)
{
    const bool refused = status == FTCT_BAD_INPUT && strstr(ftct_message(), words);
    CU_assertImplementation(refused, line, status == FTCT_OK ? "accepted" : ftct_message(), file,
                            "", CU_FALSE);
}

void unit_write_file(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    REQUIRE(file);
    const size_t written = fwrite(bytes, 1, size, file);
    REQUIRE(fclose(file) == 0 && written == size);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk)
{
    (void)info;
    (void)kind;
    (void)walk;
    return remove(path);
}

static bool run_suite(const char *name, const UnitTest *tests, size_t count)
{
    CU_pSuite suite = CU_add_suite_with_setup_and_teardown(name, NULL, NULL, restart_random, NULL);
    for (size_t i = 0; i < count; i++)
        if (!suite || !CU_add_test(suite, tests[i].name, tests[i].run))
            return false;
    CU_basic_set_mode(CU_BRM_VERBOSE);
    return CU_basic_run_tests() == CUE_SUCCESS && CU_get_number_of_failures() == 0;
}

int unit_run(const char *suite, const UnitTest *tests, size_t count)
{
    char directory[] = "/tmp/ftct-unit-XXXXXX";
    if (!mkdtemp(directory) || chdir(directory) != 0 || CU_initialize_registry() != CUE_SUCCESS) {
        perror("starting the tests");
        return EXIT_FAILURE;
    }
    const bool passed = run_suite(suite, tests, count);
    CU_cleanup_registry();
    const bool cleaned = nftw(directory, remove_entry, 16, FTW_DEPTH | FTW_PHYS) == 0;
    return passed && cleaned ? EXIT_SUCCESS : EXIT_FAILURE;
}
