#include "src/io/archive/archive.h"

#include <fcntl.h>
#include <glob.h>
#include <hdf5.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/io/archive/same_problem.h"
#include "src/io/hdf5/file.h"
#include "tests/unit/sample_metadata.h"

static bool same_fault(const Fault *a, const Fault *b)
{
    return a->round == b->round && a->stage == b->stage && level_equal(a->level, b->level) &&
           a->cause == b->cause && a->failures == b->failures && a->dropped == b->dropped;
}

static bool is_sample(const Metadata *read)
{
    const Metadata sample = sample_metadata();
    bool same = metadata_same_problem(read, &sample) == FTCT_OK && read->round == sample.round &&
                read->time == sample.time && read->mass_initial == sample.mass_initial &&
                read->bound_factor == sample.bound_factor &&
                read->grid_count == sample.grid_count && read->fault_count == sample.fault_count;
    for (size_t i = 0; i < sample.grid_count && same; i++)
        same = level_equal(read->grids[i], sample.grids[i]) &&
               read->coefficients[i] == sample.coefficients[i];
    for (size_t i = 0; i < sample.fault_count && same; i++)
        same = same_fault(&read->faults[i], &sample.faults[i]);
    return same;
}

/* Whatever can be read of a sample file must be right. */
static ftct_status read_sample(const char *path, Box box)
{
    ArchiveReader *reader = NULL;
    FTCT_TRY(archive_reader_open(path, ARCHIVE_SUBSPACES, &reader));
    CU_ASSERT(is_sample(archive_reader_metadata(reader)));
    double *values = NULL;
    const int64_t count = box_values(&box);
    REQUIRE_OK(ALLOCATE(values, (size_t)count));
    const ftct_status status = archive_reader_read(reader, sample_metadata().lmin, &box, values);
    int64_t right = 0;
    while (right < count && values[right] == (double)(right + 1))
        right++;
    CU_ASSERT(status != FTCT_OK || right == count);
    free(values);
    archive_reader_close(reader);
    return status;
}

static void write_sample(const char *path, Box box)
{
    const Metadata metadata = sample_metadata();
    REQUIRE_OK(sample_write(path, &metadata, box));
}

static void every_length_comes_back(void)
{
    const int32_t widths[] = {0, 1, 8191, 8192, 8193, 16384, 50001};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        write_sample("file", sample_box(widths[i], 1));
        REQUIRE_OK(read_sample("file", sample_box(widths[i], 1)));
    }
}

/* HDF5 checks our sums as it reads. All-zero and all-one words are the checksum's corners. */
static void checksums_are_those_of_hdf5(void)
{
    static double written[2 * 20000];
    static double read[COUNT_OF(written)];
    const Box box = sample_box(COUNT_OF(written) / 2, 1);
    const Metadata metadata = sample_metadata();
    for (int pattern = 0; pattern < 8; pattern++) {
        unsigned char *bytes = (unsigned char *)written;
        for (size_t i = 0; i < sizeof written; i++)
            bytes[i] = (unsigned char)(pattern < 2 ? 255 * pattern : unit_below(256));
        ArchiveWriter *writer = NULL;
        REQUIRE_OK(archive_writer_open("file", ARCHIVE_GRIDS, &metadata, &writer));
        REQUIRE_OK(archive_writer_close(
            writer, archive_writer_add(writer, metadata.lmin, &box, written), false));
        ArchiveReader *reader = NULL;
        REQUIRE_OK(archive_reader_open("file", ARCHIVE_GRIDS, &reader));
        REQUIRE_OK(archive_reader_read(reader, metadata.lmin, &box, read));
        CU_ASSERT(memcmp((const unsigned char *)read, bytes, sizeof read) == 0);
        archive_reader_close(reader);
    }
}

static void boxes_come_in_any_order(void)
{
    const Metadata metadata = sample_metadata();
    ArchiveWriter *writer = NULL;
    REQUIRE_OK(archive_writer_open("file", ARCHIVE_GRIDS, &metadata, &writer));
    enum { WIDTH = 7, HEIGHT = 5, LEVELS = 3, POINTS = WIDTH * HEIGHT };
    for (int i = 0; i < LEVELS * POINTS; i++) {
        const int number = i * 11 % (LEVELS * POINTS);
        const Box point = {2, 2, {number % WIDTH, number / WIDTH % HEIGHT}, {1, 1}};
        REQUIRE_OK(archive_writer_add(writer, metadata.grids[number / POINTS], &point,
                                      (double[]){number, -number}));
    }
    REQUIRE_OK(archive_writer_close(writer, FTCT_OK, true));

    ArchiveReader *reader = NULL;
    REQUIRE_OK(archive_reader_open("file", ARCHIVE_GRIDS, &reader));
    size_t count = 0;
    const StoredBox *boxes = archive_reader_boxes(reader, &count);
    CU_ASSERT(count == (size_t)LEVELS * POINTS &&
              level_equal(boxes[0].level, boxes[POINTS - 1].level));
    for (int grid = 0; grid < LEVELS; grid++) {
        const Box past_the_edge = {2, 2, {WIDTH - 1, 2}, {2, 1}};
        double values[] = {0.5, 0.5, 0.5, 0.5};
        REQUIRE_OK(archive_reader_read(reader, metadata.grids[grid], &past_the_edge, values));
        const double number = grid * POINTS + 3 * WIDTH - 1;
        CU_ASSERT(values[0] == number && values[1] == 0.5);
        CU_ASSERT(values[2] == -number && values[3] == 0.5);
    }
    archive_reader_close(reader);
}

/* The file of write_sample, in pages that three writers fill, or only two of them. */
static void write_paged_sample(const char *path, Box box, bool complete)
{
    const Metadata metadata = sample_metadata();
    const size_t count = (size_t)box_values(&box), pages = pages_for(count);
    const size_t early = pages / 2 * PAGE_VALUES;
    double *values = NULL;
    REQUIRE_OK(ALLOCATE(values, count));
    for (size_t i = 0; i < count; i++)
        values[i] = (double)(i + 1);
    ArchiveWriter *index = NULL;
    PagePlace place;
    const StoredBox stored = {metadata.lmin, box, PAGE_VALUES};
    REQUIRE_OK(archive_writer_open_paged(path, &metadata, (PagedIndex){&stored, 1, 1 + pages},
                                         &index, &place));
    CU_ASSERT(place.offset % PAGE_BYTES == 0);
    const struct {
        size_t page, first, count;
    } parts[] = {{1 + pages / 2, early, count - early}, {0, 0, 1}, {1, 0, early}};
    for (size_t i = 0; i < COUNT_OF(parts) - !complete; i++) {
        PageWriter *writer = NULL;
        REQUIRE_OK(page_writer_open(path, &place, parts[i].page, &writer));
        REQUIRE_OK(page_writer_close(
            writer, page_writer_add(writer, values + parts[i].first, parts[i].count), false));
    }
    REQUIRE_OK(archive_writer_close(index, FTCT_OK, false));
    free(values);
}

static void pages_come_back_unless_one_is_missing(void)
{
    const int32_t widths[] = {1, 255, 511, 512, 65408, 140001};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        write_paged_sample("file", sample_box(widths[i], 1), true);
        REQUIRE_OK(read_sample("file", sample_box(widths[i], 1)));
    }
    write_paged_sample("file", sample_box(512, 1), false);
    CHECK_REFUSED(read_sample("file", sample_box(512, 1)), "damaged in its 'pages'");
}

static void any_part_of_a_box_is_read(void)
{
    enum { WIDTH = 5000, HEIGHT = 6 };
    static double values[2 * WIDTH * HEIGHT];
    for (int trial = 0; trial < 12; trial++) {
        const int width = trial % 4 < 2 ? WIDTH : 50;
        if (trial % 2)
            write_paged_sample("file", sample_box(width, HEIGHT), true);
        else
            write_sample("file", sample_box(width, HEIGHT));
        Box part = {2, 2, {unit_below(width), unit_below(HEIGHT)}, {0}};
        part.size[0] = 1 + unit_below(width - part.start[0]);
        part.size[1] = 1 + unit_below(HEIGHT - part.start[1]);
        ArchiveReader *reader = NULL;
        REQUIRE_OK(archive_reader_open("file", ARCHIVE_SUBSPACES, &reader));
        REQUIRE_OK(archive_reader_read(reader, sample_metadata().lmin, &part, values));
        archive_reader_close(reader);
        for (int i = 0; i < box_values(&part); i++) {
            const int line = i / part.size[0], field = line / part.size[1];
            const int y = part.start[1] + line % part.size[1];
            REQUIRE(values[i] ==
                    1 + (field * HEIGHT + y) * width + part.start[0] + i % part.size[0]);
        }
    }
}

static void flip(int file, off_t place, int bits)
{
    unsigned char byte = 0;
    REQUIRE(pread(file, &byte, 1, place) == 1);
    byte ^= (unsigned char)bits;
    REQUIRE(pwrite(file, &byte, 1, place) == 1);
}

/* The metadata lie at both ends. FTCT_TEST_FLIPS asks for a longer search. */
static void check_damage(Box box)
{
    const int file = open("file", O_RDWR);
    REQUIRE(file >= 0);
    const int size = (int)lseek(file, 0, SEEK_END);
    const char *asked = getenv("FTCT_TEST_FLIPS");
    const long flips = asked ? strtol(asked, NULL, 10) : 210;
    long noticed = 0;
    for (long i = 0; i < flips; i++) {
        const int near_end = unit_below(MIN(size, 6000));
        const int places[] = {near_end, size - 1 - near_end, unit_below(size)};
        const int bits = 1 + unit_below(255);
        flip(file, places[i % 3], bits);
        const ftct_status status = read_sample("file", box);
        CU_ASSERT(status == FTCT_OK || status == FTCT_BAD_INPUT);
        noticed += status != FTCT_OK;
        flip(file, places[i % 3], bits);
    }
    CU_ASSERT(noticed > flips / 3);
    REQUIRE_OK(read_sample("file", box));
    for (int length = size - 1; length >= 0; length -= 1 + unit_below(size / 20)) {
        REQUIRE(ftruncate(file, length) == 0);
        CHECK_REFUSED(read_sample("file", box), "cut short");
    }
    CU_ASSERT(close(file) == 0);
    CU_ASSERT(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL) == 0);
}

static void damage_is_noticed_or_harmless(void)
{
    const Box small = sample_box(4, 3), large = sample_box(256, 160);
    write_sample("file", small);
    check_damage(small);
    write_sample("file", large);
    check_damage(large);
    write_paged_sample("file", large, true);
    check_damage(large);
}

static herr_t copy_attribute(hid_t source, const char *name, const H5A_info_t *info, void *target)
{
    unsigned char bytes[256];
    REQUIRE(info->data_size <= sizeof bytes);
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t from = hdf5_keep(&scope, H5Aopen(source, name, H5P_DEFAULT));
    const hid_t type = hdf5_keep(&scope, H5Aget_type(from));
    const hid_t space = hdf5_keep(&scope, H5Aget_space(from));
    const hid_t to = hdf5_keep(
        &scope, H5Acreate2(*(const hid_t *)target, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    REQUIRE(H5Aread(from, type, bytes) >= 0 && H5Awrite(to, type, bytes) >= 0);
    hdf5_leave(&scope);
    return 0;
}

static herr_t copy_deflated(hid_t source, const char *name, const H5L_info_t *info, void *target)
{
    (void)info;
    static unsigned char bytes[1 << 20];
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t from = hdf5_keep(&scope, H5Dopen2(source, name, H5P_DEFAULT));
    const hid_t type = hdf5_keep(&scope, H5Dget_type(from));
    const hid_t creation = hdf5_keep(&scope, H5Dget_create_plist(from));
    REQUIRE(H5Premove_filter(creation, H5Z_FILTER_ALL) >= 0 && H5Pset_deflate(creation, 1) >= 0);
    const hid_t to = hdf5_keep(&scope, H5Dcreate2(*(const hid_t *)target, name, type,
                                                  hdf5_keep(&scope, H5Dget_space(from)),
                                                  H5P_DEFAULT, creation, H5P_DEFAULT));
    REQUIRE(H5Dread(from, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes) >= 0 &&
            H5Dwrite(to, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes) >= 0);
    hdf5_leave(&scope);
    return 0;
}

/* What `h5repack -f GZIP=1` does: the oldest format, and none of HDF5's checksums. Gives it open.
 */
static hid_t repacked_sample(Box box)
{
    write_sample("file", box);
    const hid_t source = H5Fopen("file", H5F_ACC_RDONLY, H5P_DEFAULT);
    hid_t target = H5Fcreate("repacked", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    REQUIRE(H5Aiterate2(source, H5_INDEX_NAME, H5_ITER_INC, NULL, copy_attribute, &target) >= 0);
    REQUIRE(H5Literate(source, H5_INDEX_NAME, H5_ITER_INC, NULL, copy_deflated, &target) >= 0);
    REQUIRE(H5Fclose(source) >= 0);
    return target;
}

static void repacked_files_open_and_stay_guarded(void)
{
    const int32_t widths[] = {0, 5, 16384, 20001};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        REQUIRE(H5Fclose(repacked_sample(sample_box(widths[i], 1))) >= 0);
        REQUIRE_OK(read_sample("repacked", sample_box(widths[i], 1)));
    }

    const Box box = sample_box(20001, 1);
    hid_t file = repacked_sample(box);
    const hid_t attribute = H5Aopen(file, "time", H5P_DEFAULT);
    REQUIRE(H5Awrite(attribute, H5T_NATIVE_DOUBLE, &(double){0.5}) >= 0);
    REQUIRE(H5Aclose(attribute) >= 0 && H5Fclose(file) >= 0);
    CHECK_REFUSED(read_sample("repacked", box), "damaged in its 'time'");

    file = repacked_sample(box);
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t values = hdf5_keep(&scope, H5Dopen2(file, "values", H5P_DEFAULT));
    const Hdf5Rows row = hdf5_select_rows(&scope, values, 40001, 1);
    REQUIRE(H5Dwrite(values, H5T_NATIVE_DOUBLE, row.in_memory, row.in_file, H5P_DEFAULT,
                     &(double){7}) >= 0);
    hdf5_leave(&scope);
    REQUIRE(H5Fclose(file) >= 0);
    CHECK_REFUSED(read_sample("repacked", box), "damaged in its 'values'");
}

static void change_attribute(const char *name, int value)
{
    write_sample("file", sample_box(4, 3));
    const hid_t file = H5Fopen("file", H5F_ACC_RDWR, H5P_DEFAULT);
    const hid_t attribute = H5Aopen(file, name, H5P_DEFAULT);
    REQUIRE(H5Awrite(attribute, H5T_NATIVE_INT, (int[]){value, value}) >= 0);
    REQUIRE(H5Aclose(attribute) >= 0 && H5Fclose(file) >= 0);
}

static void edited_files_are_refused(void)
{
    const struct {
        const char *name;
        int value;
        const char *words;
    } edits[] = {{"format_version", 3, "newer ftct"},
                 {"dim", 13, "'dim'"},
                 {"dim", 3, "'lower'"},
                 {"fields", 0, "'domain'"},
                 {"fields", INT32_MAX, "'blocks'"},
                 {"fields", 1, "'blocks'"},
                 {"periodic", 2, "'domain'"},
                 {"upper", 0, "'domain'"},
                 {"lmin", 200, "'grids'"},
                 {"round", 13, "'round'"}};
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        change_attribute(edits[i].name, edits[i].value);
        CHECK_REFUSED(read_sample("file", sample_box(4, 3)), edits[i].words);
        CU_ASSERT(archive_is_newer("file") == (i == 0));
    }
}

static void foreign_files_are_refused(void)
{
    const Box box = sample_box(4, 3);
    CHECK_REFUSED(read_sample("missing", box), "No such file");
    CHECK_REFUSED(read_sample(".", box), "not a regular file");
    unit_write_file("text", "x,y\n", 4);
    CHECK_REFUSED(read_sample("text", box), "not HDF5");
    REQUIRE(H5Fclose(H5Fcreate("other", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT)) >= 0);
    CHECK_REFUSED(read_sample("other", box), "not an ftct solution");
    write_sample("file", box);
    ArchiveReader *reader = NULL;
    CHECK_REFUSED(archive_reader_open("file", ARCHIVE_GRIDS, &reader), "not an ftct grids");
}

static void locks_do_not_matter(void)
{
    write_sample("file", sample_box(4, 3));
    const int file = open("file", O_RDWR);
    REQUIRE(flock(file, LOCK_EX) == 0);
    ArchiveReader *other = NULL;
    REQUIRE_OK(archive_reader_open("file", ARCHIVE_SUBSPACES, &other));
    REQUIRE_OK(read_sample("file", sample_box(4, 3)));
    archive_reader_close(other);
    CU_ASSERT(close(file) == 0);
}

static void a_full_disk_spoils_nothing(void)
{
    const Box large = sample_box(256, 160);
    write_sample("file", large);
    struct stat whole;
    struct rlimit usual;
    REQUIRE(stat("file", &whole) == 0 && getrlimit(RLIMIT_FSIZE, &usual) == 0);
    REQUIRE(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    write_sample("file", sample_box(4, 3));
    const Metadata metadata = sample_metadata();
    const off_t limits[] = {0, 100, 3000, 200000, whole.st_size - 1};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        REQUIRE(setrlimit(RLIMIT_FSIZE, &(struct rlimit){(rlim_t)limits[i], usual.rlim_max}) == 0);
        const ftct_status status = sample_write("file", &metadata, large);
        REQUIRE(setrlimit(RLIMIT_FSIZE, &usual) == 0);
        CU_ASSERT(status == FTCT_IO_ERROR && strstr(ftct_message(), "file: File too large"));
        REQUIRE_OK(read_sample("file", sample_box(4, 3)));
    }
    glob_t leftovers;
    CU_ASSERT(glob("*.partial", 0, NULL, &leftovers) == GLOB_NOMATCH);
    globfree(&leftovers);
    CU_ASSERT(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL) == 0);
}

static herr_t count_error(hid_t stack, void *count)
{
    (void)stack;
    ++*(int *)count;
    return 0;
}

static void the_hosts_handler_is_left_alone(void)
{
    static int errors;
    REQUIRE(H5Eset_auto2(H5E_DEFAULT, count_error, &errors) >= 0);
    foreign_files_are_refused();
    edited_files_are_refused();
    a_full_disk_spoils_nothing();
    CU_ASSERT(errors == 0);
    CU_ASSERT(H5Fopen("missing", H5F_ACC_RDONLY, H5P_DEFAULT) < 0 && errors == 1);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(every_length_comes_back),
        UNIT_TEST(checksums_are_those_of_hdf5),
        UNIT_TEST(boxes_come_in_any_order),
        UNIT_TEST(pages_come_back_unless_one_is_missing),
        UNIT_TEST(any_part_of_a_box_is_read),
        UNIT_TEST(damage_is_noticed_or_harmless),
        UNIT_TEST(repacked_files_open_and_stay_guarded),
        UNIT_TEST(edited_files_are_refused),
        UNIT_TEST(foreign_files_are_refused),
        UNIT_TEST(locks_do_not_matter),
        UNIT_TEST(a_full_disk_spoils_nothing),
        UNIT_TEST(the_hosts_handler_is_left_alone),
    };
    return unit_run("archives", tests, COUNT_OF(tests));
}
