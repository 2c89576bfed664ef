/* The grids that survivors saved, in each version of the format. No command opens such a file by
 * its name. */
#include <math.h>

#include "src/io/archive/archive.h"
#include "tests/unit/unit.h"

typedef struct {
    Level level;
    double checksum; /* the sum of each value times its place, from 1 */
} Saved;

static void check_file(const char *name, const Saved *saved, size_t count, Level absent)
{
    const char *top = getenv("top_srcdir");
    REQUIRE(top);
    char *path = NULL;
    REQUIRE_OK(format_text(&path, "%s/tests/data/%s", top, name));
    ArchiveReader *reader = NULL;
    const ftct_status opened = archive_reader_open(path, ARCHIVE_GRIDS, &reader);
    free(path);
    REQUIRE_OK(opened);
    CU_ASSERT_EQUAL(archive_reader_metadata(reader)->round, 1);
    size_t boxes = 0;
    CU_ASSERT(archive_reader_boxes(reader, &boxes) && boxes >= count);
    for (size_t i = 0; i < boxes; i++)
        CU_ASSERT(!level_equal(archive_reader_boxes(reader, &boxes)[i].level, absent));
    for (size_t i = 0; i < count; i++) {
        const Level level = saved[i].level;
        const Box box = {.dim = 2, .fields = 1, .size = {1 << level.at[0], 1 << level.at[1]}};
        double values[256] = {0}, checksum = 0;
        REQUIRE_OK(archive_reader_read(reader, level, &box, values));
        for (size_t at = 0; at < COUNT_OF(values); at++)
            checksum += values[at] * (double)(at + 1);
        CU_ASSERT(fabs(checksum / saved[i].checksum - 1) < 1e-12);
    }
    archive_reader_close(reader);
}

static void version_1_has_its_values(void)
{
    static const Saved saved[] = {{{{3, 5}}, -12394.765294733555},
                                  {{{3, 4}}, -2655.9842446124362},
                                  {{{4, 3}}, -1871.1580102383209}};
    check_file("release-1.0.0/grids.h5", saved, COUNT_OF(saved), (Level){{4, 4}});
}

static void version_2_has_its_values(void)
{
    static const Saved saved[] = {{{{3, 5}}, -12394.765294733552}, {{{4, 4}}, -10623.93697844974}};
    check_file("grids-version-2.h5", saved, COUNT_OF(saved), (Level){{5, 3}});
}

int main(void)
{
    const UnitTest tests[] = {UNIT_TEST(version_1_has_its_values),
                              UNIT_TEST(version_2_has_its_values)};
    return unit_run("released grids", tests, COUNT_OF(tests));
}
