/* What the unit test programs share. */
#ifndef FTCT_UNIT_H
#define FTCT_UNIT_H

#include <CUnit/Basic.h>
#include <string.h>

#include "src/base/base.h"

typedef struct {
    const char *name;
    void (*run)(void);
} UnitTest;

/* clang-format off */
#define UNIT_TEST(function) {#function, function}
/* clang-format on */

/* Runs the tests in a fresh working directory, and gives the exit status. */
int unit_run(const char *suite, const UnitTest *tests, size_t count);

/* Ends the test unless `condition` holds. */
#define REQUIRE(condition) ((condition) ? unit_pass() : UNIT_END(#condition))
#define REQUIRE_OK(call) ((call) == FTCT_OK ? unit_pass() : UNIT_END(ftct_message()))
#define UNIT_END(why) unit_end((why), __FILE__, __LINE__)
_Noreturn void unit_end(const char *why, const char *file, unsigned line);
void unit_pass(void);

/* `call` gives FTCT_BAD_INPUT, with `words` in its message. */
#define CHECK_REFUSED(call, words) unit_check_refused((call), (words), __FILE__, __LINE__)
void unit_check_refused(ftct_status status, const char *words, const char *file, unsigned line);

/* A seeded stream, started afresh for each test: in [0, 1), and from 0 to bound - 1. */
double unit_uniform(void);
int unit_below(int bound);

void unit_write_file(const char *path, const void *bytes, size_t size);

#endif
