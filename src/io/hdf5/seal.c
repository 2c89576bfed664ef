#include "src/io/hdf5/seal.h"

#include <string.h>

#include "src/base/base.h"
#include "src/io/hdf5/checksum.h"

static const char SEAL[] = "checksums";

typedef struct {
    char name[32];
    uint32_t checksum;
    uint8_t is_dataset;
} Row;

static hid_t row_type(Hdf5Scope *scope)
{
    const hid_t name = hdf5_keep(scope, H5Tcopy(H5T_C_S1));
    const hid_t type = hdf5_keep(scope, H5Tcreate(H5T_COMPOUND, sizeof(Row)));
    const bool made =
        H5Tset_size(name, sizeof((Row){0}).name) >= 0 &&
        hdf5_add_member(type, "name", offsetof(Row, name), name, 0) &&
        hdf5_add_member(type, "checksum", offsetof(Row, checksum), H5T_NATIVE_UINT32, 0) &&
        hdf5_add_member(type, "is_dataset", offsetof(Row, is_dataset), H5T_NATIVE_UINT8, 0);
    return made ? type : -1;
}

static bool read_piece(hid_t dataset, hid_t type, size_t first, size_t count, void *items)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const Hdf5Rows rows = hdf5_select_rows(&scope, dataset, first, count);
    const bool read = H5Dread(dataset, type, rows.in_memory, rows.in_file, H5P_DEFAULT, items) >= 0;
    hdf5_leave(&scope);
    return read;
}

/* Items are summed as the file holds them, but without padding. */
static bool sum_items(hid_t holder, bool is_dataset, hid_t type, size_t count, uint32_t *checksum)
{
    if (H5Tget_class(type) == H5T_COMPOUND && H5Tpack(type) < 0)
        return false;
    const size_t size = H5Tget_size(type);
    const size_t step = is_dataset ? MIN(count, SEAL_PIECE_ITEMS) : count;
    unsigned char *items = size > 0 ? allocate_zeroed(step, size) : NULL;
    bool read = items != NULL;
    *checksum = 0;
    for (size_t first = 0; first < count && read; first += step) {
        const size_t length = MIN(step, count - first);
        read = is_dataset ? read_piece(holder, type, first, length, items)
                          : H5Aread(holder, type, items) >= 0;
        *checksum += seal_term(first / step, fletcher32(items, length * size));
    }
    free(items);
    return read;
}

static bool find_checksum(const Hdf5File *file, const Row *row, uint32_t *checksum)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const bool is_dataset = row->is_dataset;
    const hid_t holder = hdf5_keep(&scope, is_dataset ? H5Dopen2(file->id, row->name, H5P_DEFAULT)
                                                      : H5Aopen(file->id, row->name, H5P_DEFAULT));
    const hssize_t count = H5Sget_simple_extent_npoints(
        hdf5_keep(&scope, is_dataset ? H5Dget_space(holder) : H5Aget_space(holder)));
    const hid_t stored = hdf5_keep(&scope, is_dataset ? H5Dget_type(holder) : H5Aget_type(holder));
    const hid_t type = hdf5_keep(&scope, H5Tcopy(stored));
    const bool found = count >= 0 && sum_items(holder, is_dataset, type, (size_t)count, checksum);
    hdf5_leave(&scope);
    return found;
}

typedef struct {
    Row *rows;
    size_t count, capacity;
} Table;

static herr_t add_row(Table *table, const char *name, bool is_dataset)
{
    if (strlen(name) >= sizeof table->rows->name ||
        RESERVE(table->rows, table->capacity, table->count + 1) != FTCT_OK)
        return -1;
    Row *row = &table->rows[table->count++];
    *row = (Row){.is_dataset = is_dataset};
    memcpy(row->name, name, strlen(name) + 1);
    return 0;
}

static herr_t add_attribute(hid_t group, const char *name, const H5A_info_t *info, void *table)
{
    (void)group;
    (void)info;
    return add_row(table, name, false);
}

static herr_t add_dataset(hid_t group, const char *name, const H5L_info_t *info, void *table)
{
    (void)group;
    (void)info;
    return add_row(table, name, true);
}

ftct_status seal_write(const Hdf5File *file, const char *bulk, uint32_t bulk_checksum)
{
    FTCT_TRY(hdf5_written(file, true)); /* else there may be nothing to read back */
    Hdf5Scope scope;
    hdf5_enter(&scope);
    Table table = {0};
    bool listed =
        H5Aiterate2(file->id, H5_INDEX_NAME, H5_ITER_INC, NULL, add_attribute, &table) >= 0 &&
        H5Literate(file->id, H5_INDEX_NAME, H5_ITER_INC, NULL, add_dataset, &table) >= 0;
    for (size_t i = 0; i < table.count && listed; i++) {
        Row *row = &table.rows[i];
        if (row->is_dataset && strcmp(row->name, bulk) == 0)
            row->checksum = bulk_checksum;
        else
            listed = find_checksum(file, row, &row->checksum);
    }
    const ftct_status status =
        listed ? hdf5_write_list(file, SEAL, row_type(&scope), table.count, table.rows)
               : hdf5_written(file, false);
    hdf5_leave(&scope);
    free(table.rows);
    return status;
}

/* Headers and chunk indices have checksums from the third version of the superblock on. */
static bool guards_its_metadata(const Hdf5File *file)
{
#if H5_VERSION_GE(1, 10, 0)
    H5F_info2_t info;
    return H5Fget_info2(file->id, &info) >= 0 && info.super.version >= 3;
#else
    (void)file;
    return false;
#endif
}

static bool guards_its_items(const Hdf5File *file, const char *name)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const hid_t dataset = hdf5_keep(&scope, H5Dopen2(file->id, name, H5P_DEFAULT));
    const bool guarded = hdf5_has_filter(dataset, H5Z_FILTER_FLETCHER32);
    hdf5_leave(&scope);
    return guarded;
}

static ftct_status check_rows(const Hdf5File *file, Row *rows, size_t count)
{
    const bool guarded = guards_its_metadata(file);
    for (Row *row = rows; row < rows + count; row++) {
        row->name[sizeof row->name - 1] = '\0';
        if (guarded && (!row->is_dataset || guards_its_items(file, row->name)))
            continue;
        uint32_t checksum = 0;
        if (!find_checksum(file, row, &checksum) || checksum != row->checksum)
            return hdf5_damaged(file, row->name);
    }
    return FTCT_OK;
}

ftct_status seal_check(const Hdf5File *file)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    void *rows = NULL;
    size_t count = 0;
    ftct_status status = H5Lexists(file->id, SEAL, H5P_DEFAULT) == 0
                             ? FTCT_OK
                             : hdf5_read_list(file, SEAL, row_type(&scope), &count, &rows);
    if (status == FTCT_OK && rows)
        status = check_rows(file, rows, count);
    hdf5_leave(&scope);
    free(rows);
    return status;
}
