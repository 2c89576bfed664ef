/* The grids that a survivor of release 1.0.0 saved. No command opens such a file by its name. */
#include <math.h>

#include "src/io/archive/archive.h"
#include "tests/unit/unit.h"

static void the_grids_have_their_values(void)
{
    /* The sum of each value times its place, from 1. */
    static const struct {
        Level level;
        double checksum;
    } saved[] = {{{{3, 5}}, -12394.765294733555},
                 {{{3, 4}}, -2655.9842446124362},
                 {{{4, 3}}, -1871.1580102383209}};
    const char *top = getenv("top_srcdir");
    REQUIRE(top);
    char *path = NULL;
    REQUIRE_OK(format_text(&path, "%s/tests/data/release-1.0.0/grids.h5", top));
    ArchiveReader *reader = NULL;
    const ftct_status opened = archive_reader_open(path, ARCHIVE_GRIDS, &reader);
    free(path);
    REQUIRE_OK(opened);
    CU_ASSERT_EQUAL(archive_reader_metadata(reader)->round, 1);
    size_t boxes = 0;
    CU_ASSERT(archive_reader_boxes(reader, &boxes) && boxes >= COUNT_OF(saved));
    for (size_t i = 0; i < boxes; i++)
        CU_ASSERT(!level_equal(archive_reader_boxes(reader, &boxes)[i].level, (Level){{4, 4}}));
    for (size_t i = 0; i < COUNT_OF(saved); i++) {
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

int main(void)
{
    const UnitTest tests[] = {UNIT_TEST(the_grids_have_their_values)};
    return unit_run("released grids", tests, COUNT_OF(tests));
}
