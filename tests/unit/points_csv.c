#include "src/io/text/points_csv.h"

#include "tests/unit/unit.h"

static ftct_status read_text(const char *text, int dim, size_t *count, double **points)
{
    unit_write_file("points.csv", text, strlen(text));
    return points_read_csv("points.csv", dim, count, points);
}

static void check_points(const char *text, int dim, const double *wanted, size_t numbers)
{
    size_t count = 0;
    double *points = NULL;
    const ftct_status status = read_text(text, dim, &count, &points);
    bool same = status == FTCT_OK && count * (size_t)dim == numbers;
    for (size_t i = 0; same && i < numbers; i++)
        same = points[i] == wanted[i];
    CU_assertImplementation(same, __LINE__, status == FTCT_OK ? text : ftct_message(), __FILE__, "",
                            CU_FALSE);
    free(points);
}

static void check_refusal(const char *text, int dim, const char *words)
{
    size_t count = 0;
    double *points = NULL;
    CHECK_REFUSED(read_text(text, dim, &count, &points), words);
    free(points);
}

static void every_dialect_gives_the_same_points(void)
{
    static const char *const texts[] = {
        "0.25,-1.5\n1,0.125\n",
        "0.25, -1.5\r\n1, 0.125",
        u8"\uFEFF0.25;-1.5\r1;0.125\r",
        "0,25;-1,5\n1;0,125\n",
        "0,25\t-1,5\n1\t0,125\n",
        "  0.25    -1.5\n\t1 \t 0.125  \n",
        "\"0,25\",\"-1,5\"\n\"1\",\"0,125\"\n",
        "2.5E-01|-15d-1\n+1.|.125\n",
        "sep=;\na;b\n0,25;-1,5\n1;0,125\n",
        "sep=\t\n\t0.25\t-1.5\n\t1\t0.125\n",
        "Probes of run 7, exported 2024-01-02\n\nx1 (m),x2 (m)\n0.25,-1.5\n1,0.125\n",
        "# probes\n% more\n0.25,-1.5 # first\n\n,\n1,0.125,,\n,,,\n",
        ",a,b\n,0.25,-1.5\n,1,0.125\n",
        "Y,X\n-1.5,0.25\n0.125,1\n",
        ",x0,x1\n0,0.25,-1.5\n1,1,0.125\n",
        "name,x1,x2,value\n\"a, b\",0.25,-1.5,7\nc,1,0.125,\n",
        u8"0.25,\u22121.5\n1,\u00A00.125\n",
    };
    static const double wanted[] = {0.25, -1.5, 1, 0.125};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        check_points(texts[i], 2, wanted, COUNT_OF(wanted));
}

static void a_lone_comma_needs_evidence(void)
{
    static const double wanted[] = {0.5, 1.125};
    check_points("x\n0,5\n1,125\n", 1, wanted, 2);
    check_points("sep=;\n0,5\n1,125\n", 1, wanted, 2);
    check_refusal("0,5\n1,125\n", 1, "sep=;");
    check_refusal("1,250;2\n3;4,500\n", 2, "line 1: '1,250' is ambiguous");
    check_refusal("0,5;1.000\n", 2, "one decimal mark");
    check_refusal("0,25,0,5\n", 2, "decimal commas");
}

static void a_mistyped_first_row_is_no_header(void)
{
    static const char *const texts[] = {"0.1,0.2x\n1,1\n", "O.1,0.2\n1,1\n",  "O.1,O.2\n1,1\n",
                                        "nan,nan\n1,1\n",  "abc,2\n1,1\n",    "0.1\n1,1\n",
                                        "0.1,,0.2\n1,1\n", "#N/A,0.5\n1,1\n", ",0.5\n1,1\n",
                                        "1e999,1\n1,1\n"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        check_refusal(texts[i], 2, "points.csv, line 1");
}

static void bad_rows_are_named(void)
{
    check_refusal("x,y\n1,2\n\n3\n", 2, "line 4: '3' has 1 column");
    check_refusal("1,2\n3,four\n", 2, "line 2, column 2: 'four' is not a number");
    check_refusal("1,2\n3,inf\n", 2, "not a finite number");
    check_refusal("1,2\nx,y\n", 2, "line 2");
    check_refusal("1,2\n3;4\n", 2, "one separator");
    check_refusal("0.5,1,2\n", 2, "name the axes");
    check_refusal("x,y,z\n0.5,1,2\n", 2, "3 columns, but a point has 2");
    check_refusal("x y u\n1 2 3\n1 3\n", 2, "the header has 3");
    check_refusal("x,y\n", 2, "no points");
    check_refusal("", 2, "no points");
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(every_dialect_gives_the_same_points),
        UNIT_TEST(a_lone_comma_needs_evidence),
        UNIT_TEST(a_mistyped_first_row_is_no_header),
        UNIT_TEST(bad_rows_are_named),
    };
    return unit_run("points from CSV", tests, COUNT_OF(tests));
}
