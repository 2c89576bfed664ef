#include "src/base/parse.h"

#include <math.h>
#include <stdio.h>

#include "src/base/names.h"
#include "tests/unit/unit.h"

static double number_in(const char *text)
{
    double number = NAN;
    return parse_number("it", text, &number) == FTCT_OK ? number : NAN;
}

static void numbers_are_read_as_people_write_them(void)
{
    CU_ASSERT(number_in("0.6960E-02") == 0.00696);
    CU_ASSERT(number_in(" 1d-3\t") == 0.001);
    CU_ASSERT(number_in("-1D+3") == -1000);
    CU_ASSERT(number_in("+.5") == 0.5);
    CU_ASSERT(number_in("0,250") == 0.25);
    CU_ASSERT(number_in("1,5e1") == 15);
    CU_ASSERT(number_in("540.000") == 540);
}

static void bad_numbers_are_refused(void)
{
    static const char *const malformed[] = {"",      "-",   ".",    "e5",   "1e",
                                            "0.25x", "1 2", "0x10", "1,2.5"};
    static const char *const not_finite[] = {"nan", "-Inf", "1e999", "1e99999999999999999999999"};
    double number = 0;
    for (size_t i = 0; i < COUNT_OF(malformed); i++)
        CHECK_REFUSED(parse_number("it", malformed[i], &number), "is not a number");
    for (size_t i = 0; i < COUNT_OF(not_finite); i++)
        CHECK_REFUSED(parse_number("it", not_finite[i], &number), "is not a finite number");
    CHECK_REFUSED(parse_number("it", "1,000", &number), "it: '1,000' is ambiguous");
}

static void numbers_round_as_strtod_does(void)
{
    size_t wrong = 0;
    for (int i = 0; i < 100000; i++) {
        const double number = ldexp(unit_uniform() + 1, unit_below(160) - 80);
        /* Near the middle between two doubles, where rounding twice goes wrong. */
        const long double middle = ((long double)number + nextafter(number, INFINITY)) / 2;
        char text[64];
        (void)snprintf(text, sizeof text, "%.*Le", 14 + unit_below(8), middle);
        wrong += number_in(text) != strtod(text, NULL);
    }
    CU_ASSERT(wrong == 0);
}

static void integers_are_whole_and_in_range(void)
{
    int64_t integer = 0;
    REQUIRE_OK(parse_integer("it", "9223372036854775807", 0, INT64_MAX, &integer));
    CU_ASSERT(integer == INT64_MAX);
    REQUIRE_OK(parse_integer("it", "1e6", 0, INT64_MAX, &integer));
    CU_ASSERT(integer == 1000000);
    REQUIRE_OK(parse_integer("it", "-010", -10, 0, &integer));
    CU_ASSERT(integer == -10);
    static const char *const broken[] = {"", "2.5", "1.000", "1,000", "nan", "12abc"};
    for (size_t i = 0; i < COUNT_OF(broken); i++)
        CHECK_REFUSED(parse_integer("it", broken[i], 0, 5000, &integer), "not a whole number");
    static const char *const beyond[] = {"29", "-1", "4294967300", "18446744073709551620", "1e400"};
    for (size_t i = 0; i < COUNT_OF(beyond); i++)
        CHECK_REFUSED(parse_integer("it", beyond[i], 0, 28, &integer), "from 0 to 28");
}

static void lists_take_any_separator(void)
{
    static const char *const texts[] = {"1,-0.5,0.25", "1 -0.5\t0.25 ", "[1, -0.5, 0.25]",
                                        "1 -0,5 0,25", "1;-0,5; 0,25",  "(1 , -0.5 , 0.25)"};
    double numbers[3];
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        REQUIRE_OK(parse_numbers("it", texts[i], 3, numbers, &count));
        CU_ASSERT(count == 3 && numbers[0] == 1 && numbers[1] == -0.5 && numbers[2] == 0.25);
    }
    CHECK_REFUSED(parse_numbers("it", "1,,2", 3, numbers, &count), "lacks a value");
    CHECK_REFUSED(parse_numbers("it", "1,2,", 3, numbers, &count), "lacks a value");
    CHECK_REFUSED(parse_numbers("it", "1,2,3,4", 3, numbers, &count), "at most 3");
    int64_t integers[3];
    REQUIRE_OK(parse_integers("it", "3,2 4", 0, 9, 3, integers, &count));
    CU_ASSERT(count == 3 && integers[0] == 3 && integers[1] == 2 && integers[2] == 4);
}

static bool suggests(const char *word, const char *name)
{
    Suggestion suggestion = {.word = word};
    suggestion_offer(&suggestion, name);
    return suggestion.best != NULL;
}

static void slips_are_near_and_other_words_are_not(void)
{
    CU_ASSERT(names_equal("End_Time", "end-time") && !names_equal("end", "end-time"));
    CU_ASSERT(suggests("lmni", "lmin") && suggests("ncomb", "ncombi") && suggests("dtt", "dt"));
    CU_ASSERT(suggests("combinatin", "combinations"));
    CU_ASSERT(!suggests("dx", "dt") && !suggests("kymin", "lmin"));
}

static void a_full_list_ends_in_dots(void)
{
    char list[16] = "";
    for (int i = 0; i < 9; i++)
        list_append(list, sizeof list, "abc");
    CU_ASSERT_STRING_EQUAL(list, "abc, abc, ...");
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(numbers_are_read_as_people_write_them),
        UNIT_TEST(bad_numbers_are_refused),
        UNIT_TEST(numbers_round_as_strtod_does),
        UNIT_TEST(integers_are_whole_and_in_range),
        UNIT_TEST(lists_take_any_separator),
        UNIT_TEST(slips_are_near_and_other_words_are_not),
        UNIT_TEST(a_full_list_ends_in_dots),
    };
    return unit_run("parsing", tests, COUNT_OF(tests));
}
