/* Text decoding, parameter files and scheme files. */
#include <jansson.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/config/settings.h"
#include "src/io/text/text_file.h"
#include "tests/unit/unit.h"

static ftct_options *options;
static ftct_scheme *scheme;
static Settings settings;

static void write_text(const char *path, const char *text)
{
    unit_write_file(path, text, strlen(text));
}

static void forget(void)
{
    ftct_scheme_free(scheme);
    ftct_options_free(options);
    scheme = NULL;
    options = NULL;
}

static ftct_status read_file(const char *path)
{
    forget();
    FTCT_TRY(ftct_options_create(&options));
    FTCT_TRY(ftct_options_read(options, path));
    FTCT_TRY(options_settings(options, &settings));
    return ftct_scheme_create(options, &scheme);
}

static ftct_status read_ini(const char *text)
{
    write_text("a.ini", text);
    return read_file("a.ini");
}

static bool decodes_to(const char *bytes, size_t size, const char *wanted)
{
    unit_write_file("bytes", bytes, size);
    char *text = NULL;
    const bool same = text_file_read("bytes", 100, &text) == FTCT_OK && strcmp(text, wanted) == 0;
    free(text);
    return same;
}

#define DECODES_TO(bytes, wanted) decodes_to((bytes), sizeof(bytes) - 1, (wanted))
#define CHECK_UNDECODED(bytes, words) \
    CU_ASSERT(!DECODES_TO(bytes, "") && strstr(ftct_message(), (words)))

static void encodings_and_line_ends_are_undone(void)
{
    CU_ASSERT(DECODES_TO("\xEF\xBB\xBFx\r\ny\rz\r\r\n\x1A", "x\ny\nz\n"));
    CU_ASSERT(DECODES_TO("\xFF\xFEx\0\r\0\n\0\xE9\0", "x\n\xC3\xA9"));
    CU_ASSERT(DECODES_TO("\xFE\xFF\0x\x22\x12", "x-"));
    CU_ASSERT(DECODES_TO("x\0y\0", "xy"));
    CU_ASSERT(DECODES_TO("\0x\0y", "xy"));
    CU_ASSERT(DECODES_TO("\xFF\xFE\0\0x\0\0\0", "x"));
    CU_ASSERT(DECODES_TO("# caf\xE9", "# caf\xE9"));
    CHECK_UNDECODED("level\n= 1\0 2", "line 2: the byte 0x00 is not text");
    CHECK_UNDECODED("\xFF\xFEx\0\n\0y", "line 2: cannot be read as UTF-16LE");
}

static void what_is_no_small_file_is_refused(void)
{
    CHECK_REFUSED(read_file("missing.ini"), "No such file");
    CHECK_REFUSED(read_file("."), "Is a directory");
    CHECK_REFUSED(read_file("/dev/zero"), "is a device");
    write_text("huge.ini", "");
    CHECK_REFUSED(read_file("huge.ini"), "empty");
    REQUIRE(truncate("huge.ini", 2000000) == 0);
    CHECK_REFUSED(read_file("huge.ini"), "limit of 1 MB");
}

static void check_sample(const char *text)
{
    REQUIRE_OK(read_ini(text));
    CU_ASSERT_STRING_EQUAL(level_text(scheme->lmin, scheme->dim).text, "2,3");
    CU_ASSERT_STRING_EQUAL(level_text(scheme->lmax, scheme->dim).text, "5,6");
    CU_ASSERT(settings.steps == 8 && settings.combinations == 4 && settings.end_time == 0.004);
    CU_ASSERT(settings.basis == BASIS_FULLWEIGHTING && !ftct_options_ignored(options));
}

static void every_spelling_gives_the_same_run(void)
{
    check_sample(
        "[ct]\ndim = 2\nlmin = 2 3\nlmax = 5 6\nncombi = 4\nbasis = fullweighting_periodic\n"
        "ctscheme =\n[application]\ndt = 0.5000E-03\nnsteps = 2");
    check_sample(" [ CT ] ; scheme\n\tLMIN\t=\t2,\t3 # least\n    Lmax: [5, 6] ; most\n"
                 "  NCOMBI=4#rounds\n ! Fortran\nBasis = 'FullWeighting' // mass\n"
                 "dt = 5d-4; step\nnsteps = 2 ! each\nnsteps = 2\n");
    check_sample("lmin = 2;3\nlmax = \"5 6\"\n[problem]\nEnd_Time = 0,004\nsteps = 8\n"
                 "combinations = 4\nbasis = fullweighting\n");
}

static void long_lines_are_not_cut(void)
{
    char *text = NULL;
    REQUIRE_OK(format_text(&text,
                           "#%9000s level = 3\n%9000slmin%9000s= 2%9000s3\nlmax = 5 6 ;%9000sx\n"
                           "dt = 0.0005%0500d\nsteps=8\nncombi=4\nbasis=fullweighting\n",
                           "", "", "", "", "", 0));
    check_sample(text);
    free(text);
}

static void mistakes_are_named_by_line(void)
{
    CHECK_REFUSED(read_ini("[ct]\n\nlmni = 3 3\n"),
                  "a.ini, line 3: lmni is an unknown key; did you "
                  "mean 'lmin'?");
    CHECK_REFUSED(read_ini("[application]\nnstep = 3\n"), "did you mean 'nsteps'?");
    CHECK_REFUSED(read_ini("[ct]\nresolutoin = 3\n"), "did you mean 'resolution'?");
    CHECK_REFUSED(read_ini("[aplication]\ndt = 3\n"), "did you mean [application]?");
    CHECK_REFUSED(read_ini("[old]\nlevel = 3\n"), "unknown section [old]");
    CHECK_REFUSED(read_ini("ncombi = 3\n[ct]\nCombinations = 4\n"),
                  "line 3: Combinations is given twice");
    CHECK_REFUSED(read_ini("lmin = 3\n  3\n"), "line 2: cannot read '3'");
    CHECK_REFUSED(read_ini("[ct\ndim = 3\n"), "line 1: cannot read");
    CHECK_REFUSED(read_ini("[ct] dim = 3\n"), "line 1: cannot read");
    CHECK_REFUSED(read_ini("level =\n"), "line 1: level: '' is not a whole number");
    CHECK_REFUSED(read_ini("level = 12 13\n"), "not a whole number");
    CHECK_REFUSED(read_ini("output = \"a.h5\n"), "quotes");
    CHECK_REFUSED(read_ini("[ {\"level\": [1]} ]"), "--scheme");
}

static void foreign_keys_are_listed_once(void)
{
    REQUIRE_OK(read_ini("[ct]\nleval = 1\nleval2 = 1\np = 1\nreduceCombinationDimsLmax = 1\n"
                        "[manager]\np = 2\n[notes]\nauthor = me\n"));
    CU_ASSERT_STRING_EQUAL(ftct_options_ignored(options),
                           "leval, leval2, p, reduceCombinationDimsLmax, author");
    CU_ASSERT_STRING_EQUAL(ftct_options_get(options, "solver"), "upwind");
    CU_ASSERT_STRING_EQUAL(ftct_options_get(options, "initial"), "gaussian");
    CU_ASSERT(options_check_runnable(options) == FTCT_OK);
    REQUIRE_OK(ftct_options_set(options, "solver", "./mine.so"));
    CU_ASSERT(!ftct_options_get(options, "initial"));
    REQUIRE_OK(read_ini("level = 14\n"));
    CU_ASSERT(!ftct_options_get(options, "solver"));
}

static void what_we_lack_stops_only_a_run(void)
{
    REQUIRE_OK(read_ini("[ct]\nreduceCombinationDimsLmin = 0 1 0\n"));
    CHECK_REFUSED(options_check_runnable(options), "the answer: a.ini, line 2: reduceComb");
}

/* `words` are in the only note, or NULL if there must be none. */
static bool notes(const char *words)
{
    const char *note = ftct_options_note(options, 0);
    return words ? note && strstr(note, words) && !ftct_options_note(options, 1) : !note;
}

static void discotecs_axes_are_ours(void)
{
    REQUIRE_OK(read_ini("[ct]\nlmin = 3 7\nlmax = 3 7\nresolution = 8 14\n"
                        "hierarchization_dims = 1 1\n"));
    CU_ASSERT(domain_points(&settings.domain, scheme->grids[0]) == 8 * 14);
    REQUIRE_OK(read_ini("[ct]\nlmin = 2 1\nlmax = 4 1\nboundary = 1 0\n"
                        "hierarchization_dims = 1 0\n"));
    CU_ASSERT(domain_points(&settings.domain, scheme->lmax) == 16 && notes(NULL));
    CU_ASSERT(options_check_runnable(options) == FTCT_OK && !ftct_options_ignored(options));
    REQUIRE_OK(read_ini("[ct]\nlmin = 2 2\nlmax = 4 4\nhierarchization_dims = 0 1\n"));
    CU_ASSERT(scheme->lmax.at[0] == 4 && notes("is 0 for x1,"));
}

static void unequal_ranges_name_their_rule(void)
{
    REQUIRE_OK(read_ini("[ct]\nlmin = 2 3 1\nlmax = 7 5 1\n"));
    CU_ASSERT(scheme->top == 11 && notes("from 2,3,1 to 5,3,1; --range-rule classical"));
    REQUIRE_OK(read_ini("[ct]\nlmin = 2 3 1\nlmax = 7 5 1\nrange-rule = classical\n"));
    CU_ASSERT(scheme->top == 11 && scheme->lmin.at[0] == 5 && notes(NULL));
    CU_ASSERT(read_ini("[ct]\nlmin = 2 3 1\nlmax = 4 5 1\n") == FTCT_OK && notes(NULL));
    CU_ASSERT(read_ini("lmin = 2 3 1\nlmax = 7 5 1\n") == FTCT_OK && notes(NULL));
}

static void without_nsteps_every_combination_has_a_step(void)
{
    REQUIRE_OK(read_ini("[ct]\nncombi = 100\n[application]\ndt = 0.01\n"));
    CU_ASSERT(settings.steps == 100 && settings.end_time == 1 && notes("ends at time 1;"));
    REQUIRE_OK(read_ini("[ct]\nncombi = 5\n[application]\ndt = 0.01\n"));
    CU_ASSERT(settings.steps == 25 && settings.end_time == 0.25 && notes("takes 25 steps"));
    CHECK_REFUSED(read_ini("[ct]\nncombi = 100\ndt = 0.01\nend-time = 0.5\n"), "run's 50 steps");
}

static const char FIRST_PART[] = "[{\"coeff\": 1.0, \"level\": [4, 2], \"group_no\": 0},\n"
                                 " {\"coeff\": -1.0, \"level\": [3, 2], \"group_no\": 1}]";
static const char SECOND_PART[] =
    "[{\"coeff\": 1, \"level\": [3, 3]}, {\"coeff\": \"1\", \"Level\": "
    "[\"2\", 4.0]}, {\"coeff\": -1, \"level\": [2, 3]}]";

static void paths_are_relative_to_the_file(void)
{
    REQUIRE(mkdir("case", 0700) == 0);
    write_text("case/a#1.json", FIRST_PART);
    write_text("case/b.json", SECOND_PART);
    write_text("case/run.ini",
               "lmin = 1 1\nlmax = 9 9\nctscheme = a#1.json # one\nscheme = b.json\n"
               "output = u.h5\ntrace = /t.json\nsolver = mine.so\n");
    REQUIRE_OK(read_file("case/run.ini"));
    CU_ASSERT(scheme->top == 6 && scheme->grid_count == 6); /* one is spare */
    CU_ASSERT_STRING_EQUAL(settings.output, "case/u.h5");
    CU_ASSERT_STRING_EQUAL(settings.trace, "/t.json");
    CU_ASSERT_STRING_EQUAL(ftct_options_get(options, "solver"), "case/mine.so");
}

static void the_parts_of_all_centres_are_merged(void)
{
    write_text("a.json", FIRST_PART);
    write_text("b.json", SECOND_PART);
    REQUIRE_OK(read_ini("[ct]\nctscheme = b.json\n[subspace]\notherctscheme = a.json\n"
                        "[thirdLevel]\nnumSystems = 2\n"));
    CU_ASSERT(scheme->grid_count == 6 && notes(NULL));
    REQUIRE_OK(read_ini("[ct]\nctscheme = a.json\n[subspace]\nthirdctscheme = b.json\n"));
    CU_ASSERT(scheme->grid_count == 6);
    REQUIRE_OK(read_ini("[ct]\nctscheme = b.json\n[thirdLevel]\nnumSystems = 2\n"));
    CU_ASSERT(scheme->grid_count == 3 && notes("only 1 scheme file is named"));
    CHECK_REFUSED(read_ini("scheme = b.json\npassive-axes = x1\n"), "in every grid");
}

static void outputs_replace_nothing_of_the_run(void)
{
    write_text("s.json", SECOND_PART);
    CHECK_REFUSED(read_ini("scheme = s.json\ntrace = ./s.json\n"), "would destroy the input");
    CHECK_REFUSED(read_ini("output = result\ngraph = result\n"), "give each its own file");
}

static void a_written_scheme_reads_back(void)
{
    REQUIRE_OK(read_ini("lmin = 3 2 4\nlmax = 7 6 6\n"));
    REQUIRE_OK(ftct_scheme_write(scheme, "s.json"));
    ftct_options *copy = NULL;
    ftct_scheme *back = NULL;
    REQUIRE_OK(ftct_options_set(options, "scheme", "s.json"));
    REQUIRE_OK(ftct_options_copy(options, &copy));
    REQUIRE_OK(ftct_scheme_create(copy, &back));
    REQUIRE(back->grid_count == scheme->grid_count);
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        CU_ASSERT(level_equal(back->grids[grid], scheme->grids[grid]) &&
                  back->coefficients[grid] == scheme->coefficients[grid]);
    ftct_scheme_free(back);
    REQUIRE_OK(ftct_options_set(copy, "level", "12"));
    CHECK_REFUSED(ftct_scheme_create(copy, &back), "both define the scheme");
    ftct_options_free(copy);
}

static void a_scheme_may_be_proposed_twice(void)
{
    write_text("s.json", SECOND_PART);
    REQUIRE_OK(read_ini("steps = 9\n"));
    REQUIRE_OK(ftct_options_set_default(options, "scheme", "s.json"));
    REQUIRE_OK(ftct_options_set_default(options, "scheme", "s.json"));
    ftct_scheme_free(scheme);
    REQUIRE_OK(ftct_scheme_create(options, &scheme));
    CU_ASSERT(scheme->dim == 2);
}

static ftct_status read_json(const char *text)
{
    write_text("s.json", text);
    return read_ini("scheme = s.json\n");
}

static void json_may_have_comments_and_a_last_comma(void)
{
    REQUIRE_OK(
        read_json("// one grid\n[{\"note\": \"a \\\" # ,]\", /* \"coeff\": 2,\n */ \"coeff\": 1,\n"
                  "\"level\": [3, 4,], # [\n},\n]"));
    CU_ASSERT_STRING_EQUAL(level_text(scheme->lmax, scheme->dim).text, "3,4");
}

static size_t json_blocks, most_json_blocks;

static void *counted_malloc(size_t size)
{
    json_blocks++;
    most_json_blocks = MAX(most_json_blocks, json_blocks);
    return malloc(size);
}

static void counted_free(void *block)
{
    json_blocks -= block != NULL;
    free(block);
}

static void a_long_scheme_is_parsed_one_grid_at_a_time(void)
{
    FILE *file = fopen("s.json", "we");
    REQUIRE(file != NULL);
    (void)fputs("{\"other\": {\"grids\": [1, \"]\"]}, \"grids\": [", file);
    for (int grid = 0; grid <= 10000; grid++)
        (void)fprintf(file, "{\"coeff\": %d, \"level\": [3, 4]},\n", grid % 2 ? -1 : 1);
    REQUIRE(fputs("], \"dim\": 2}", file) >= 0 && fclose(file) == 0);
    json_set_alloc_funcs(counted_malloc, counted_free);
    REQUIRE_OK(read_ini("scheme = s.json\n"));
    CU_ASSERT(scheme->grid_count == 1 && most_json_blocks > 0 && most_json_blocks < 50);
}

static void bad_schemes_are_refused(void)
{
    CHECK_REFUSED(read_json(FIRST_PART), "s.json: the scheme is partial");
    CHECK_REFUSED(read_json("[]"), "empty");
    CHECK_REFUSED(read_json("[{\"coeff\": 1,\n\"level\": [3, 3]},\n{"), "s.json, line 3");
    CHECK_REFUSED(read_json(" \n"), "s.json is empty");
    CHECK_REFUSED(read_json("[{\"coeff\": 1, \"coeff\": 2, \"level\": [3]}]"), "duplicate");
    CHECK_REFUSED(read_json("[{\"coeff\": 1, \"level\": [3, 3]},\n{\"coeff\": 1, \"level\": [3]}]"),
                  "line 2: grid 2 has 1 levels");
    CHECK_REFUSED(read_json("[{\"coeff\": 1, \"level\": [3, 259]}]"), "limit of 28");
    CHECK_REFUSED(read_json("[{\"coeff\": 1, \"level\": [3, 2.5]}]"), "bad level on axis 2");
    CHECK_REFUSED(read_json("[{\"level\": [3, 3]}]"), "\"coeff\"");
    CHECK_REFUSED(
        read_json("[{\"coeff\": 2, \"level\": [3, 3]}, {\"coeff\": -1, \"level\": [2, 2]}]"),
        "s.json: ");
    CHECK_REFUSED(read_json("[{\"coeff\": 1, \"level\": [3]}\n"), "line 2: ',' or ']' expected");
    CHECK_REFUSED(read_json("[{\"coeff\": 1, \"level\": [3]} {}]"), "mend the JSON");
    CHECK_REFUSED(read_json("[{\"coeff\": 1, \"level\": [3]}]\n[]"), "line 2: the end of the file");
    CHECK_REFUSED(read_json("{\"dim\": 2}"), "no list of grids");
    char nested[100] = "";
    memset(nested, '[', sizeof nested - 1);
    CHECK_REFUSED(read_json(nested), "limit of 32");
    write_text("s.json", SECOND_PART);
    CHECK_REFUSED(read_ini("dim = 3\nscheme = s.json\n"), "is for 2 axes");
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(encodings_and_line_ends_are_undone),
        UNIT_TEST(what_is_no_small_file_is_refused),
        UNIT_TEST(every_spelling_gives_the_same_run),
        UNIT_TEST(long_lines_are_not_cut),
        UNIT_TEST(mistakes_are_named_by_line),
        UNIT_TEST(foreign_keys_are_listed_once),
        UNIT_TEST(what_we_lack_stops_only_a_run),
        UNIT_TEST(discotecs_axes_are_ours),
        UNIT_TEST(unequal_ranges_name_their_rule),
        UNIT_TEST(without_nsteps_every_combination_has_a_step),
        UNIT_TEST(the_parts_of_all_centres_are_merged),
        UNIT_TEST(paths_are_relative_to_the_file),
        UNIT_TEST(outputs_replace_nothing_of_the_run),
        UNIT_TEST(a_written_scheme_reads_back),
        UNIT_TEST(a_scheme_may_be_proposed_twice),
        UNIT_TEST(json_may_have_comments_and_a_last_comma),
        UNIT_TEST(a_long_scheme_is_parsed_one_grid_at_a_time),
        UNIT_TEST(bad_schemes_are_refused),
    };
    const int status = unit_run("input files", tests, COUNT_OF(tests));
    forget();
    return status;
}
