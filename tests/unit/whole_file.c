#include "src/base/whole_file.h"

#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/unit/unit.h"

static ftct_status write_text(const char *path, const char *text, ftct_status outcome)
{
    WholeFile file;
    FTCT_TRY(whole_file_begin(&file, path));
    CU_ASSERT(fputs(text, file.stream) >= 0);
    return whole_file_end(&file, outcome, true);
}

static off_t size_of(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 ? info.st_size : -1;
}

static void a_failed_write_keeps_the_old_file(void)
{
    REQUIRE_OK(write_text("kept", "old", FTCT_OK));
    CU_ASSERT(write_text("kept", "longer", FTCT_IO_ERROR) == FTCT_IO_ERROR);
    CU_ASSERT(size_of("kept") == 3);
    glob_t leftovers;
    CU_ASSERT(glob("*.partial", 0, NULL, &leftovers) == GLOB_NOMATCH);
    globfree(&leftovers);
}

static void a_sweep_removes_only_that_files_remains(void)
{
    const char *const names[] = {"swept", "swept.bak", "other.12-0.partial", "swept.12-0.partial"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        unit_write_file(names[i], "x", 1);
    whole_file_sweep("swept");
    for (size_t i = 0; i < COUNT_OF(names); i++)
        CU_ASSERT((unlink(names[i]) == 0) == (i + 1 < COUNT_OF(names)));
}

static void a_link_is_followed(void)
{
    REQUIRE_OK(write_text("target", "old", FTCT_OK));
    REQUIRE(symlink("target", "link") == 0);
    REQUIRE_OK(write_text("link", "longer", FTCT_OK));
    CU_ASSERT(size_of("target") == 6);
}

static void bad_places_are_refused(void)
{
    CHECK_REFUSED(whole_file_check("missing/file"), "No such file");
    CHECK_REFUSED(whole_file_check("."), "not a regular file");
    CHECK_REFUSED(whole_file_check(""), "without a name");
    REQUIRE_OK(whole_file_check("new"));
    CU_ASSERT(size_of("new") == -1);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(a_failed_write_keeps_the_old_file),
        UNIT_TEST(a_sweep_removes_only_that_files_remains),
        UNIT_TEST(a_link_is_followed),
        UNIT_TEST(bad_places_are_refused),
    };
    return unit_run("whole files", tests, COUNT_OF(tests));
}
