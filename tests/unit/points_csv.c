#include "src/io/text/points_csv.h"

#include <stdio.h>

#include "tests/unit/unit.h"

static CsvPoints result;

static ftct_status read_text(const char *text, int dim, const int *axes)
{
    unit_write_file("points.csv", text, strlen(text));
    free(result.points);
    return points_read_csv("points.csv", dim, axes, &result);
}

/* `note` is some words of the note, or NULL if there must be none. */
static void check_noted(const char *text, int dim, const double *wanted, size_t numbers,
                        const char *note)
{
    const ftct_status status = read_text(text, dim, NULL);
    bool same = status == FTCT_OK && result.count * (size_t)dim == numbers &&
                (note ? strstr(result.note, note) != NULL : !*result.note);
    for (size_t i = 0; same && i < numbers; i++)
        same = result.points[i] == wanted[i];
    CU_assertImplementation(same, __LINE__, status == FTCT_OK ? text : ftct_message(), __FILE__, "",
                            CU_FALSE);
}

static void check_points(const char *text, int dim, const double *wanted, size_t numbers)
{
    check_noted(text, dim, wanted, numbers, NULL);
}

static void check_refusal(const char *text, int dim, const char *words)
{
    CHECK_REFUSED(read_text(text, dim, NULL), words);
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

static const double IN_SPACE[] = {0.25, 0.5, 0.75, 1, 2.5, 3};

static void check_in_space(const char *const *texts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        check_points(texts[i], 3, IN_SPACE, COUNT_OF(IN_SPACE));
}

static void a_header_that_names_axes_is_honoured(void)
{
    static const char *const headers[] = {
        "z,y,x",
        "# z,y,x",
        "#z y x",
        "% Columns: z, y, x",
        "# z y x\n# x and y are in metres",
        "x_3,x_2,x_1",
        "x2,x1,x0",
        "x[2],x[1],x[0]",
        "$x_{3}$,$x_{2}$,$x_{1}$",
        "z [m],y [m],x [m]",
        "# z [m] y [m] x [m]",
        "z (mm),y/mm,x in mm",
        "z,y,x\nm,m,m",
        "Z Coordinate,Position Y,pos_x",
        "probe_z,probe_y,probe_x",
        "Points_2,Points_1,Points_0",
        "# made from x, y and z\nz,y,x # as NumPy stores them",
    };
    for (size_t i = 0; i < COUNT_OF(headers); i++)
        for (const char *separator = ", "; *separator; separator++) {
            char text[200];
            const char s = *separator;
            (void)snprintf(text, sizeof text, "%s\n0.75%c0.5%c0.25\n3%c2.5%c1\n", headers[i], s, s,
                           s, s);
            check_points(text, 3, IN_SPACE, COUNT_OF(IN_SPACE));
        }
}

static void a_header_that_cannot_be_honoured_is_refused(void)
{
    check_refusal("x1,x2,u\n1,2,3\n", 3, "line 1: the header lacks x3");
    check_refusal("# x1,x2,u\n1,2,3\n", 3, "the header lacks x3");
    check_refusal(",x,y\n0,2,3\n", 3, "the header lacks x3");
    check_refusal("x,y,u_z\n1,2,3\n", 3, "the header lacks x3");
    check_refusal("x,a,b\n1,2,3\n", 3, "the header lacks x2");
    check_refusal("x,y,z,u\n1,2,3,4\n", 4, "the header lacks x4");
    check_refusal("y,x,vx,vy\n1,2,3,4\n", 4, "the header lacks x3");
    check_refusal("x,y,X\n1,2,3\n", 2, "names x1 in 2 columns");
    check_refusal("x1,x2,x3\n1,2,0\n", 2, "names the axis 'x3'");
    check_refusal("x,y,z\n1,2,0\n0.5,1,2\n", 2, "line 3: column 3 is an axis");
    check_refusal(",a,b\n0,2,3\n", 3, "2 columns after its index");
    check_refusal("# first z, then y and last x\n1,2,3\n", 3, "in an order of its own");
    check_refusal("# y fixed, x varies\n1,2\n", 2, "in an order of its own");
}

static void a_sentence_or_a_phase_space_keeps_its_order(void)
{
    static const char *const texts[] = {
        "Probes along x\n0.25,0.5,0.75\n1,2.5,3\n",
        "# x from 0 to 1, y and z from 0 to 3\n0.25 0.5 0.75\n1 2.5 3\n",
        "x,v_x,v_y\n0.25,0.5,0.75\n1,2.5,3\n",
        "x1,y,x2,x3\n0.25,7,0.5,0.75\n1,7,2.5,3\n",
    };
    check_in_space(texts, COUNT_OF(texts));
    check_points("x,y,vx,vy\n0.25,0.5,0.75,1\n", 4, IN_SPACE, 4);
}

static void the_defaults_of_other_programs_are_read(void)
{
    static const char *const texts[] = {
        /* NumPy */
        "# x,y,z,u\n2.5e-01 5.0e-01 7.5e-01 7.0e+00\n1.0e+00 2.5e+00 3.0e+00 7.0e+00\n",
        /* pandas */
        ",x,y,z\n0,0.25,0.5,0.75\n1,1.0,2.5,3.0\n",
        ",a,b,c\n0,0.25,0.5,0.75\n1,1.0,2.5,3.0\n",
        ",0,1,2\n0,0.25,0.5,0.75\n1,1.0,2.5,3.0\n",
        "\t0\t1\t2\n0\t0.25\t0.5\t0.75\n1\t1.0\t2.5\t3.0\n",
        "\tx\ty\tz\n0\t0.25\t0.5\t0.75\n1\t1.0\t2.5\t3.0\n",
        ",Unnamed: 0,x,y,z\n0,0,0.25,0.5,0.75\n1,1,1.0,2.5,3.0\n",
        "      x    y     z\n0  0.25  0.5  0.75\n1  1.00  2.5  3.00\n",
        "name,x,y,z\na;b,0.25,0.5,0.75\nc,1.0,2.5,3.0\n",
        /* R */
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0.25,0.5,0.75\n\"2\",1,2.5,3\n",
        "\"\";\"x\";\"y\";\"z\"\n\"1\";0,25;0,5;0,75\n\"2\";1;2,5;3\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 0.25 0.5 0.75\n\"2\" 1 2.5 3\n",
        "\"z\" \"y\" \"x\"\n\"1\" 0.75 0.5 0.25\n\"2\" 3 2.5 1\n",
        /* ParaView */
        "\"u\",\"Points:0\",\"Points:1\",\"Points:2\"\n7,0.25,0.5,0.75\n7,1,2.5,3\n",
        /* Spreadsheets */
        "#,x,y,z\n1,0.25,0.5,0.75\n2,1,2.5,3\n",
        "name\tx [m]\ty [m]\tz [m]\nfirst probe\t0.25\t0.5\t0.75\nlast\t1\t2.5\t3\n",
    };
    check_in_space(texts, COUNT_OF(texts));
    check_points("\"Points:0\",\"Points:1\",\"Points:2\"\n0.25,0.5,0\n", 2, IN_SPACE, 2);
}

static void a_label_may_hold_a_hash(void)
{
    static const char *const texts[] = {
        "name,x,y,z\nprobe #1,0.25,0.5,0.75\nprobe 7 #2, 1, 2.5, 3 # was 4,5\n",
        "probe #,x,y,z\n\"#1\",0.25,0.5,0.75\n#off,7,7,7\n\"a #2\",1,2.5,3\n",
        "x,y,z,name\n0.25,0.5,0.75,probe #1\n1,2.5,3,#2\n",
        "name x y z\n\"probe #1\" 0.25 0.5 0.75\nb 1 2.5 3 # last\n",
    };
    check_in_space(texts, COUNT_OF(texts));
    check_noted("name,x,y,z\na,0.25,0.5,0.75\n#2,1,2.5,3\n", 3, IN_SPACE, 3,
                "line 3: '#2,1,2.5,3' was skipped");
}

static void a_last_row_of_totals_is_no_point(void)
{
    check_refusal("name,x,y\na,0.25,0.5\nb,0.5,0.25\nTotal,0.75,0.75\n", 2,
                  "line 4: the last row is labelled 'Total'");
    check_refusal("x;y;note\n0,25;0,5\n0,25;0,5;\"GRAND TOTAL:\"\n\n# end\n", 2,
                  "labelled 'GRAND TOTAL:'");
    check_refusal("0.25,0.5\nTotal,0.25,0.5\n", 2, "Total");
    static const char *const texts[] = {
        "name,x,y,z\na,0.25,0.5,0.75\nb,1,2.5,3\n#Total,1.25,3,3.75\n",
        "flux,x,y,z\ntotal,0.25,0.5,0.75\ntotal,1,2.5,3\n",
        "name,x,y,z\na,0.25,0.5,0.75\nTotal 2,1,2.5,3\n",
    };
    check_in_space(texts, COUNT_OF(texts));
}

static void a_row_that_counts_the_columns_gets_a_note(void)
{
    check_noted("0,1,2\n0.25,0.5,0.75\n1.0,2.5,3.0\n", 3, IN_SPACE, 6, "line 1 was skipped");
    check_noted("0,1,2\n1,1,1\n", 3, (double[]){0, 1, 2, 1, 1, 1}, 6, "was read as a point");
    check_noted("0,1\n0.5,0.5\n", 2, (double[]){0, 1, 0.5, 0.5}, 4, "was read as a point");
    check_points("0.0,1,2\n0.5,0.5,0.5\n", 3, (double[]){0, 1, 2, 0.5, 0.5, 0.5}, 6);
    check_points("x,y\n0,1\n0.5,0.5\n", 2, (double[]){0, 1, 0.5, 0.5}, 4);
    check_points(",0,1\n,0.5,0.5\n", 2, (double[]){0, 1, 0.5, 0.5}, 4);
}

static void a_point_may_have_only_some_axes(void)
{
    static const int axes[] = {1, 3};
    REQUIRE_OK(read_text("x4,u,x2\n1,2,3\n", 2, axes));
    CU_ASSERT(result.points[0] == 3 && result.points[1] == 1);
    CHECK_REFUSED(read_text("x1,x2\n1,2\n", 2, axes), "the header lacks x4");
}

static void the_limit_on_columns_is_named(void)
{
    char text[2048];
    for (int columns = 256; columns <= 257; columns++) {
        char *end = text;
        for (int row = 0; row < 2; row++) {
            for (int column = 2; column < columns; column++)
                end = stpcpy(end, row ? "7," : "u,");
            end = stpcpy(end, row ? "0.5,0.25\n" : "x2,x1\n");
        }
        if (columns == 256)
            check_points(text, 2, IN_SPACE, 2);
        else
            check_refusal(text, 2, "257 columns are more than the limit of 256");
    }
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
    check_refusal("a,b,c\n0.5,1,2\n", 2, "3 columns, but a point has 2");
    check_refusal("x y u\n1 2 3\n1 3\n", 2, "the header has 3");
    check_refusal("x,y\n", 2, "no points");
    check_refusal("", 2, "no points");
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(every_dialect_gives_the_same_points),
        UNIT_TEST(a_header_that_names_axes_is_honoured),
        UNIT_TEST(a_header_that_cannot_be_honoured_is_refused),
        UNIT_TEST(a_sentence_or_a_phase_space_keeps_its_order),
        UNIT_TEST(the_defaults_of_other_programs_are_read),
        UNIT_TEST(a_label_may_hold_a_hash),
        UNIT_TEST(a_last_row_of_totals_is_no_point),
        UNIT_TEST(a_row_that_counts_the_columns_gets_a_note),
        UNIT_TEST(a_point_may_have_only_some_axes),
        UNIT_TEST(the_limit_on_columns_is_named),
        UNIT_TEST(a_lone_comma_needs_evidence),
        UNIT_TEST(a_mistyped_first_row_is_no_header),
        UNIT_TEST(bad_rows_are_named),
    };
    return unit_run("points from CSV", tests, COUNT_OF(tests));
}
