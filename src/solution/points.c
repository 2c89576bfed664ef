/* Lists of points: read from CSV or HDF5, and written to HDF5 with their values. */
#include <string.h>
#include <sys/stat.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/paths.h"
#include "src/io/text/points_csv.h"
#include "src/solution/arrays.h"
#include "src/solution/solution.h"

/* The signature is at the start, or after a user block of 512 bytes times a power of two. */
static bool has_hdf5_signature(FILE *file)
{
    static const char signature[] = "\211HDF\r\n\032\n";
    char bytes[sizeof signature - 1];
    for (off_t place = 0;
         fseeko(file, place, SEEK_SET) == 0 && fread(bytes, sizeof bytes, 1, file) == 1;
         place = MAX(2 * place, 512))
        if (memcmp(bytes, signature, sizeof bytes) == 0)
            return true;
    return false;
}

/* A pipe is not looked into, since that would eat its first bytes. */
static bool looks_like_hdf5(const char *path)
{
    struct stat info;
    FILE *file = stat(path, &info) == 0 && S_ISREG(info.st_mode) ? fopen(path, "rbe") : NULL;
    const bool found = file && has_hdf5_signature(file);
    if (file)
        (void)fclose(file);
    return found || path_names_hdf5(path);
}

/* Gives a dataset of numbers with one or two axes, and its rows and columns. */
static hid_t open_table(Hdf5Scope *scope, hid_t group, const char *name, hsize_t shape[2])
{
    const hid_t dataset = hdf5_keep(scope, H5Dopen2(group, name, H5P_DEFAULT));
    const hid_t space = hdf5_keep(scope, H5Dget_space(dataset));
    const H5T_class_t kind = H5Tget_class(hdf5_keep(scope, H5Dget_type(dataset)));
    const int rank = H5Sget_simple_extent_ndims(space);
    shape[1] = 1;
    const bool is_table = (kind == H5T_FLOAT || kind == H5T_INTEGER) && (rank == 1 || rank == 2) &&
                          H5Sget_simple_extent_dims(space, shape, NULL) >= 0;
    return is_table ? dataset : -1;
}

typedef struct {
    hsize_t columns;
    size_t matches;
    char matching[MESSAGE_SIZE / 2], others[MESSAGE_SIZE / 2]; /* lists of names */
} Search;

static herr_t consider(hid_t group, const char *name, const H5L_info_t *link, void *data)
{
    Search *search = data;
    Hdf5Scope scope;
    hdf5_enter(&scope);
    hsize_t shape[2];
    const bool is_table = link->type == H5L_TYPE_HARD && open_table(&scope, group, name, shape) > 0;
    hdf5_leave(&scope);
    if (is_table && shape[1] == search->columns) {
        search->matches++;
        list_append(search->matching, sizeof search->matching, name);
    } else if (is_table) {
        char entry[128];
        (void)snprintf(entry, sizeof entry, "%.64s is %llu x %llu", name,
                       (unsigned long long)shape[0], (unsigned long long)shape[1]);
        list_append(search->others, sizeof search->others, entry);
    }
    return 0;
}

static ftct_status find_only_table(const Hdf5File *file, int dim, Search *search)
{
    search->columns = (hsize_t)dim;
    if (H5Lvisit(file->id, H5_INDEX_NAME, H5_ITER_INC, consider, search) < 0)
        return hdf5_damaged(file, "groups");
    if (search->matches == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s has no dataset of N x %d numbers (%s); store one point in each row",
                         file->path, dim, *search->others ? search->others : "nor of any shape");
    if (search->matches > 1)
        return ftct_fail(FTCT_BAD_INPUT, "%s has %zu datasets of N x %d numbers (%s); %s",
                         file->path, search->matches, dim, search->matching,
                         "name one with --dataset");
    return FTCT_OK;
}

/* Evaluation keeps a second copy of the coordinates. */
static ftct_status check_points_fit(const ftct_solution *solution, double count)
{
    return solution_check_fits("these points with their values",
                               count * (2.0 * solution->quantity.dim + solution->domain->fields),
                               "split them over several files");
}

static ftct_status read_table(Hdf5Scope *scope, const Hdf5File *file, const char *name,
                              const ftct_solution *solution, size_t *count, double **points)
{
    const int dim = solution->quantity.dim;
    Search search = {0};
    if (!name) {
        FTCT_TRY(find_only_table(file, dim, &search));
        name = search.matching;
    }
    hsize_t shape[2];
    const hid_t dataset = open_table(scope, file->id, name, shape);
    if (dataset < 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s has no table of numbers called '%s'; `h5ls -r` lists its datasets",
                         file->path, name);
    if (shape[1] != (hsize_t)dim || shape[0] == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "'%s' in %s is %llu x %llu; store N x %d numbers, one point in each row",
                         name, file->path, (unsigned long long)shape[0],
                         (unsigned long long)shape[1], dim);
    FTCT_TRY(check_points_fit(solution, (double)shape[0]));
    *count = (size_t)shape[0];
    FTCT_TRY(ALLOCATE_LONG(*points, *count * (size_t)dim));
    if (H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, *points) >= 0)
        return FTCT_OK;
    return hdf5_damaged(file, name);
}

static ftct_status read_hdf5(const char *path, const char *dataset, const ftct_solution *solution,
                             size_t *count, double **points)
{
    Hdf5File file = {0};
    Hdf5Scope scope;
    hdf5_enter(&scope);
    ftct_status status = hdf5_open(&file, path);
    if (status == FTCT_OK)
        status = read_table(&scope, &file, dataset, solution, count, points);
    hdf5_leave(&scope);
    return hdf5_close(&file, status, false);
}

static _Thread_local char points_note[CSV_NOTE_SIZE];

static ftct_status read_csv(const char *path, const ftct_solution *solution, size_t *count,
                            double **points)
{
    CsvPoints read;
    FTCT_TRY(points_read_csv(path, solution->quantity.dim, solution->quantity.axes, &read));
    *count = read.count;
    *points = read.points;
    memcpy(points_note, read.note, sizeof points_note);
    return FTCT_OK;
}

const char *ftct_solution_points_note(void)
{
    return *points_note ? points_note : NULL;
}

ftct_status ftct_solution_read_points(const ftct_solution *solution, const char *path,
                                      const char *dataset, size_t *count, double **points)
{
    *points = NULL;
    *count = 0;
    *points_note = '\0';
    if (solution->quantity.dim == 0)
        return ftct_fail(
            FTCT_BAD_INPUT,
            "every axis is integrated, so the result is the same everywhere; give no points");
    ftct_status status = dataset || looks_like_hdf5(path)
                             ? read_hdf5(path, dataset, solution, count, points)
                             : read_csv(path, solution, count, points);
    if (status == FTCT_OK &&
        quantity_check_points(solution->domain, &solution->quantity, *count, *points) != FTCT_OK)
        status = ftct_fail(FTCT_BAD_INPUT, "%s: %s", path, ftct_message());
    if (status == FTCT_OK)
        status = check_points_fit(solution, (double)*count);
    if (status != FTCT_OK) {
        free(*points);
        *points = NULL;
        *count = 0;
    }
    return status;
}

static ftct_status write_points(ftct_solution *solution, size_t count, const double *points,
                                double *values, const char *path, Hdf5File *file)
{
    const int dim = solution->quantity.dim, fields = solution->domain->fields;
    FTCT_TRY(ftct_solution_evaluate(solution, count, points, values));
    FTCT_TRY(solution_create_export(solution, "ftct values at points", path, file));
    FTCT_TRY(hdf5_write_array(file, "points", 2, (hsize_t[]){count, (hsize_t)dim}, points));
    return hdf5_write_array(file, "values", 2, (hsize_t[]){count, (hsize_t)fields}, values);
}

ftct_status ftct_solution_write_points(ftct_solution *solution, size_t count, const double *points,
                                       const char *path)
{
    FTCT_TRY(path_check_output(path, solution->path));
    double *values = NULL;
    FTCT_TRY(ALLOCATE_LONG(values, count * (size_t)solution->domain->fields));
    Hdf5File file = {0};
    const ftct_status status = write_points(solution, count, points, values, path, &file);
    free(values);
    return hdf5_close(&file, status, true);
}
