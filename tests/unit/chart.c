#include "src/cli/plot/chart.h"

#include <unistd.h>

#include "tests/unit/unit.h"

enum { SKIPPED = 77 };

static void write_titled(FILE *script, const void *title)
{
    fputs("set samples 2\nset title ", script);
    chart_quote(script, title);
    fputs("\nplot x title ", script);
    chart_quote(script, title);
    fputs("\n", script);
}

static void check_shown(const char *title, const char *shown)
{
    REQUIRE_OK(chart_draw("chart.svg", 400, 300, write_titled, title));
    char picture[1 << 16] = "";
    FILE *file = fopen("chart.svg", "r");
    REQUIRE(file);
    CU_ASSERT(fread(picture, 1, sizeof picture - 1, file) > 0);
    CU_ASSERT(fclose(file) == 0);
    CU_ASSERT(strstr(picture, shown) != NULL);
    CU_ASSERT(strstr(picture, "<b>") == NULL);
}

static void words_stay_text(void)
{
    check_shown("`touch made` @x \"1' \\n x_1^2 #7", "`touch made` @x \"1' \\n x_1^2 #7");
    check_shown("a\"\nsystem 'touch made'", "a\" system 'touch made'");
    check_shown("<b>& \303\251\377\033", "&lt;b>&amp; \303\251?");
    CU_ASSERT(access("made", F_OK) != 0);
}

static void write_nonsense(FILE *script, const void *context)
{
    (void)context;
    fputs("plot x\nnonsense\n", script);
}

static void a_failure_leaves_no_file(void)
{
    CU_ASSERT(chart_draw("bad.svg", 400, 300, write_nonsense, NULL) == FTCT_RUNTIME_ERROR);
    CU_ASSERT(strstr(ftct_message(), "invalid command") != NULL);
    CU_ASSERT(access("bad.svg", F_OK) != 0);
}

static void counts_get_whole_ticks(void)
{
    const double steps[][2] = {{0, 1}, {1, 1}, {6, 1}, {7, 2}, {13, 5}, {31, 10}, {462, 100}};
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        CU_ASSERT(chart_whole_tick_step(steps[i][0]) == steps[i][1]);
}

int main(void)
{
    if (chart_check("chart.svg") != FTCT_OK && strstr(ftct_message(), "cannot run gnuplot")) {
        puts(ftct_message());
        return SKIPPED;
    }
    const UnitTest tests[] = {UNIT_TEST(words_stay_text), UNIT_TEST(a_failure_leaves_no_file),
                              UNIT_TEST(counts_get_whole_ticks)};
    return unit_run("charts", tests, COUNT_OF(tests));
}
