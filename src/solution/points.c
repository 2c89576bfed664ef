/* Lists of points: read from CSV or HDF5, and written to HDF5 with their values. */
#include <string.h>
#include <sys/stat.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/paths.h"
#include "src/grid/interpolate.h"
#include "src/io/text/points_csv.h"
#include "src/solution/solution.h"

/* A pipe is not looked into, since that would eat its first bytes. */
static bool looks_like_hdf5(const char *path)
{
    static const char signature[] = "\211HDF";
    char start[sizeof signature] = "";
    struct stat info;
    FILE *file = stat(path, &info) == 0 && S_ISREG(info.st_mode) ? fopen(path, "rbe") : NULL;
    const bool read = file && fread(start, sizeof start - 1, 1, file) == 1;
    if (file)
        (void)fclose(file);
    return (read && strcmp(start, signature) == 0) || path_names_hdf5(path);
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

static ftct_status read_table(Hdf5Scope *scope, const Hdf5File *file, const char *name,
                              const Domain *domain, size_t *count, double **points)
{
    Search search = {0};
    if (!name) {
        FTCT_TRY(find_only_table(file, domain->dim, &search));
        name = search.matching;
    }
    hsize_t shape[2];
    const hid_t dataset = open_table(scope, file->id, name, shape);
    if (dataset < 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s has no table of numbers called '%s'; `h5ls -r` lists its datasets",
                         file->path, name);
    if (shape[1] != (hsize_t)domain->dim || shape[0] == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "'%s' in %s is %llu x %llu; store N x %d numbers, one point in each row",
                         name, file->path, (unsigned long long)shape[0],
                         (unsigned long long)shape[1], domain->dim);
    FTCT_TRY(solution_check_fits("these points with their values",
                                 (double)shape[0] * ((double)domain->dim + domain->fields),
                                 "split them over several files"));
    *count = (size_t)shape[0];
    FTCT_TRY(ALLOCATE(*points, *count * (size_t)domain->dim));
    if (H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, *points) >= 0)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "'%s' in %s is damaged, or needs a filter that HDF5 lacks here; store it anew "
                     "without compression",
                     name, file->path);
}

static ftct_status read_hdf5(const char *path, const char *dataset, const Domain *domain,
                             size_t *count, double **points)
{
    Hdf5File file = {0};
    Hdf5Scope scope;
    hdf5_enter(&scope);
    ftct_status status = hdf5_open(&file, path);
    if (status == FTCT_OK)
        status = read_table(&scope, &file, dataset, domain, count, points);
    hdf5_leave(&scope);
    return hdf5_close(&file, status, false);
}

static _Thread_local char points_note[CSV_NOTE_SIZE];

static ftct_status read_csv(const char *path, const Domain *domain, size_t *count, double **points)
{
    CsvPoints read;
    FTCT_TRY(points_read_csv(path, domain->dim, NULL, &read));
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
    *points_note = '\0';
    ftct_status status = dataset || looks_like_hdf5(path)
                             ? read_hdf5(path, dataset, solution->domain, count, points)
                             : read_csv(path, solution->domain, count, points);
    if (status == FTCT_OK && interpolate_check_points(solution->domain, *count, *points) != FTCT_OK)
        status = ftct_fail(FTCT_BAD_INPUT, "%s: %s", path, ftct_message());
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
    const Domain *domain = solution->domain;
    FTCT_TRY(ftct_solution_evaluate(solution, count, points, values));
    FTCT_TRY(solution_create_export(solution, "ftct values at points", path, file));
    FTCT_TRY(hdf5_write_array(file, "points", 2, (hsize_t[]){count, (hsize_t)domain->dim}, points));
    return hdf5_write_array(file, "values", 2, (hsize_t[]){count, (hsize_t)domain->fields}, values);
}

ftct_status ftct_solution_write_points(ftct_solution *solution, size_t count, const double *points,
                                       const char *path)
{
    FTCT_TRY(path_check_output(path, solution->path));
    double *values = NULL;
    FTCT_TRY(ALLOCATE(values, count * (size_t)solution->domain->fields));
    Hdf5File file = {0};
    const ftct_status status = write_points(solution, count, points, values, path, &file);
    free(values);
    return hdf5_close(&file, status, true);
}
